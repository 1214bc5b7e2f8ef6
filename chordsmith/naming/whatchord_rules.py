"""WhatChord's pairwise ranking. Each rule answers whether `a` beats `b`."""

from collections.abc import Callable

from ..theory.key import Key
from ..theory.qualities import QUALITIES
from .whatchord_scoring import DOMINANTS, SIXTHS, Reading

NEAR_TIE = 0.20
SCORE_RULE = "score outside the near-tie window"


def _slash_eleventh(r: Reading) -> bool:
    return r.bass != 0 and r.quality not in DOMINANTS and r.eleventh_on_major


def _altered_fifth(r: Reading) -> bool:
    return r.quality in ("7b5", "7#5") and r.shell


def _upper_structure(r: Reading) -> bool:
    return r.colour_bass and r.alterations == (r.bass in (1, 3, 6, 8))


def _diatonic(r: Reading, key: Key) -> bool:
    """A whole, fully explained triad or seventh of the key's own. Minor keys may use the harmonic scale."""
    own = QUALITIES[r.quality].intervals
    if "sus" in r.quality or not r.complete or r.intervals - own - r.named:
        return False
    harmonic = key.scale - {(key.tonic + 10) % 12} | {(key.tonic + 11) % 12}
    for scale in (key.scale, harmonic) if key.minor else (key.scale,):
        steps = sorted((pitch - r.root) % 12 for pitch in scale)
        if r.intervals <= set(steps):
            thirds = set(steps[0 : 7 if QUALITIES[r.quality].has_seventh else 5 : 2])
            augmented_dominant = scale is harmonic and r.quality == "7#5" and r.root == (key.tonic + 7) % 12
            if thirds == (own - {9} if r.quality in SIXTHS else own) or augmented_dominant:
                return True
    return False


#: A name, how far the winner may trail in score, and the test.
HARD_RULES: list[tuple[str, float, Callable[[Reading, Reading], bool]]] = [
    (
        "prefer an altered dominant to a diminished slash chord",
        float("inf"),
        lambda a, b: a.coloured_dominant and b.quality in ("dim7", "hdim7") and b.colour_bass,
    ),
    (
        "prefer an altered seventh to an add11 slash chord",
        0.55,
        lambda a, b: (
            _slash_eleventh(b)
            and not _slash_eleventh(a)
            and QUALITIES[a.quality].has_seventh
            and a.tension > 0
            and a.inversion < b.inversion
        ),
    ),
    (
        "prefer a minor #11 inversion to an altered maj7sus4",
        0.35,
        lambda a, b: (
            (a.quality, a.bass, b.quality, b.bass) == ("min", 7, "maj7sus4", 0)
            and a.intervals == {0, 3, 6, 7}
            and 8 in b.named
        ),
    ),
    (
        "prefer a root-position dominant to a remote slash chord",
        0.25,
        lambda a, b: a.coloured_dominant and b.bass != 0 and b.quality != "7",
    ),
    (
        "prefer a root-position altered-fifth dominant",
        0.50,
        lambda a, b: (
            _altered_fifth(a) and _altered_fifth(b) and a.bass == 0 != b.bass and a.alterations > 0 == b.alterations
        ),
    ),
]

# The article's eighth and thirteenth rules are absent: the seventh and the ninth always decide before them.
TIE_BREAKERS: list[tuple[str, Callable[[Reading, Reading, Key], bool]]] = [
    (
        "prefer a root-position sixth",
        lambda a, b, key: a.quality in SIXTHS and a.bass == 0 != b.bass and b.quality not in SIXTHS and not b.named,
    ),
    (
        "prefer a complete triad to an inverted sixth with no fifth",
        lambda a, b, key: (
            a.quality in ("maj", "min")
            and a.intervals == QUALITIES[a.quality].intervals
            and b.quality in SIXTHS
            and b.bass != 0
            and 7 not in b.intervals
        ),
    ),
    (
        "prefer an upper-structure dominant slash chord, or else its root position",
        lambda a, b, key: (
            a.quality == b.quality == "7"
            and a.shell
            and b.shell
            and (_upper_structure(a) if b.bass == 0 else a.bass == 0 and not _upper_structure(b))
        ),
    ),
    ("prefer a root-position diminished seventh", lambda a, b, key: a.quality == "dim7" and a.bass == 0 != b.bass),
    (
        "prefer a dominant shell to a diminished slash chord",
        lambda a, b, key: a.quality == "7" and a.shell and b.quality == "dim7" and b.colour_bass,
    ),
    ("prefer fewer tensions", lambda a, b, key: a.tension < b.tension),
    ("prefer a diatonic chord", lambda a, b, key: _diatonic(a, key) and not _diatonic(b, key)),
    ("prefer the tonic chord", lambda a, b, key: a.root == key.tonic != b.root and _diatonic(a, key)),
    ("prefer natural extensions, then fewer", lambda a, b, key: _clutter(a) < _clutter(b)),
    ("prefer root position", lambda a, b, key: a.bass == 0 != b.bass),
    ("prefer the lower inversion", lambda a, b, key: a.inversion < b.inversion),
    ("prefer a seventh chord", lambda a, b, key: QUALITIES[a.quality].has_seventh > QUALITIES[b.quality].has_seventh),
    ("avoid suspended chords", lambda a, b, key: "sus" in b.quality and "sus" not in a.quality),
    ("lower root pitch class", lambda a, b, key: a.root < b.root),
]


def _clutter(r: Reading) -> tuple[int, int, int]:
    return r.alterations + r.added - len(r.named), r.added, len(r.named)


def compare(a: Reading, b: Reading, key: Key) -> tuple[bool, str, bool]:
    """Whether `a` goes first, the rule that decides, and whether it is a hard rule."""
    lead = a.score - b.score
    for name, margin, beats in HARD_RULES:
        if lead >= -margin and beats(a, b):
            return True, name, True
        if lead <= margin and beats(b, a):
            return False, name, True
    if abs(lead) > NEAR_TIE:
        return lead > 0, SCORE_RULE, False
    for name, prefers in TIE_BREAKERS:
        if prefers(a, b, key):
            return True, name, False
        if prefers(b, a, key):
            return False, name, False
    return lead >= 0, "score, then template order", False
