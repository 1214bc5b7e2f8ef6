"""Reading a chord from a Harte label (`F#:min7/b3`) or a lead-sheet symbol (`F#m7/A`)."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

from . import conventions
from .chord import Chord
from .pitch import NOTE_PATTERN, degree_number, parse_note, plain_text, semitones
from .qualities import QUALITIES, STACKED, extension_tokens
from .suffixes import suffix_degrees

_NO_CHORD = {"N", "NC", "N.C.", "N.C", "N/C", "NO CHORD"}
_HARTE = re.compile(rf"({NOTE_PATTERN})(?::([a-z0-9]*)(?:\(([^()]*)\))?)?(?:/([b#]*\d+|{NOTE_PATTERN}))?")
_SYMBOL = re.compile(r"([A-Ga-g](?:#{1,2}|b{1,2}|x)?)(.*?)(?:/([A-Ga-g](?:#{1,2}|b{1,2}|x)?))?")
_SHORTHANDS = {name: shape.degrees for name, shape in QUALITIES.items()} | {
    f"{stem}{top}": (*QUALITIES[f"{stem}7"].degrees, *STACKED[: height + 1])
    for stem in ("", "maj", "min")
    for height, top in enumerate(STACKED)
}
_SHORTHANDS["aug7"] = QUALITIES["7#5"].degrees
_SMALL_ROOT = re.compile(r"^[a-h](?:is|es|s(?!us)|[#b])?(?=$|[\d/])")
_DO_OR_DIMINISHED = re.compile(r"Do(?!m(?!aj))")  # after D, a circle may be followed by maj7, but never by m


class Convention(NamedTuple):
    """How the chords of one file or one line are written. None means that they do not show."""

    syllables: bool | None = None
    b_is_flat: bool | None = False
    small_is_minor: bool = False


def _read(label: str) -> Chord | None:
    """None if it is no chord in English letters."""
    try:
        return _read_harte(label) or _read_symbol(label)
    except (KeyError, ValueError):
        return None


@lru_cache(maxsize=4096)
def _readings(label: str, b_is_flat: bool) -> tuple[Chord | None, Chord | None]:
    """As letters, and as Do Re Mi."""
    english = conventions.from_syllables(label)
    sung = _read(english) if english else None
    clash = _DO_OR_DIMINISHED.match(label)
    return None if sung and not clash else _read(conventions.from_german(label, b_is_flat)), sung


def _plain(text: str) -> str:
    return plain_text(text.replace("º", "°"))


def convention_of(texts: Iterable[str]) -> Convention:
    """What some chords say about how all of them are to be read."""
    labels = [label for label in map(_plain, set(texts)) if any(_readings(label, False))]
    sides = {bool(sung) for lettered, sung in (_readings(label, False) for label in labels) if not (lettered and sung)}
    syllables = sides.pop() if len(sides) == 1 else None
    if not any(map(conventions.uses_h, labels)):
        return Convention(syllables)
    # Scandinavians write H beside Bb, and then nothing says which of the two a plain B is.
    b_is_flat = None if any(map(conventions.uses_b_flat, labels)) else True
    return Convention(syllables, b_is_flat, len({label[0].islower() for label in labels}) == 2)


@lru_cache(maxsize=4096)
def parse_chord(text: str, convention: Convention | None = None) -> Chord | None:
    """Read either notation. `N` and `N.C.` give None. With no `convention`, the chord itself is all that shows one."""
    label = _plain(text)
    if label.upper() in _NO_CHORD:
        return None
    convention = convention or convention_of([text])
    if convention.b_is_flat is None and conventions.uses_plain_b(label):
        raise ValueError(f"{text!r} is ambiguous beside both H and Bb: write one of those in place of B")
    if convention.small_is_minor:
        label = _SMALL_ROOT.sub(r"\g<0>m", label)
    lettered, sung = _readings(label, bool(convention.b_is_flat))
    if lettered and sung:
        if convention.syllables is None:
            raise ValueError(f"{text!r} is ambiguous: write {sung.symbol} for the note Do, or {lettered.symbol}")
        return sung if convention.syllables else lettered
    if not (lettered or sung):
        raise ValueError(f"unknown chord {text!r}: write it like F#m7/A or F#:min7/b3")
    return lettered or sung


def parse_chords(texts: Sequence[str]) -> list[Chord | None]:
    """Chords that were written together, and so settle each other's ambiguities."""
    convention = convention_of(texts)
    return [parse_chord(text, convention) for text in texts]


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
    if bass and bass[-1].isdigit():
        return chord.over(chord.root + semitones(bass))
    return _over_note(chord, bass)


def _over_note(chord: Chord, bass: str | None) -> Chord:
    slashed = replace(chord, spelled_bass=parse_note(bass)[0]) if bass else chord
    return chord if slashed.bass == chord.root else slashed


def _read_symbol(label: str) -> Chord:
    match = _SYMBOL.fullmatch(label)
    if not match:
        raise ValueError(label)
    root, suffix, bass = match.groups()
    return _over_note(_from_degrees(parse_note(root)[0], suffix_degrees(suffix), ""), bass)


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
    tokens = extension_tokens(quality, intervals)
    if not {"9", "b9", "#9"} & set(tokens) and "sus2" not in quality:  # Cm11 would be read as having a ninth
        tokens = tuple(f"add{token}" if token in STACKED else token for token in tokens)
    return Chord(root, quality, tokens, omitted)
