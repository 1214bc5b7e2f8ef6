"""The error and the warning that Chordsmith raises on purpose."""

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from types import ModuleType

_collector: ContextVar[list[str] | None] = ContextVar("warnings", default=None)


class ChordsmithError(ValueError):
    """Bad input or a missing part. The message is written for the user.

    >>> from chordsmith import transcribe
    >>> transcribe("missing.mp3")
    Traceback (most recent call last):
    chordsmith.errors.ChordsmithError: missing.mp3: No such file or directory
    """


class ChordsmithWarning(UserWarning):
    """The input was damaged, and the result covers what could be read.

    >>> from pathlib import Path
    >>> from chordsmith import transcribe
    >>> with warnings.catch_warnings(record=True, action="always") as caught:
    ...     song = transcribe(Path("song.mp3").read_bytes()[:30_000], name="half.mp3")
    >>> str(caught[0].message).split(";")[0]
    'half.mp3: the file is cut off'
    """


@contextmanager
def user_text() -> Iterator[None]:
    """Around the reading of a key or a chord: `theory` knows nothing of ChordsmithError, and raises ValueError."""
    try:
        yield
    except ValueError as error:
        raise ChordsmithError(str(error)) from error


def warn(message: str) -> None:
    """Issue a ChordsmithWarning, or hand it to the `collected_warnings` that this thread is in."""
    notes = _collector.get()
    if notes is None:
        warnings.warn(message, ChordsmithWarning, stacklevel=3)
    else:
        notes.append(message)


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Yield a list that gathers the text of this thread's warnings. Python's own filters are shared by all threads."""
    notes: list[str] = []
    token = _collector.set(notes)
    try:
        yield notes
    finally:
        _collector.reset(token)


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ChordsmithError(
            f"this needs the '{extra}' extra ({module} is missing): "
            f"in Chordsmith's source folder, run pip install '.[{extra}]'"
        ) from error
