"""Reading a chord from a Harte label (`F#:min7/b3`) or a lead-sheet symbol (`F#m7/A`)."""

import re
from dataclasses import replace
from functools import lru_cache

from .chord import Chord
from .pitch import NOTE_PATTERN, degree_number, parse_note, plain_text, semitones
from .qualities import QUALITIES, STACKED, extension_tokens

_NO_CHORD = {"N", "NC", "N.C.", "N.C", "N/C", "NO CHORD"}
_HARTE = re.compile(rf"({NOTE_PATTERN})(?::([a-z0-9]*)(?:\(([^()]*)\))?)?(?:/([b#]*\d+))?")
_SYMBOL = re.compile(r"([A-Ga-g](?:#{1,2}|b{1,2}|x)?)(.*?)(?:/([A-Ga-g](?:#{1,2}|b{1,2}|x)?))?")
_SHORTHANDS = {name: shape.degrees for name, shape in QUALITIES.items()} | {
    f"{stem}{top}": (*QUALITIES[f"{stem}7"].degrees, *STACKED[: height + 1])
    for stem in ("", "maj", "min")
    for height, top in enumerate(STACKED)
}
_SHORTHANDS["aug7"] = QUALITIES["7#5"].degrees
_MAJOR = r"(?:(?i:maj(?:or)?)|[mM]a(?!dd)|M)"
_STACK = {"7": "", "9": "9", "11": "9 11", "13": "9 13"}

#: One step of a symbol's suffix: its pattern, the degrees it adds, and the degrees it removes.
_STEPS = [
    (re.compile(pattern), added.split(), removed.split())
    for pattern, added, removed in [
        *((rf"(?:{_MAJOR}|[Δ∆△^]){top}", f"7 {stack}", "") for top, stack in _STACK.items()),
        (r"[Δ∆△^]", "7", ""),
        (r"(?i:min(?:or)?|mi)|m(?!a(?!dd))|-(?!5|9)", "b3", "3"),
        (_MAJOR, "", ""),
        (r"(?:(?i:dim)|[°o])7", "b3 b5 bb7", "3 5"),
        (r"(?i:dim)|°|o(?!mit)", "b3 b5", "3 5"),
        (r"[øØ]7?|hdim7?", "b3 b5 b7", "3 5"),
        (r"#5|\+5|(?i:aug)|\+(?!9|11)", "#5", "5"),
        (r"[b-]5", "b5", "5"),
        (r"sus2", "2", "3"),
        (r"sus4?|4", "4", "3"),
        (r"6/?9", "6 9", ""),
        (r"(?:add)?6", "6", ""),
        (r"alt", "#5 #9", "5"),
        *((rf"(?:dom)?{top}", f"b7 {stack}", "") for top, stack in _STACK.items()),
        (r"add[29]|2", "9", ""),
        (r"add(?:4|11)", "11", ""),
        (r"(?:add)?[b-]9", "b9", ""),
        (r"(?:add)?[#+]9", "#9", ""),
        (r"(?:add)?[#+](?:11|4)", "#11", ""),
        (r"(?:add)?b(?:13|6)", "b13", ""),
        *((f"add{degree}", degree, "") for degree in ("13", "3", "5", "b7", "7")),
        (r"(?:no|omit)3|5", "", "3 b3"),
        (r"(?:no|omit)5", "", "5"),
        (r"note", "", "3 5"),
        (r"(?:no|omit)1", "", "1"),
        (r"[(), ]", "", ""),
    ]
]


@lru_cache(maxsize=4096)
def parse_chord(text: str) -> Chord | None:
    """Read either notation. `N` and `N.C.` give None."""
    label = plain_text(text.replace("º", "°"))
    if label.upper() in _NO_CHORD:
        return None
    try:
        return _read_harte(label) or _read_symbol(label)
    except (KeyError, ValueError):
        raise ValueError(f"unknown chord {text!r}: write it like F#m7/A or F#:min7/b3") from None


def _read_harte(label: str) -> Chord | None:
    match = _HARTE.fullmatch(label)
    if not match:
        return None
    root, shorthand, listed, bass = match.groups()
    degrees = list(_SHORTHANDS[shorthand or ("1" if listed else "maj")])
    for item in (listed or "").replace(",", " ").split():
        if item.startswith("*"):
            degrees = [degree for degree in degrees if semitones(degree) != semitones(item[1:])]
        else:
            degrees.append(item)
    chord = _from_degrees(parse_note(root)[0], degrees, shorthand or "")
    return chord.over(chord.root + semitones(bass)) if bass else chord


def _read_symbol(label: str) -> Chord:
    match = _SYMBOL.fullmatch(label)
    if not match:
        raise ValueError(label)
    root, rest, bass = match.groups()
    degrees = ["1", "3", "5"]
    while rest:
        for pattern, added, removed in _STEPS:
            if step := pattern.match(rest):
                degrees = [degree for degree in degrees if degree not in removed] + added
                rest = rest[step.end() :]
                break
        else:
            raise ValueError(label)
    chord = _from_degrees(parse_note(root)[0], degrees, "")
    if bass:
        slashed = replace(chord, spelled_bass=parse_note(bass)[0])
        return chord if slashed.bass == chord.root else slashed
    return chord


def _from_degrees(root: int, degrees: list[str], hint: str) -> Chord:
    """Choose the quality that leaves least to add and to omit."""
    intervals = frozenset(map(semitones, degrees))
    own = {degree for degree in degrees if degree_number(degree) < 8}

    def distance(name: str) -> tuple[float, bool]:
        shape = QUALITIES[name]
        missing = [d for d in shape.degrees if semitones(d) not in intervals]
        cost = sum(0.6 if d == "5" else 0.9 if d in ("3", "b3") else 3 for d in missing)
        renamed = set(shape.degrees) - own - set(missing)
        return cost + len(own - set(shape.degrees)) + 0.8 * len(renamed), name != hint

    quality = min(QUALITIES, key=distance)
    omitted = tuple(d for d in QUALITIES[quality].degrees if semitones(d) not in intervals)
    return Chord(root, quality, extension_tokens(quality, intervals), omitted)
