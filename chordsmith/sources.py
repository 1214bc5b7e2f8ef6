"""Opening whatever a caller hands over as a named, seekable file of local bytes."""

import io
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from typing import BinaryIO, cast

from .errors import ChordsmithError

MAX_BYTES = 32 * 2**30
MAX_SECONDS = 12 * 3600

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO


@dataclass(frozen=True)
class Opened:
    name: str
    file: BinaryIO
    size: int

    def read_at(self, offset: int, count: int) -> bytes:
        """Read a few bytes, and leave the file at its start."""
        self.file.seek(max(0, offset))
        data = self.file.read(count)
        self.file.seek(0)
        return data

    def part(self, start: int, end: int) -> "Opened":
        """These bytes as a file of their own."""
        if (start, end) == (0, self.size):
            return self
        return Opened(self.name, cast(BinaryIO, _Part(self.file, start, end)), end - start)


class _Part:
    def __init__(self, file: BinaryIO, start: int, end: int) -> None:
        self._file, self._start, self._size, self._at = file, start, end - start, 0

    def read(self, count: int) -> bytes:
        self._file.seek(self._start + min(self._at, self._size))
        data = self._file.read(max(0, min(count, self._size - self._at)))
        self._at += len(data)
        return data

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        place = offset + (0, self._at, self._size)[whence]
        if place < 0:
            raise ValueError("a place before the start")
        self._at = place
        return place

    def tell(self) -> int:
        return self._at


def check_duration(name: str, seconds: float) -> None:
    if seconds > MAX_SECONDS:
        raise ChordsmithError(f"{name}: longer than the limit of {MAX_SECONDS // 3600} hours; split it first")


def _check_size(name: str, size: int) -> None:
    if size > MAX_BYTES:
        raise ChordsmithError(f"{name}: larger than the limit of {MAX_BYTES // 2**30} GiB")


def _is_whole(file: BinaryIO) -> bool:
    """Whether a decoder can seek in it as it is. A pipe, or a file already partly read, needs a copy."""
    try:
        return file.seekable() and file.tell() == 0
    except (AttributeError, OSError):
        return False


@contextmanager
def open_source(source: Source, name: str | None = None) -> Iterator[Opened]:
    """A path is always a local path, whatever it looks like. A caller's file object is left open."""
    with ExitStack() as stack:
        file: BinaryIO
        if isinstance(source, str | os.PathLike):
            name = name or os.fspath(source)
            try:
                if stat.S_ISCHR(os.stat(source).st_mode):
                    raise OSError(0, "a device, not a file")
                file = stack.enter_context(open(source, "rb"))
            except (OSError, ValueError) as error:
                raise ChordsmithError(f"{name}: {getattr(error, 'strerror', error)}") from error
        elif isinstance(source, bytes | bytearray | memoryview):
            name, file = name or "<bytes>", io.BytesIO(source)
        elif hasattr(source, "read") and not isinstance(source, io.TextIOBase):
            own = getattr(source, "name", None)
            name, file = name or (own if isinstance(own, str) else "<file>"), source
        else:
            kind = type(source).__name__
            raise ChordsmithError(f"cannot read a {kind}: pass a path, bytes, a binary file, or an array of samples")
        if not _is_whole(file):
            copy = stack.enter_context(tempfile.TemporaryFile())
            while block := file.read(2**20):
                _check_size(name, copy.tell() + copy.write(block))
            file = copy
        file.seek(0, os.SEEK_END)
        size = file.tell()
        file.seek(0)
        _check_size(name, size)
        if size == 0:
            raise ChordsmithError(f"{name}: the file is empty")
        yield Opened(name, file, size)
