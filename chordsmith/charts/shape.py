"""A fingering on a fretted instrument."""

from dataclasses import dataclass, replace
from typing import Any, NamedTuple

SHOWN_FRETS = 4
_FULL_BARRE, _SMALL_BARRE, _FINGER, _FRET, _STRETCH = 2.0, 0.8, 0.1, 0.06, 0.25  # effort, where an open chord is 1
_SKIPPED = 0.1  # for each string that the strumming hand must miss


class Barre(NamedTuple):
    fret: int
    first: int  # strings
    last: int


@dataclass(frozen=True)
class Shape:
    """For each string its fret (0 is open, None is muted) and its finger (1 is the index, 0 is none)."""

    frets: tuple[int | None, ...]
    fingers: tuple[int, ...]

    @classmethod
    def parse(cls, text: str) -> "Shape":
        frets, fingers = text.split()
        return cls(tuple(None if fret == "x" else int(fret) for fret in frets), tuple(map(int, fingers)))

    @property
    def stopped(self) -> list[int]:
        return [fret for fret in self.frets if fret]

    @property
    def first_fret(self) -> int:
        """The one at the top of its diagram."""
        return min(self.stopped) if max(self.stopped, default=0) > SHOWN_FRETS else 1

    @property
    def barres(self) -> list[Barre]:
        held = ([string for string, own in enumerate(self.fingers) if own == finger] for finger in range(1, 5))
        return [Barre(self.frets[strings[0]] or 0, strings[0], strings[-1]) for strings in held if len(strings) > 1]

    @property
    def effort(self) -> float:
        low, high = min(self.stopped, default=0), max(self.stopped, default=0)
        barre = max((_FULL_BARRE if b.last - b.first >= 3 else _SMALL_BARRE for b in self.barres), default=0)
        fretting = barre + _FINGER * len(set(self.fingers) - {0}) + _FRET * low + _STRETCH * max(0, high - low - 2)
        return 1 + fretting + _SKIPPED * self.frets.count(None)

    def moved(self, frets: int) -> "Shape":
        return replace(self, frets=tuple(None if fret is None else fret + frets for fret in self.frets))

    def to_dict(self) -> dict[str, Any]:
        barres = [barre._asdict() for barre in self.barres]
        return {"frets": self.frets, "fingers": self.fingers, "first_fret": self.first_fret, "barres": barres}

    def __str__(self) -> str:
        """Such as x32010, or x-10-12-12-12-10."""
        separator = "-" if max(self.stopped, default=0) > 9 else ""
        return separator.join("x" if fret is None else str(fret) for fret in self.frets)
