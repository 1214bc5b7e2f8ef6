"""Where live input comes from. Each kind becomes updates: the seconds heard so far, and any new events."""

import importlib
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from types import ModuleType
from typing import Any, BinaryIO

import numpy as np

from ..errors import ChordsmithError, require
from ..midi.tracker import NoteTracker
from ..theory.chord import Chord
from ..theory.key import Key
from .stream import Event, Stream

Update = tuple[float, list[Event]]

_ENCODINGS = {"s16le": "<i2", "s32le": "<i4", "f32le": "<f4"}
_SETTLE = 0.04  # seconds for the fingers of one chord to land
_OTHER_WAYS = "`chordsmith serve` uses the browser's devices instead, and `--stdin` reads raw PCM"


def _sounddevice() -> ModuleType:
    try:
        return require("sounddevice", "live")
    except OSError as error:
        raise ChordsmithError(
            f"PortAudio is missing: run `sudo apt install libportaudio2` or `brew install portaudio`; {_OTHER_WAYS}"
        ) from error


def _microphones() -> dict[int, Any]:
    found = {device["index"]: device for device in _sounddevice().query_devices() if device["max_input_channels"]}
    if not found:
        raise ChordsmithError(f"no microphone found: plug one in and allow this terminal to use it; {_OTHER_WAYS}")
    return found


def _rtmidi() -> ModuleType:
    """The `live` extra brings it only where it has wheels, so that installing never needs a compiler."""
    try:
        return importlib.import_module("rtmidi")
    except ImportError as error:
        raise ChordsmithError(
            "MIDI ports need python-rtmidi: run `pip install python-rtmidi`, which from Python 3.13 on needs a C++ "
            "compiler (on Debian: g++, pkg-config and libasound2-dev). `chordsmith serve` needs neither: its Keyboard "
            "view uses the browser's MIDI ports"
        ) from error


def _midi_input() -> Any:
    rtmidi = _rtmidi()
    try:
        port = rtmidi.MidiIn()
    except (rtmidi.RtMidiError, SystemError) as error:
        raise ChordsmithError(
            "no MIDI system found: on Linux, run `sudo modprobe snd-seq` and plug in a keyboard"
        ) from error
    if not port.get_port_count():
        raise ChordsmithError("no MIDI port found: plug in a keyboard and switch it on")
    return port


def _choose(wanted: str, names: dict[int, str], kind: str) -> int:
    for number, name in names.items():
        if wanted == str(number) or (not wanted.isdigit() and wanted.casefold() in name.casefold()):
            return number
    raise ChordsmithError(f"no {kind} matches {wanted!r}: see `chordsmith listen --list-devices`")


def describe() -> Iterator[str]:
    """Lines that list the microphones and MIDI ports, or say why there are none."""
    finders: dict[str, Callable[[], dict[int, str]]] = {
        "Microphones (--device):": lambda: {number: device["name"] for number, device in _microphones().items()},
        "MIDI ports (--midi):": lambda: dict(enumerate(_midi_input().get_ports())),
    }
    for heading, find in finders.items():
        yield heading
        try:
            yield from (f"  {number}  {name}" for number, name in find().items())
        except ChordsmithError as error:
            yield f"  {error}"


def microphone(wanted: str | None) -> tuple[int, Iterator[np.ndarray]]:
    """A microphone's own sample rate, and its blocks."""
    sounddevice, devices = _sounddevice(), _microphones()
    names = {number: device["name"] for number, device in devices.items()}
    number = sounddevice.default.device[0] if wanted is None else _choose(wanted, names, "microphone")
    device = devices.get(number) or next(iter(devices.values()))
    rate, channels = int(device["default_samplerate"]), min(2, device["max_input_channels"])

    def blocks() -> Iterator[np.ndarray]:
        try:
            with sounddevice.InputStream(rate, device=device["index"], channels=channels, dtype="float32") as source:
                while True:
                    yield source.read(rate // 50)[0]
        except sounddevice.PortAudioError as error:
            raise ChordsmithError(f"{device['name']}: cannot record: {error}; {_OTHER_WAYS}") from error

    return rate, blocks()


def pcm_blocks(pipe: BinaryIO, encoding: str, channels: int) -> Iterator[np.ndarray]:
    if encoding not in _ENCODINGS:
        raise ChordsmithError(f"unknown encoding {encoding!r}: choose from {', '.join(_ENCODINGS)}")
    kind = np.dtype(_ENCODINGS[encoding])
    frame = kind.itemsize * channels
    while data := pipe.read(512 * frame):
        yield np.frombuffer(data[: len(data) - len(data) % frame], kind).reshape(-1, channels)


def midi_messages(wanted: str) -> Iterator[tuple[float, Sequence[int]]]:
    """A port's messages with their times; an empty message every few milliseconds keeps the clock moving."""
    port = _midi_input()
    try:
        port.open_port(_choose(wanted, dict(enumerate(port.get_ports())), "MIDI port"))
    except _rtmidi().RtMidiError as error:
        raise ChordsmithError(f"cannot open MIDI port {wanted!r}: {error}") from error
    began = time.monotonic()
    with port:
        while True:
            if not (received := port.get_message()):
                time.sleep(0.004)
            yield time.monotonic() - began, received[0] if received else ()


def audio_updates(blocks: Iterable[np.ndarray], stream: Stream) -> Iterator[Update]:
    for block in blocks:
        events = stream.push(block)
        yield stream.time, events
    yield stream.time, stream.flush()


def keyboard_updates(messages: Iterable[tuple[float, Sequence[int]]], key: Key | None) -> Iterator[Update]:
    """Name the notes once they have settled. Lifting some fingers does not rename the chord."""
    tracker, changed, added = NoteTracker(), None, False
    shown: Chord | None = None
    for now, message in messages:
        events: list[Event] = []
        if changed is not None and now - changed >= _SETTLE:
            chord = tracker.name(key)[0].chord if added and tracker.notes else shown if tracker.notes else None
            if chord != shown:
                events.append(Event(round(now, 3), round(changed, 3), chord))
            shown, changed, added = chord, None, False
        before = set(tracker.notes)
        if tracker.push(message):
            changed, added = now, added or not before.issuperset(tracker.notes)
        yield now, events
