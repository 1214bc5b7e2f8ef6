"""Reading notes as people type them."""

import operator
import re
from collections.abc import Iterable
from functools import lru_cache

from ..theory.pitch import parse_note, pitch_class
from .candidate import Voicing


@lru_cache(maxsize=1024)
def _read(word: str) -> tuple[int | None, int | None]:
    """A note's spelling and its MIDI number, where it has them."""
    if re.fullmatch(r"-?[0-9]{1,9}", word):
        if not 0 <= int(word) <= 127:
            raise ValueError(f"unknown note {word}: MIDI numbers run from 0 to 127")
        return None, int(word)
    return parse_note(word)


def _words(note: object) -> list[str]:
    if isinstance(note, str):
        return [word for word in re.split(r"[\s,;]+|(?<=\S)[-–](?=[A-Ga-g])", note) if word]
    try:
        return [str(operator.index(note))]  # type: ignore[arg-type]
    except TypeError:
        raise ValueError(f"unknown note {note!r}: give a name or a whole MIDI number") from None


def read_notes(notes: Iterable[object]) -> tuple[Voicing, frozenset[int]]:
    """The voicing, and the spellings that were typed. The bass is the first note, unless all have octaves."""
    read = [_read(word) for note in notes for word in _words(note)]
    if not read:
        raise ValueError("no notes given: try C E G")
    spellings = frozenset(spelled for spelled, _ in read if spelled is not None)
    pitches = sorted(midi for _, midi in read if midi is not None)
    classes = [(midi or 0) % 12 if spelled is None else pitch_class(spelled) for spelled, midi in read]
    if len(pitches) < len(read):
        return Voicing(frozenset(classes), classes[0], len(read)), spellings
    gap = next((pitch - pitches[0] for pitch in pitches if (pitch - pitches[0]) % 12), 0)
    return Voicing(frozenset(classes), pitches[0] % 12, len(read), gap), spellings
