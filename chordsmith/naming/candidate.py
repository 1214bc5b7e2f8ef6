"""What a naming engine is given and what it returns."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, NamedTuple

from ..theory.chord import Chord
from ..theory.key import Key

Terms = tuple[tuple[str, float], ...]


class Voicing(NamedTuple):
    """Sounding pitch classes and the bass; `size` includes doublings.

    `gap` is the semitones from the bass to the next pitch class above it, or 0 where octaves were not given.
    """

    pitch_classes: frozenset[int]
    bass: int
    size: int
    gap: int = 0

    def above(self, root: int) -> frozenset[int]:
        """The intervals over a candidate root."""
        return _intervals(self.pitch_classes, root)


@cache
def _intervals(pitch_classes: frozenset[int], root: int) -> frozenset[int]:
    return frozenset((pitch - root) % 12 for pitch in pitch_classes)


@dataclass(frozen=True)
class Candidate:
    """One reading of the notes. `terms` add up to `score`, which compares readings from one engine only.

    `rule` says what put it below the candidate before it. `text` replaces the symbol where an engine has no name.

    >>> from chordsmith import name_chord
    >>> best = name_chord("E G C")[0]
    >>> best.symbol, best.root, best.bass, best.terms
    ('C/E', 0, 4, (('quality maj', -0.0), ('bass 3', -0.25)))
    """

    chord: Chord
    score: float
    terms: Terms = ()
    rule: str = ""
    key: Key | None = None
    text: str = ""

    @property
    def symbol(self) -> str:
        return self.text or self.chord.symbol

    @property
    def harte(self) -> str:
        return self.chord.harte

    @property
    def root(self) -> int:
        return self.chord.root

    @property
    def bass(self) -> int:
        return self.chord.bass

    @property
    def roman(self) -> str | None:
        """The Roman numeral, if a key was given."""
        return self.chord.roman(self.key) if self.key and not self.text else None

    def to_dict(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in ("symbol", "harte", "root", "bass", "roman", "rule")}
        terms = {name: round(value, 3) for name, value in self.terms}
        return fields | {"score": round(self.score, 3), "terms": terms, "notes": list(self.chord.notes)}


Engine = Callable[[Voicing, Key | None], list[Candidate]]


def by_score(readings: list[tuple[Chord, Terms]], key: Key | None, tie_rule: str) -> list[Candidate]:
    """Rank readings by their summed terms. Equal ones keep their order, which `tie_rule` describes."""
    scored = [(round(sum([value for _, value in terms]), 6), chord, terms) for chord, terms in readings]
    scored.sort(key=lambda entry: -entry[0])
    ranked: list[Candidate] = []
    for score, chord, terms in scored:
        rule = "highest score" if not ranked else tie_rule if score == ranked[-1].score else "lower score"
        ranked.append(Candidate(chord, score, terms, rule, key))
    return ranked
