"""What a container's own header says about its length, where FFmpeg hides it or trusts it too far."""

import re
import struct

from ..sources import Opened

_UNKNOWN_SIZE = 0x7FFF0000  # programs that write to a pipe leave this or more


def wav_data(opened: Opened) -> tuple[int, int] | None:
    """Where a WAV file's samples start, and how many bytes of them it declares."""
    offset, size64 = 12, None
    magic = opened.read_at(0, 4)
    while magic in (b"RIFF", b"RF64") and offset + 8 <= opened.size and offset < 2**24:
        tag, size = struct.unpack("<4sI", opened.read_at(offset, 8))
        if tag == b"ds64":
            size64 = int.from_bytes(opened.read_at(offset + 16, 8), "little")
        if tag == b"data":
            return offset + 8, size64 if size64 is not None else size
        offset += 8 + size + size % 2
    return None


def understates_length(opened: Opened) -> bool:
    """Whether a WAV file goes on past its declared samples with something that is not another chunk."""
    if not (data := wav_data(opened)):
        return False
    end = sum(data)
    for start in (end + end % 2, end):
        after = opened.read_at(start, 8)
        size = int.from_bytes(after[4:], "little")
        chunk = re.match(rb"[A-Za-z_][\w ]{3}", after) and start + size <= opened.size
        if len(after) < 8 or chunk or after.startswith((b"ID3", b"TAG")):
            return False
    return True


def ends_early(opened: Opened) -> bool:
    """Whether a WAV, CAF, ASF or Ogg file stops before the end that it announces."""
    head = opened.read_at(0, 8192)
    if data := wav_data(opened):
        return sum(data) > opened.size and data[1] < _UNKNOWN_SIZE
    if head.startswith(b"caff") and (at := head.find(b"data")) > 0:
        return at + int.from_bytes(head[at + 4 : at + 12], "big", signed=True) > opened.size
    if head.startswith(b"\x30\x26\xb2\x75") and (at := head.find(b"\xa1\xdc\xab\x8c")) > 0:
        return int.from_bytes(head[at + 40 : at + 48], "little") > opened.size
    if head.startswith(b"OggS"):
        tail = opened.read_at(opened.size - 2**16, 2**16)
        page = tail[tail.rfind(b"OggS\0") :]
        return len(page) < 27 or not page[5] & 4 or len(page) < 27 + page[26] + sum(page[27 : 27 + page[26]])
    return False


def guessed_containers(opened: Opened) -> tuple[str, ...]:
    """The containers for which FFmpeg would guess this file's length: bare streams, and MP3 with no Xing frame."""
    bare = ("aac", "ac3", "eac3", "mpeg", "mpegts", "amr", "wav")
    tag = opened.read_at(0, 10)
    skipped = sum(byte << 7 * (3 - place) for place, byte in enumerate(tag[6:])) if tag.startswith(b"ID3") else 0
    return bare if re.search(b"Xing|Info|VBRI", opened.read_at(skipped, 256)) else (*bare, "mp3")
