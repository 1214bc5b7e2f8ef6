"""The default engine: the best name is the one that costs a musician least to read.

A name must account for every note. It pays for a rare quality, for each tone that it adds or leaves out, and for
a bass other than its root. All prices are in costs.toml. Each root offers its cheapest name, and of the runners-up
only those are kept that a musician would write.
"""

import tomllib
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..theory.chord import Chord
from ..theory.key import Key
from ..theory.pitch import degree_number, semitones
from ..theory.qualities import EXTENSIONS, QUALITIES, extension_tokens
from ..theory.spelling import spell_with
from .candidate import Candidate, Terms, Voicing, by_score

COSTS = tomllib.loads(Path(__file__).with_name("costs.toml").read_text(encoding="utf-8"))
_NINTH = 2  # semitones
_DEGREES = {name: {semitones(degree): degree for degree in shape.degrees} for name, shape in QUALITIES.items()}

#: Each quality with its prices and the intervals that it cannot do without. The root is the caller's affair.
_SHAPES = [
    (name, prices, frozenset(i for i, d in _DEGREES[name].items() if i and f"no{degree_number(d)}" not in prices))
    for name, prices in COSTS["qualities"].items()
]


class _Reading(NamedTuple):
    cost: float
    quality: str
    tones: frozenset[int]
    omitted: tuple[str, ...]
    terms: Terms


@cache
def _readings(intervals: frozenset[int]) -> list[_Reading]:
    """Every way to name these intervals over a root, whatever the bass."""
    readings = []
    for quality, prices, essential in _SHAPES:
        if essential <= intervals:
            added = COSTS["added"][prices["family"]]
            terms = [(f"quality {quality}", -prices["cost"])]
            omitted = tuple([degree for i, degree in _DEGREES[quality].items() if i not in intervals])
            extra = intervals - QUALITIES[quality].intervals
            for degree in omitted:
                name = f"no{degree_number(degree)}"
                price = prices.get(name, COSTS["rootless"]["other"])
                if degree == "5" and _NINTH in extra and len(QUALITIES[quality].degrees) > 3:
                    price = min(price, COSTS["added"]["no5_under_a_ninth"])
                terms.append((name, -price))
            for interval in sorted(extra):
                terms.append(
                    (f"added {EXTENSIONS[interval]}", -added.get(EXTENSIONS[interval], COSTS["added"]["other"]))
                )
            if (2 in extra and extra & {1, 3}) or {8, 9} <= extra:
                terms.append(("natural and altered together", -COSTS["added"]["split"]))
            readings.append(_Reading(-sum([value for _, value in terms]), quality, intervals, omitted, tuple(terms)))
    return readings


@cache
def _cheapest(intervals: frozenset[int], bass: int) -> tuple[_Reading, Terms]:
    """The cheapest reading with its bass term. A bass outside the chord may stand after the slash alone."""
    prices = COSTS["bass"]
    options = []
    for reading in _readings(intervals):
        degree = _DEGREES[reading.quality].get(bass)
        role = "root" if bass == 0 or 0 not in intervals else degree if degree in prices else "other"
        price = prices[role] + prices["suspended"] * (role != "root" and "sus" in reading.quality)
        options.append((reading.cost + price, reading, f"bass {degree or 'added'}", price))
    if bass and 0 in intervals:
        price = prices["foreign"][str(bass)]
        options += [
            (reading.cost + price, reading, "bass outside the chord", price)
            for reading in _readings(intervals - {bass})
            if not reading.omitted and len(reading.terms) == 1 and len(reading.tones) > 2
        ]
    _, reading, name, price = min(options, key=lambda option: option[0])
    return reading, ((*reading.terms, (name, -price)) if price else reading.terms)


def rank(voicing: Voicing, key: Key | None, rootless: bool = False) -> list[Candidate]:
    readings = []
    for step in range(12):
        root = (voicing.bass + step) % 12
        if root not in voicing.pitch_classes and not rootless:
            continue
        reading, terms = _cheapest(voicing.above(root), -step % 12)
        if step == 0 and voicing.gap >= COSTS["apart"]["semitones"]:
            terms += (("root set apart in the bass", COSTS["apart"]["bonus"]),)
        if key and root not in key.scale:
            terms += (("root outside the key", -COSTS["key"]["outside"]),)
        if key and root == key.tonic and ("b3" if key.minor else "3") in QUALITIES[reading.quality].degrees:
            terms += (("tonic chord", COSTS["key"]["tonic"]),)
        extensions = extension_tokens(reading.quality, reading.tones)
        readings.append((Chord.of(root, reading.quality, extensions, reading.omitted, voicing.bass, key), terms))
    best, *others = by_score(readings, key, "equal score: the root nearer above the bass goes first")
    return [best, *(_plainly_spelled(other) for other in others if _is_written(other, best))]


def _is_written(candidate: Candidate, best: Candidate) -> bool:
    """Whether a runner-up is a name that musicians use."""
    limits, cost = COSTS["runners_up"], -sum(value for _, value in candidate.terms if value < 0)
    dearest = max(-value for name, value in candidate.terms if not name.startswith("bass"))
    if candidate.chord.quality in limits["never"] or dearest > limits["part"]:
        return False
    return bool(round(cost, 6) <= limits["whole"] or best.score - candidate.score <= limits["close"])


def _plainly_spelled(candidate: Candidate) -> Candidate:
    """A runner-up is a second look at the same keys, so its bass is no B# or Fb unless the key has that note."""
    chord, key = candidate.chord, candidate.key
    bass = chord.spelled_bass
    if bass is None or (key and chord.bass in key.scale and -1 <= bass - key.signature <= 5):
        return candidate
    return replace(
        candidate, chord=replace(chord, spelled_bass=spell_with(chord.bass, "sharps" if bass > 0 else "flats"))
    )


def rank_rootless(voicing: Voicing, key: Key | None) -> list[Candidate]:
    """For ensemble playing, where the root may be left to the bassist."""
    return rank(voicing, key, rootless=True)
