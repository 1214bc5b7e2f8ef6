"""Note names, spelled notes and degrees."""

import re
import unicodedata
from functools import cache

LETTERS = "FCGDAEB"
NOTE_PATTERN = r"[A-G](?:#{1,2}|b{1,2}|x)?"
_NOTE = re.compile(r"([A-Ga-g])(#{1,3}|[bB]{1,3}|[xX]|)(-?\d)?")
_DEGREE = re.compile(r"(b*|#*)(1[0-3]|[1-9])")
_SIGNS = str.maketrans({"♯": "#", "♭": "b", "𝄪": "##", "𝄫": "bb", "♮": "", "\ufe0f": "", "\u2212": "-"})
_MAJOR_SCALE = (0, 2, 4, -1, 1, 3, 5)

#: The usual degree for each interval, where no chord tone decides it.
PLAIN_DEGREES = ("1", "b2", "2", "b3", "3", "4", "b5", "5", "b6", "6", "b7", "7")


def plain_text(text: str) -> str:
    """Replace musical signs and full-width characters with ASCII."""
    return unicodedata.normalize("NFKC", text).translate(_SIGNS).strip()


def pitch_class(note: int) -> int:
    return note * 7 % 12


def accidental(alteration: int) -> str:
    return "#" * alteration + "b" * -alteration


def alteration(note: int) -> int:
    """Sharps (positive) or flats (negative) in a spelled note."""
    return (note + 1) // 7


def note_name(note: int) -> str:
    return LETTERS[(note + 1) % 7] + accidental(alteration(note))


def parse_note(text: str) -> tuple[int, int | None]:
    """Read `Bb` or `F♯3` as a spelled note and, if it has an octave, a MIDI number."""
    match = _NOTE.fullmatch(plain_text(text))
    if not match:
        raise ValueError(f"unknown note {text!r}: write a name such as C, Bb or F#3, or a MIDI number")
    letter, signs, octave = match.groups()
    natural = LETTERS.index(letter.upper()) - 1
    shift = sum({"#": 1, "b": -1, "x": 2}[sign] for sign in signs.lower())
    midi = None if octave is None else 12 * (int(octave) + 1) + pitch_class(natural) + shift
    return natural + 7 * shift, midi


def degree_number(degree: str) -> int:
    return int(degree.lstrip("b#"))


@cache
def degree_fifths(degree: str) -> int:
    """How far a degree lies from the root on the line of fifths."""
    if not _DEGREE.fullmatch(degree):
        raise ValueError(f"unknown degree {degree!r}")
    return _MAJOR_SCALE[(degree_number(degree) - 1) % 7] + 7 * (degree.count("#") - degree.count("b"))


@cache
def semitones(degree: str) -> int:
    """A degree's interval above the root, 0 to 11."""
    return pitch_class(degree_fifths(degree))


def simple_degree(degree: str) -> str:
    """The degree within one octave: #11 becomes #4."""
    return degree.rstrip("0123456789") + str((degree_number(degree) - 1) % 7 + 1)
