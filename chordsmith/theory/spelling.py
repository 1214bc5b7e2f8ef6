"""The speller: which of a pitch class's names a root takes."""

from functools import lru_cache

from .key import Key
from .pitch import alteration, degree_fifths
from .qualities import QUALITIES

_FLATTEST, _SHARPEST = -6, 10  # Gb and A#: Cb, Fb, E# and B# need a key that contains them


@lru_cache(maxsize=8192)
def spell_root(root: int, quality: str, key: Key | None = None) -> int:
    """The key's own name for a scale note; otherwise the name that keeps the triad nearest to the key.

    With no key this gives the usual Db, Eb, F#, Ab, Bb, and C#m, Ebm, F#m, G#m, Bbm.
    """
    names = [root * 7 % 12 + turn for turn in (-12, 0, 12)]
    signature = key.signature if key else 0
    for name in names:
        leading = key is not None and key.minor and name == signature + 8 and "dim" in quality
        if (-1 <= name - signature <= 5 or leading) and abs(alteration(name)) < 2:
            return name
    triad = [degree_fifths(degree) for degree in QUALITIES[quality].degrees[:3] if degree != "#5"]
    centre = signature + 2 - sum(triad) / len(triad)
    return min(
        (name for name in names if _FLATTEST <= name <= _SHARPEST),
        key=lambda name: (abs(name - centre), abs(alteration(name))),
    )


def spell_with(root: int, accidentals: str) -> int:
    """Name a pitch class with only `flats` or only `sharps`."""
    flattest = {"flats": -6, "sharps": -1}[accidentals]
    return (root * 7 - flattest) % 12 + flattest


def readable(note: int) -> int:
    """Trade a double sharp or double flat for its plain equivalent."""
    while abs(alteration(note)) > 1:
        note += -12 if note > 0 else 12
    return note
