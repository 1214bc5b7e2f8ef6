"""WhatChord's templates and scores, as its author's article of May 2026 gives them. Intervals are semitones."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

from ..theory.qualities import EXTENSIONS, QUALITIES
from .candidate import Terms, Voicing

#: Each quality's penalty tones, and whether its perfect fifth is optional. Its other tones are required.
TEMPLATES: dict[str, tuple[set[int], bool]] = {
    "maj": ({3, 10, 11}, True),
    "min": ({4, 10, 11}, True),
    "dim": ({4, 7}, False),
    "aug": ({3, 7}, False),
    "sus2": ({3, 4, 10, 11}, False),
    "sus4": ({3, 4, 10, 11}, False),
    "maj6": ({3, 10, 11}, True),
    "min6": ({4, 10, 11}, True),
    "7": ({3, 11}, True),
    "7sus2": ({3, 4, 5, 11}, True),
    "7sus4": ({3, 4, 11}, True),
    "7b5": ({3, 7, 11}, False),
    "7#5": ({3, 7, 11}, False),
    "maj7": ({3, 10}, True),
    "maj7sus2": ({3, 4, 5, 10}, True),
    "maj7sus4": ({2, 3, 4, 10}, True),
    "maj7b5": ({3, 7, 10}, False),
    "maj7#5": ({3, 7, 10}, False),
    "min7": ({4, 11}, True),
    "minmaj7": ({4, 10}, True),
    "hdim7": ({4, 7, 11}, False),
    "dim7": ({4, 7, 10, 11}, False),
}
DOMINANTS = ("7", "7b5", "7#5")
SIXTHS = ("maj6", "min6")
_ALTERED, _NATURAL = {1, 3, 6, 8}, {2, 5, 9}


@dataclass(frozen=True)
class Reading:
    """A template fitted to a root. `bass` is an interval, and `named` holds the intervals of its extensions."""

    root: int
    quality: str
    intervals: frozenset[int]
    bass: int
    named: frozenset[int]
    complete: bool
    terms: Terms

    @cached_property
    def score(self) -> float:
        return round(sum(value for _, value in self.terms), 9)

    @cached_property
    def extensions(self) -> tuple[str, ...]:
        """A 9 stacks on a seventh, and an 11 or a 13 on both; otherwise they are added tones."""
        seventh = QUALITIES[self.quality].has_seventh
        return tuple(
            EXTENSIONS[i] if i in _ALTERED or (seventh and 2 in self.named) else f"add{EXTENSIONS[i]}"
            for i in sorted(self.named)
        )

    @cached_property
    def alterations(self) -> int:
        return len(self.named & _ALTERED)

    @cached_property
    def added(self) -> int:
        return sum(token.startswith("add") for token in self.extensions)

    @property
    def shell(self) -> bool:
        return 4 in self.intervals and 10 in self.intervals

    @property
    def colour_bass(self) -> bool:
        return self.bass in self.named or (
            "sus" in self.quality and self.bass in QUALITIES[self.quality].intervals & {2, 5}
        )

    @property
    def eleventh_on_major(self) -> bool:
        return 5 in self.named and 4 in QUALITIES[self.quality].intervals

    @property
    def tension(self) -> int:
        return self.alterations + self.eleventh_on_major

    @property
    def inversion(self) -> int:
        return {0: 0, 3: 1, 4: 1, 7: 2, 10: 3, 11: 3}.get(self.bass, 4)

    @property
    def coloured_dominant(self) -> bool:
        """A plain seventh in root position, with its shell and a stacked or altered extension."""
        return self.quality == "7" and self.bass == 0 and self.shell and len(self.named) > self.added


def _fit(voicing: Voicing, root: int, quality: str) -> Reading | None:
    intervals, shape, bass = voicing.above(root), QUALITIES[quality], (voicing.bass - root) % 12
    penalised, fifth_optional = TEMPLATES[quality]
    required = shape.intervals - {7} if fifth_optional else shape.intervals
    present, missing = len(required & intervals), len(required - intervals)
    if missing > 1 or (quality in ("7b5", "maj7b5") and 9 in intervals):
        return None
    if quality in DOMINANTS and {4, 10} <= intervals:
        penalised = penalised - {3}  # over a full shell it is a sharp ninth
    extras = intervals - shape.intervals - penalised
    named = extras & (_ALTERED | _NATURAL)
    colour = 0.75 if shape.has_seventh and named else 0.25
    points = {
        "required": 4.0 * present,
        "missing": -6.0 * missing,
        "optional": 1.5 * (fifth_optional and 7 in intervals),
        "penalty": -3.0 * len(intervals & penalised),
        "extra": -0.5 * len(extras),
        "bass": 1.0 if bass in shape.intervals else colour if bass in extras else -0.25,
        "alteration": (-0.3 if quality == "dim7" else -0.6) * bool(named & _ALTERED),
        "lydian dominant": 2.1 * (quality == "7" and bass == 0 and {2, 6, 9} <= named),
        "sixth without fifth": -0.6 * (quality in SIXTHS and 7 not in intervals and voicing.size == 3),
    }
    raw = sum(points.values())
    points[f"divided by sqrt({present})"] = raw / math.sqrt(present) - raw
    return Reading(
        root, quality, intervals, bass, named, not missing, tuple(term for term in points.items() if term[1])
    )


def readings(voicing: Voicing) -> Iterator[Reading]:
    """Every template that survives, on every sounding root."""
    for root in sorted(voicing.pitch_classes):
        yield from filter(None, (_fit(voicing, root, quality) for quality in TEMPLATES))
