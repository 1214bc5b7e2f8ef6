"""Standard MIDI files to timed events.

This reader is our own because mido refuses unknown chunks and running status after a system-exclusive message,
both of which occur in real files, and takes longer to parse a song than its whole transcription may.
"""

from dataclasses import dataclass

from ..errors import ChordsmithError
from ..sources import Opened

MAX_BYTES = 16 * 2**20
META, SYSEX = 0xFF, 0xF0

#: The tick, then a whole message. A meta event is FF, its type and its data; system-exclusive is F0 and its data.
Event = tuple[int, bytes]

_SYSTEM_LENGTHS = {0xF1: 1, 0xF2: 2, 0xF3: 1}


@dataclass(frozen=True)
class MidiFile:
    """`ticks_per_second` is set, and `ticks_per_quarter` nominal, where the file counts in timecode."""

    kind: int
    ticks_per_quarter: float
    ticks_per_second: float | None
    tracks: list[list[Event]]


def is_midi(opened: Opened) -> bool:
    head = opened.read_at(0, 12)
    return head.startswith(b"MThd") or head.endswith(b"RMID")


def _variable(data: bytes, at: int) -> tuple[int, int]:
    value = 0
    for index in range(at, at + 4):
        value = value << 7 | data[index] & 0x7F
        if data[index] < 0x80:
            return value, index + 1
    raise ValueError("a number runs past four bytes")


def _events(data: bytes) -> list[Event]:
    events, at, tick, running = [], 0, 0, 0
    while at < len(data):
        delta, at = _variable(data, at)
        tick, status = tick + delta, data[at]
        if status in (META, SYSEX, 0xF7):
            head = data[at : at + 1 + (status == META)]
            length, at = _variable(data, at + len(head))
        elif status > SYSEX:
            head, length, at = data[at : at + 1], _SYSTEM_LENGTHS.get(status, 0), at + 1
        else:
            if status >= 0x80:
                running, at = status, at + 1
            elif not running:
                raise ValueError("a message has no status byte")
            head, length = bytes((running,)), 1 if 0xC0 <= running < 0xE0 else 2
        if at + length > len(data):
            raise IndexError
        events.append((tick, head + data[at : at + length]))
        at += length
        if head == b"\xff\x2f":
            break
    return events


def _parse(data: bytes) -> MidiFile:
    at = data.index(b"MThd")
    if len(data) < at + 14:
        raise IndexError
    kind, count, division = (int.from_bytes(data[at + offset : at + offset + 2]) for offset in (8, 10, 12))
    tracks: list[list[Event]] = []
    while len(tracks) < count:
        end = at + 8 + int.from_bytes(data[at + 4 : at + 8])
        if end > len(data):
            raise IndexError
        if data[at : at + 4] == b"MTrk":
            tracks.append(_events(data[at + 8 : end]))
        at = end
    per_second = (256 - (division >> 8)) * (division & 0xFF) if division & 0x8000 else None
    if not division or per_second == 0 or kind > 2:
        raise ValueError("its header is not valid")
    return MidiFile(kind, per_second / 2 if per_second else division, per_second, tracks)


def read_midi(opened: Opened) -> MidiFile:
    if opened.size > MAX_BYTES:
        raise ChordsmithError(f"{opened.name}: larger than the limit of {MAX_BYTES // 2**20} MiB for MIDI")
    try:
        return _parse(opened.read_at(0, opened.size))
    except IndexError:
        raise ChordsmithError(f"{opened.name}: the MIDI file is cut off") from None
    except ValueError as error:
        raise ChordsmithError(f"{opened.name}: the MIDI file is damaged: {error}") from None
