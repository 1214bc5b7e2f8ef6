"""Castleman's harmony interpreter: read the notes as degrees over all 12 roots, and weigh which kinds are present."""

from dataclasses import dataclass, fields

from ..theory.chord import Chord
from ..theory.key import Key
from ..theory.pitch import degree_number, semitones
from ..theory.qualities import QUALITIES, extension_tokens
from .candidate import Candidate, Terms, Voicing, by_score

#: In order of precedence: a degree, the degrees that it needs, and the degrees that rule it out.
_CONSTRAINTS = [
    (degree, set(needs.split()), set(barred.split()))
    for degree, needs, barred in [
        ("1", "", ""), ("3", "", ""), ("b3", "", "3"), ("7", "", ""), ("b7", "", "7"), ("5", "", ""),
        ("b5", "b3", "3 5 7"), ("#5", "", "b3 b7 5 b5"), ("bb7", "b3 b5", "7 b7"), ("b9", "", ""), ("9", "", ""),
        ("#9", "", "b3"), ("11", "", ""), ("#11", "", "b5"), ("b13", "", "#5"), ("13", "", "bb7"), ("#13", "", "b7"),
    ]
]  # fmt: skip

#: The quality tree, flattened so that the first match wins: its degrees, the quality, and its unlikely extensions.
_TREE = [
    (set(path.split()), quality, unlikely.split())
    for path, quality, unlikely in [
        ("b7 b3 b5", "hdim7", "b9 9 13"),
        ("b7 b3", "min7", "b9 #11 b13 13"),
        ("b7", "7", ""),
        ("7 b3", "minmaj7", "b9 #11 b13 #13"),
        ("7 #5", "maj7#5", "b9 #9 11 13 #13"),
        ("7", "maj7", "b9 #9 11 b13 #13"),
        ("b5 bb7", "dim7", "b9 9 11 b13"),
        ("b5", "dim", "b9 9 11 b13"),
        ("#5", "aug", "b9 11 13"),
        ("b3", "min", "b9 #11 b13 13"),
        ("", "maj", "b9 #9 11 b13 #13"),
    ]
]


def degrees_of(intervals: frozenset[int]) -> set[str]:
    found: set[str] = set()
    for degree, needs, barred in _CONSTRAINTS:
        if semitones(degree) in intervals and needs <= found and not barred & found:
            found.add(degree)
    return found


@dataclass(frozen=True)
class Interpreter:
    """An engine with its own weights. Each is won if that kind of degree is present, and lost if it is absent.

    >>> from chordsmith import name_chord
    >>> name_chord("C E G", engine=Interpreter(root=-1, seventh=1))[0].symbol
    'Am7(no1)/C'
    """

    root: float = 1.5
    third: float = 1.0
    fifth: float = 0.5
    seventh: float = 0.1
    ninth: float = -0.1
    eleventh: float = -0.2
    thirteenth: float = -0.15

    def _read(self, voicing: Voicing, root: int, key: Key | None) -> tuple[Chord, Terms]:
        intervals = voicing.above(root)
        degrees = degrees_of(intervals)
        quality, unlikely = next((name, odd) for path, name, odd in _TREE if path <= degrees)
        present = set(map(degree_number, degrees))
        terms = [
            (field.name, weight) if number in present else (f"no {field.name}", -weight)
            for number, field in zip(range(1, 14, 2), fields(self), strict=True)
            for weight in [getattr(self, field.name)]
        ]
        terms += [(f"unlikely {degree}", -1.0) for degree in unlikely if degree in degrees]
        omitted = tuple(degree for degree in QUALITIES[quality].degrees if semitones(degree) not in intervals)
        return Chord.of(root, quality, extension_tokens(quality, intervals), omitted, voicing.bass, key), tuple(terms)

    def __call__(self, voicing: Voicing, key: Key | None) -> list[Candidate]:
        readings = [self._read(voicing, (9 + step) % 12, key) for step in range(12)]
        return by_score(readings, key, "equal score: roots go upward from A")


PLAIN = Interpreter()
JAZZ = Interpreter(-0.25, 1, 0.25, 1, 0.5, 0.5, 0.5)  # the original's weights, which favour rootless readings
