"""Which notes are sounding, given MIDI messages one at a time."""

from collections.abc import Sequence
from typing import Protocol

from ..naming import name_chord
from ..naming.candidate import Candidate
from ..theory.key import Key

NOTE_OFF, NOTE_ON, CONTROL = 0x80, 0x90, 0xB0
SUSTAIN, ALL_SOUND_OFF, RESET_CONTROLLERS, ALL_NOTES_OFF = 64, 120, 121, 123
DRUM_CHANNEL = 9


class _Message(Protocol):
    def bytes(self) -> list[int]: ...


class NoteTracker:
    """Follows keys and the sustain pedal on each channel. The drum channel is ignored."""

    def __init__(self) -> None:
        self._held: set[tuple[int, int]] = set()  # (channel, pitch)
        self._ringing: set[tuple[int, int]] = set()
        self._pedals: set[int] = set()

    @property
    def notes(self) -> tuple[int, ...]:
        """The MIDI numbers that sound now, lowest first."""
        return tuple(sorted({pitch for _, pitch in self._held | self._ringing}))

    def push(self, message: Sequence[int] | _Message) -> bool:
        """Take a message as bytes, a list of numbers or a mido message; return whether `notes` changed."""
        data = message if isinstance(message, Sequence) else message.bytes()
        before = self.notes
        if len(data) >= 3 and data[0] & 0x0F != DRUM_CHANNEL:
            self._apply(data[0] & 0xF0, data[0] & 0x0F, data[1], data[2])
        elif len(data) == 1 and data[0] == 0xFF:  # system reset
            self._held, self._ringing, self._pedals = set(), set(), set()
        return self.notes != before

    def name(self, key: str | Key | None = None, engine: str = "default") -> list[Candidate]:
        """`name_chord` for what sounds now; an empty list in silence."""
        return name_chord(self.notes, key, engine) if self.notes else []

    def _apply(self, kind: int, channel: int, number: int, value: int) -> None:
        if kind == NOTE_ON and value:
            self._held.add((channel, number))
        elif kind in (NOTE_ON, NOTE_OFF) and (channel, number) in self._held:
            self._held.remove((channel, number))
            if channel in self._pedals:
                self._ringing.add((channel, number))
        elif kind == CONTROL and number == SUSTAIN and value >= 64:
            self._pedals.add(channel)
        elif kind == CONTROL and (number == SUSTAIN or number >= ALL_SOUND_OFF) and number != 122:
            self._ringing = {note for note in self._ringing if note[0] != channel}
            if number in (SUSTAIN, RESET_CONTROLLERS):
                self._pedals.discard(channel)
            else:  # a panic button: players expect silence, pedal or no pedal
                self._held = {note for note in self._held if note[0] != channel}
