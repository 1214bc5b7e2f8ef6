"""What follows the root in a lead-sheet symbol, as the degrees that it stands for."""

import re
from typing import NamedTuple

_MAJOR = r"(?:(?i:maj(?:or)?|ma(?!dd))|M|j(?=7|9))"
_TRIANGLE = "[Δ∆△^]"
_BELOW = {"7": "", "9": "", "11": "9", "13": "9"}  # what a stacked chord such as C13 implies under its top
_SEVENTHS_AND_SIXTH = {"7", "b7", "bb7", "6"}


class _Step(NamedTuple):
    """One piece of a suffix. `implied` degrees give way to an altered one that is written later."""

    pattern: re.Pattern[str]
    added: list[str]
    removed: list[str]
    implied: list[str]


def _step(pattern: str, added: str, removed: str = "", implied: str = "") -> _Step:
    return _Step(re.compile(pattern), added.split(), removed.split(), implied.split())


def _stacks(pattern: str, seventh: str, removed: str = "") -> list[_Step]:
    """The steps for a pattern with 7, 9, 11 or 13 in its {}."""
    return [
        _step(pattern.format(top), f"{seventh} {top}" if top != "7" else seventh, removed, below)
        for top, below in _BELOW.items()
    ]


_STEPS = [
    *_stacks(f"(?:{_MAJOR}|{_TRIANGLE}){{}}", "7"),
    *_stacks(r"{}(?:M|(?i:maj))(?![a-zA-Z\d])", "7"),  # Brazil's F7M
    _step(_TRIANGLE, "7"),
    _step(r"(?i:min(?:or)?|mi|moll)|m(?!a(?!dd))|-(?!5|9)", "b3", "3"),
    _step(f"{_MAJOR}|dur", ""),
    _step(r"(?:(?i:dim)|[°o])7", "b3 b5 bb7", "3 5"),
    _step(r"(?i:dim)|°|o(?!mit)", "b3 b5", "3 5"),
    _step(r"hdim7?", "b3 b5 b7", "3 5"),
    *_stacks("[øØh]{}", "b3 b5 b7", "3 5"),
    _step(r"[øØh]", "b3 b5 b7", "3 5"),
    _step(r"#5|\+5|(?i:aug)|\+(?!9|11)", "#5", "5"),
    _step(r"[b-]5", "b5", "5"),
    _step(r"(?i:sus)2", "2", "3"),
    _step(r"(?i:sus)4?|4", "4", "3"),
    _step(r"69", "6 9"),
    _step(r"(?i:add)?6", "6"),
    _step(r"(?i:alt)", "#5 #9", "5"),
    *_stacks("(?i:dom)?{}", "b7"),
    _step(r"(?i:add)[29]|2", "9"),
    _step(r"(?i:add)(?:4|11)", "11"),
    _step(r"(?i:add)?[b-]9", "b9"),
    _step(r"(?i:add)?[#+]9", "#9"),
    _step(r"(?i:add)?[#+](?:11|4)", "#11"),
    _step(r"(?i:add)?b(?:13|6)", "b13"),
    *(_step(f"(?i:add){degree}", degree) for degree in ("13", "3", "5", "b7", "7")),
    _step(r"(?i:no|omit)3|5", "", "3 b3"),
    _step(r"(?i:no|omit)5", "", "5"),
    _step(r"note", "", "3 5"),
    _step(r"(?i:no|omit)1", "", "1"),
    _step(r"[(), ]|/(?=[b#+-]\d|[4679]|1[13]|M\d|(?i:ma|add|sus))", ""),
]
_TENSION = re.compile(r"(9|11|13)(?![M\d])")
_SIGN_AFTER = re.compile(r"(?<=[(/,])(5|9|11|13)([-+b#])(?!\d)")


def _signs_first(suffix: str) -> str:
    """`7(9-)` as `7(b9)`. A minus or a plus right after the root is the triad's: minor, or augmented."""
    suffix = _SIGN_AFTER.sub(lambda found: found[2].replace("-", "b").replace("+", "#") + found[1], suffix)
    return re.sub(r"^\+(?=9|11)", "aug", re.sub(r"^[-–](?!5)", "m", suffix))


def suffix_degrees(suffix: str) -> list[str]:
    """Raises ValueError for what is no suffix."""
    degrees, implied = ["1", "3", "5"], []
    rest, bracketed = _signs_first(suffix), False
    while rest:
        # In brackets, or after a seventh, a number is that one tone: Cm7(11) has no ninth, and C(9) no seventh.
        if (bracketed or _SEVENTHS_AND_SIXTH & set(degrees)) and (tension := _TENSION.match(rest)):
            degrees, rest = [*degrees, tension[1]], rest[tension.end() :]
            continue
        step, found = next(((s, found) for s in _STEPS if (found := s.pattern.match(rest))), (None, None))
        if step is None or found is None:
            raise ValueError(suffix)
        added = [degree for degree in step.added if degree != "b7" or "7" not in degrees or "add" in found[0]]
        degrees = [degree for degree in degrees if degree not in step.removed] + added
        implied += step.implied
        bracketed = found[0] == "(" or (bracketed and found[0] != ")")
        rest = rest[found.end() :]
    return degrees + [degree for degree in implied if not {f"b{degree}", f"#{degree}"} & set(degrees)]
