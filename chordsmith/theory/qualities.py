"""The chord qualities, as data."""

from dataclasses import dataclass
from functools import cache, cached_property

from .pitch import degree_number, semitones


@dataclass(frozen=True)
class Quality:
    """`symbol` has `{}` where a stacked 9, 11 or 13 replaces the 7. `shorthand` is the nearest of Harte's."""

    degrees: tuple[str, ...]
    symbol: str
    shorthand: str

    @cached_property
    def intervals(self) -> frozenset[int]:
        return frozenset(map(semitones, self.degrees))

    @cached_property
    def has_seventh(self) -> bool:
        return any(degree_number(degree) == 7 for degree in self.degrees)


QUALITIES = {
    name: Quality(tuple(degrees.split()), symbol, shorthand)
    for name, degrees, symbol, shorthand in [
        ("maj", "1 3 5", "", "maj"),
        ("min", "1 b3 5", "m", "min"),
        ("dim", "1 b3 b5", "dim", "dim"),
        ("aug", "1 3 #5", "aug", "aug"),
        ("sus2", "1 2 5", "sus2", "sus2"),
        ("sus4", "1 4 5", "sus4", "sus4"),
        ("maj6", "1 3 5 6", "6", "maj6"),
        ("min6", "1 b3 5 6", "m6", "min6"),
        ("7", "1 3 5 b7", "{}", "7"),
        ("maj7", "1 3 5 7", "maj{}", "maj7"),
        ("min7", "1 b3 5 b7", "m{}", "min7"),
        ("minmaj7", "1 b3 5 7", "m(maj{})", "minmaj7"),
        ("hdim7", "1 b3 b5 b7", "m{}(b5)", "hdim7"),
        ("dim7", "1 b3 b5 bb7", "dim7", "dim7"),
        ("7sus2", "1 2 5 b7", "{}sus2", "sus2"),
        ("7sus4", "1 4 5 b7", "{}sus4", "sus4"),
        ("7b5", "1 3 b5 b7", "{}b5", "7"),
        ("7#5", "1 3 #5 b7", "{}#5", "aug"),
        ("maj7sus2", "1 2 5 7", "maj{}sus2", "sus2"),
        ("maj7sus4", "1 4 5 7", "maj{}sus4", "sus4"),
        ("maj7b5", "1 3 b5 7", "maj{}b5", "maj7"),
        ("maj7#5", "1 3 #5 7", "maj{}#5", "aug"),
        ("dimmaj7", "1 b3 b5 7", "dim(maj{})", "dim"),
        ("majb5", "1 3 b5", "(b5)", "maj"),
        ("min#5", "1 b3 #5", "m#5", "min"),
        ("min7#5", "1 b3 #5 b7", "m{}#5", "min7"),
        ("sus2sus4", "1 2 4 5", "sus2sus4", "sus4"),
        ("5", "1 5", "5", "5"),
        ("1", "1", "(note)", "1"),
    ]
}

#: The token for a tone above a chord's own, by interval. A natural one may take the prefix "add".
EXTENSIONS = {1: "b9", 2: "9", 3: "#9", 4: "3", 5: "11", 6: "#11", 7: "5", 8: "b13", 9: "13", 10: "b7", 11: "7"}
STACKED = ("9", "11", "13")


@cache
def extension_tokens(quality: str, intervals: frozenset[int]) -> tuple[str, ...]:
    """Name the tones beyond a quality's own: 9, 11 and 13 stack on a seventh, and are added otherwise.

    An 11 over a major third needs the 9 as well, since players read a bare C11 as having no third.
    """
    shape = QUALITIES[quality]
    stacks = "{}" in shape.symbol
    tokens = []
    for interval in sorted(intervals - shape.intervals - {0}):
        degree = EXTENSIONS[interval]
        clashes = degree == "11" and 4 in shape.intervals and 2 not in intervals
        stacked = stacks and degree in STACKED and not clashes
        altered = degree in ("b9", "#9", "#11", "b13")
        tokens.append(degree if stacked or altered else f"add{degree}")
    return tuple(tokens)
