"""The WhatChord engine (Aaron Bull Schaefer). With no key it assumes C major, as the original does."""

from functools import lru_cache
from itertools import combinations

from ..theory.chord import Chord
from ..theory.key import Key
from .candidate import Candidate, Voicing
from .whatchord_rules import compare
from .whatchord_scoring import Reading, readings

TAKE = 8
_REACH = 1.0  # wider than any bounded rule's margin, so a reading this far below the eighth cannot place


def _order(pool: list[Reading], key: Key) -> list[Reading]:
    """The comparison has cycles, so it cannot go to sort().

    Take the reading that nothing beats. In a cycle, hold back the losers of hard rules, then go by wins and score.
    """
    beaten_by: list[set[int]] = [set() for _ in pool]
    vetoed_by: list[set[int]] = [set() for _ in pool]
    for i, j in combinations(range(len(pool)), 2):
        first, _, hard = compare(pool[i], pool[j], key)
        winner, loser = (i, j) if first else (j, i)
        beaten_by[loser].add(winner)
        if hard:
            vetoed_by[loser].add(winner)
    left, ordered = set(range(len(pool))), []
    for _ in pool[:TAKE]:
        best = min(left, key=lambda i: (bool(vetoed_by[i] & left), len(beaten_by[i] & left), i))
        left.remove(best)
        ordered.append(pool[best])
    return ordered


@lru_cache(maxsize=512)
def rank(voicing: Voicing, key: Key | None) -> list[Candidate]:
    context = key or Key(0)
    scored = sorted(readings(voicing), key=lambda reading: -reading.score)
    floor = scored[:TAKE][-1].score - _REACH
    ordered = _order([r for r in scored if r.score >= floor or r.coloured_dominant], context)
    candidates = []
    for before, reading in zip([None, *ordered], ordered, strict=False):
        agrees, rule, _ = compare(before, reading, context) if before else (True, "ranked first", False)
        chord = Chord.of(reading.root, reading.quality, reading.extensions, bass=voicing.bass, key=key)
        placed = rule if agrees else "the rules form a cycle: fewer pairwise wins"
        candidates.append(Candidate(chord, reading.score, reading.terms, placed, key))
    return candidates
