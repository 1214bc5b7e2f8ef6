"""Any audio or video file to mono blocks, through PyAV."""

import warnings
from collections.abc import Iterator
from typing import Any

import av
import numpy as np

from ..errors import ChordsmithError, ChordsmithWarning
from ..sources import Opened, check_duration
from . import Floats, headers
from .samples import BLOCK, check_rate, downmix, to_float

#: Containers that hold their own sound. Playlists and manifests (hls, dash, concat, sdp) are absent on purpose.
CONTAINERS = (
    "wav,w64,flac,mp3,ogg,mov,matroska,aiff,caf,asf,aac,ac3,eac3,amr,ape,au,avi,flv,mpeg,mpegts,wv,tta,mpc,mpc8,dsf"
)


class _Nameless:
    """Hides a file's name, so that its content alone decides the format."""

    def __init__(self, opened: Opened) -> None:
        self._file, self.read, self.tell = opened.file, opened.file.read, opened.file.tell

    def seek(self, offset: int, whence: int = 0) -> int:
        """A damaged header can ask for an impossible place; FFmpeg expects a negative number then."""
        try:
            self._file.seek(offset, whence)
        except (OSError, ValueError, OverflowError):
            return -1
        return self._file.tell()


def _open(opened: Opened) -> Any:
    options = {"format_whitelist": CONTAINERS, "protocol_whitelist": "none"}
    if headers.understates_length(opened):
        options["ignore_length"] = "1"
    try:
        return av.open(_Nameless(opened), "r", container_options=options, metadata_errors="ignore")
    except (av.FFmpegError, ValueError) as error:
        unindexed = opened.read_at(4, 4) == b"ftyp"
        cause = "an MP4 file that is cut off or has lost its index" if unindexed else "not audio, video or MIDI"
        raise ChordsmithError(f"{opened.name}: {cause}, or too damaged to read") from error


def _frames(container: Any, stream: Any, damage: list[Exception]) -> Iterator[av.AudioFrame]:
    """Every frame that decodes. Errors go to `damage`, and a bad packet costs only itself."""
    try:
        for packet in container.demux(stream):
            try:
                yield from packet.decode()
            except av.FFmpegError as error:
                damage.append(error)
    except (av.FFmpegError, IndexError) as error:
        damage.append(error)


def _gathered(frames: Iterator[av.AudioFrame]) -> Iterator[Any]:
    """Join small frames into large ones, which saves most of the cost of handling them in Python."""
    fifo = av.AudioFifo()
    for frame in frames:
        frame.pts = None
        try:
            fifo.write(frame)
        except ValueError:  # the rate or the channels changed
            if fifo.samples:
                yield fifo.read()
            fifo = av.AudioFifo()
            fifo.write(frame)
        if fifo.samples >= BLOCK:
            yield fifo.read()
    if fifo.samples:
        yield fifo.read()


def _channels(frame: av.AudioFrame) -> np.ndarray:
    samples = frame.to_ndarray()
    return samples if frame.format.is_planar else samples.reshape(frame.samples, -1).T


def file_blocks(opened: Opened) -> Iterator[tuple[Floats, float]]:
    """Mono blocks, each with its rate. A damaged file gives what it holds, and then a ChordsmithWarning."""
    name, cut = opened.name, headers.ends_early(opened)
    guessed = headers.guessed_containers(opened)
    with _open(opened) as container:
        stream = container.streams.best("audio") if container.streams.audio else None
        if stream is None or stream.codec_context is None:
            raise ChordsmithError(f"{name}: the file has no sound track that can be read")
        stream.codec_context.thread_count = 1
        whole = (container.duration or 0) / av.time_base if len(container.streams) == 1 else 0
        declared = float(stream.duration * stream.time_base) if stream.duration else whole
        check_duration(name, declared)
        seconds = 0.0
        damage: list[Exception] = []
        for frame in _gathered(_frames(container, stream, damage)):
            check_rate(name, frame.sample_rate)
            seconds += frame.samples / frame.sample_rate
            check_duration(name, seconds)
            yield downmix(to_float(name, _channels(frame))), frame.sample_rate
        cut |= seconds < declared - 0.3 and container.format.name not in guessed
    if not seconds:
        raise ChordsmithError(f"{name}: the file holds no sound" + (" that decodes" if damage else ""))
    if cut or damage:
        problem = "is cut off or has a gap" if cut else "has damaged parts, which were skipped"
        warnings.warn(f"{name}: the file {problem}; read {seconds:.1f} s", ChordsmithWarning, stacklevel=2)
