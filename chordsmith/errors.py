"""The error and the warning that Chordsmith raises on purpose."""

import importlib
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from types import ModuleType


class ChordsmithError(ValueError):
    """Bad input or a missing part. The message is written for the user."""


class ChordsmithWarning(UserWarning):
    """The input was damaged, and the result covers what could be read."""


@contextmanager
def user_text() -> Iterator[None]:
    """Around the reading of a key or a chord: `theory` knows nothing of ChordsmithError, and raises ValueError."""
    try:
        yield
    except ValueError as error:
        raise ChordsmithError(str(error)) from error


@contextmanager
def collected_warnings() -> Iterator[list[str]]:
    """Yield a list that, after the block, holds the text of each ChordsmithWarning. For one thread at a time."""
    notes: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ChordsmithWarning)
        yield notes
    notes.extend(str(warning.message) for warning in caught if warning.category is ChordsmithWarning)


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ChordsmithError(
            f"this needs the '{extra}' extra ({module} is missing): "
            f"in Chordsmith's source folder, run pip install '.[{extra}]'"
        ) from error
