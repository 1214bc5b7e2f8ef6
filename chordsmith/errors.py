"""The error and the warning that Chordsmith raises on purpose."""

import importlib
from types import ModuleType


class ChordsmithError(ValueError):
    """Bad input or a missing part. The message is written for the user."""


class ChordsmithWarning(UserWarning):
    """The input was damaged, and the result covers what could be read."""


def require(module: str, extra: str) -> ModuleType:
    """Import an optional dependency, or say which extra installs it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise ChordsmithError(
            f"this needs the '{extra}' extra ({module} is missing): "
            f"in Chordsmith's source folder, run pip install '.[{extra}]'"
        ) from error
