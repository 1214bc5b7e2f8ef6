"""The pieces that a song is made of."""

from dataclasses import dataclass, field
from random import Random
from typing import NamedTuple

from chordsmith.theory.key import Key
from chordsmith.theory.qualities import QUALITIES


class Note(NamedTuple):
    start: float
    length: float
    pitch: int
    velocity: float = 85


@dataclass(frozen=True)
class Span:
    """A chord as the chart gives it. `root` and `bass` are pitch classes."""

    start: float
    length: float
    root: int
    quality: str
    bass: int

    @property
    def end(self) -> float:
        return self.start + self.length

    @property
    def tones(self) -> list[int]:
        return [(self.root + interval) % 12 for interval in sorted(QUALITIES[self.quality].intervals)]

    def scale(self, key: Key) -> list[int]:
        """The key's scale, bent to hold this chord's tones."""
        foreign = set(self.tones) - key.scale
        kept = {p for p in key.scale if p in self.tones or not any((p - f) % 12 in (1, 11) for f in foreign)}
        return sorted(kept | foreign)


@dataclass(frozen=True)
class Chart:
    """What every player reads: a key, beats to the bar, seconds to the beat, and the chords."""

    key: Key | None
    meter: int
    beat: float
    spans: list[Span]
    bluesy: bool = False  # lines use the minor pentatonic scale, even over major chords

    def scale(self, span: Span) -> list[int]:
        return span.scale(self.key or Key.of(span.root))


@dataclass
class Part:
    """`stem` is harmony, bass or lead. `sound` names a General MIDI family, or `voice` or `amp`."""

    stem: str
    sound: str
    program: int
    notes: list[Note] = field(default_factory=list)


def pick(rng: Random, weighted: str) -> str:
    """Choose from words such as "maj*3 min", where *3 triples a word's chance."""
    words = [word.partition("*") for word in weighted.split()]
    return rng.choices([word for word, _, _ in words], [float(weight or 1) for _, _, weight in words])[0]


def above(pitch_class: int, lowest: int) -> int:
    """The first pitch of this class at or above `lowest`."""
    return lowest + (pitch_class - lowest) % 12
