"""A MIDI file as pitched notes on a timeline with a tempo map and meters. Positions are in quarter notes."""

from collections import defaultdict
from dataclasses import dataclass
from operator import itemgetter

import numpy as np

from ..sources import Opened, check_duration
from ..theory.key import Key
from .smf import META, SYSEX, Event, MidiFile, read_midi
from .tracker import ALL_NOTES_OFF, ALL_SOUND_OFF, CONTROL, DRUM_CHANNEL, NOTE_OFF, NOTE_ON, RESET_CONTROLLERS, SUSTAIN

_PROGRAM = 0xC0
_FIRST_UNPITCHED_PROGRAM = 115  # General MIDI's woodblock, drums and sound effects


@dataclass(frozen=True)
class Performance:
    """`notes` has a row for each note: start, key release, end of sound (later under the pedal), pitch, part."""

    notes: np.ndarray
    end: float
    tempo_map: tuple[np.ndarray, np.ndarray]  # positions, and the seconds at each
    meters: list[tuple[float, int, int]]  # position, numerator, denominator
    signature: Key | None

    def seconds(self, positions: np.ndarray) -> np.ndarray:
        return np.asarray(np.interp(positions, *self.tempo_map))


class _Channel:
    def __init__(self, drums: bool) -> None:
        self.drums, self.program, self.pedal = drums, 0, False
        self.transposition, self.parameter = 0, [127, 127]
        self.held: dict[int, list[list[int]]] = defaultdict(list)
        self.ringing: list[list[int]] = []

    def release(self, note: list[int], tick: int) -> None:
        note[1] = note[2] = tick
        if self.pedal:
            self.ringing.append(note)

    def control(self, number: int, value: int, tick: int) -> None:
        if number in (SUSTAIN, RESET_CONTROLLERS):
            self.pedal = number == SUSTAIN and value >= 64
        elif number == ALL_SOUND_OFF or number >= ALL_NOTES_OFF:
            for notes in self.held.values():
                while notes:
                    self.release(notes.pop(), tick)
        elif number == 0:
            self.drums |= value in (120, 127)  # the drum banks of General MIDI 2 and XG
        elif 98 <= number <= 101:
            self.parameter[101 - number if number > 99 else 0] = value if number > 99 else 127
        elif number == 6 and self.parameter == [0, 2]:  # coarse tuning
            self.transposition = value - 64
        if not self.pedal or number == ALL_SOUND_OFF:
            while self.ringing:
                self.ringing.pop()[2] = tick


def _timeline(file: MidiFile) -> list[tuple[int, int, bytes]]:
    """(tick, track, message) in playing order. The tracks of a type 2 file follow one another."""
    events: list[tuple[int, int, bytes]] = []
    for number, track in enumerate(file.tracks):
        offset = events[-1][0] if file.kind == 2 and events else 0
        events += [(offset + tick, number, message) for tick, message in track]
    return sorted(events, key=itemgetter(0))


def _notes(events: list[tuple[int, int, bytes]]) -> list[list[int]]:
    channels = [_Channel(number == DRUM_CHANNEL) for number in range(16)]
    notes = []
    for tick, track, message in events:
        kind, number = message[0] & 0xF0, message[0] & 0x0F
        channel = channels[number]
        if kind == NOTE_ON and message[2]:
            if not channel.drums and channel.program < _FIRST_UNPITCHED_PROGRAM:
                notes.append([tick, tick, tick, message[1] + channel.transposition, 16 * track + number])
                channel.held[message[1]].append(notes[-1])
        elif kind in (NOTE_ON, NOTE_OFF):
            if waiting := channel.held[message[1]]:
                channel.release(waiting.pop(0), tick)
        elif kind == CONTROL:
            channel.control(message[1], message[2], tick)
        elif kind == _PROGRAM:
            channel.program = message[1]
        elif message[0] == SYSEX and len(message) > 8 and message[1:2] + message[3:6] + message[7:8] == b"AB\x12@\x15":
            part = message[6] & 0x0F  # Roland GS "use for rhythm part", whose parts run 10, 1 to 9, 11 to 16
            channels[DRUM_CHANNEL if part == 0 else part - (part < 10)].drums = message[8] > 0
    for channel in channels:
        for controller in (ALL_NOTES_OFF, SUSTAIN):
            channel.control(controller, 0, events[-1][0] if events else 0)
    return notes


def _tempo_map(file: MidiFile, changes: list[Event], end: float) -> tuple[np.ndarray, np.ndarray]:
    tempos = {0: 500_000} | {
        tick: int.from_bytes(data) for tick, data in changes if any(data) and not file.ticks_per_second
    }
    positions = np.array([*tempos, end * file.ticks_per_quarter]) / file.ticks_per_quarter
    return positions, np.r_[0, np.cumsum(np.diff(positions) * np.array(list(tempos.values())) / 1e6)]


def read_performance(opened: Opened) -> Performance:
    file = read_midi(opened)
    events, quarter = _timeline(file), file.ticks_per_quarter
    metas: dict[int, list[Event]] = defaultdict(list)
    for tick, _, message in events:
        if message[0] == META:
            metas[message[1]].append((tick, message[2:]))
    end = max(events[-1][0] / quarter if events else 0, 0) or 1.0  # an empty file lasts one beat
    tempo_map = _tempo_map(file, [(tick, data[:3]) for tick, data in metas[0x51]], end)
    check_duration(opened.name, max(tempo_map[1][-1], end / 8))  # beats count too, in case the tempo is absurd
    meters = {0.0: (4, 4)} | {
        t / quarter: (d[0], 2 ** d[1]) for t, d in metas[0x58] if len(d) > 1 and d[0] and d[1] < 7
    }
    signatures = [int.from_bytes(data[:1], signed=True) for _, data in metas[0x59]]
    return Performance(
        np.array(_notes(events), float).reshape(-1, 5) / [quarter, quarter, quarter, 1, 1],
        end,
        tempo_map,
        [(position, count, unit) for position, (count, unit) in meters.items()],
        Key(signatures[0]) if signatures and abs(signatures[0]) <= 7 else None,
    )
