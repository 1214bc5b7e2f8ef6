"""Notes to ranked chord names. Each engine maps a Voicing and a key to Candidates, best first."""

from collections.abc import Iterable
from dataclasses import replace
from functools import lru_cache

from ..errors import ChordsmithError
from ..theory.chord import Chord
from ..theory.key import Key
from ..theory.pitch import alteration, degree_fifths, pitch_class
from . import default, interpreter, nek, whatchord
from .candidate import Candidate, Engine
from .notes import read_notes

ENGINES: dict[str, Engine] = {
    "default": default.rank,
    "whatchord": whatchord.rank,
    "interpreter": interpreter.PLAIN,
    "interpreter-jazz": interpreter.JAZZ,
    "nek": nek.rank,
}
_ROOTLESS: dict[object, Engine] = {"default": default.rank_rootless, "interpreter": interpreter.JAZZ}


def name_chord(
    notes: str | Iterable[str | int],
    key: str | Key | None = None,
    engine: str | interpreter.Interpreter = "default",
    *,
    rootless: bool = False,
) -> list[Candidate]:
    """Rank names for notes, best first.

    >>> [candidate.symbol for candidate in name_chord("C E G A")]
    ['C6', 'Am7/C']
    >>> name_chord([52, 55, 58, 60], key="F major")[0].roman
    'V7/3'

    `notes` are names with the bass first, names with octaves, MIDI numbers, or one string of these.
    `key` decides spelling and close calls, and adds Roman numerals. `rootless` also tries roots that nobody plays.
    """
    try:
        return list(_name((notes,) if isinstance(notes, str) else tuple(notes), key, engine, rootless))
    except (TypeError, ValueError) as error:
        raise ChordsmithError(str(error)) from error


@lru_cache(maxsize=2048)
def _name(
    notes: tuple[object, ...], key: str | Key | None, engine: str | interpreter.Interpreter, rootless: bool
) -> list[Candidate]:
    if isinstance(engine, str) and engine not in ENGINES:
        raise ValueError(f"unknown engine {engine!r}: choose from {', '.join(ENGINES)}")
    if rootless and engine not in _ROOTLESS:
        raise ValueError(f"rootless readings need one of the engines {', '.join(map(str, _ROOTLESS))}")
    rank = _ROOTLESS[engine] if rootless else ENGINES[engine] if isinstance(engine, str) else engine
    context = key if key is None or isinstance(key, Key) else Key.parse(str(key))
    voicing, typed = read_notes(notes)
    if len(voicing.pitch_classes) == 1:
        ranked = [Candidate(Chord.of(voicing.bass, "1", key=context), 0.0, rule="a single note", key=context)]
    else:
        ranked = rank(voicing, context)
    return ranked if context or not typed else [_with_typed_bass(_as_typed(one, typed), typed) for one in ranked]


def _with_typed_bass(candidate: Candidate, typed: frozenset[int]) -> Candidate:
    """With no key, the note after a slash is spelled as it was typed."""
    chord = candidate.chord
    spellings = sorted((note for note in typed if pitch_class(note) == chord.bass), key=abs)
    if chord.spelled_bass is None or not spellings or chord.spelled_bass in spellings:
        return candidate
    return replace(candidate, chord=replace(chord, spelled_bass=spellings[0]))


def _as_typed(candidate: Candidate, typed: frozenset[int]) -> Candidate:
    """With no key, Gb Bb Db stays Gb: keep the user's root if the whole triad was spelled to match it."""
    chord = candidate.chord
    for root in (chord.spelled_root - 12, chord.spelled_root + 12):
        if (
            root in typed
            and abs(alteration(root)) < 2
            and all(root + degree_fifths(d) in typed for d in chord.degrees[:3])
        ):
            return replace(candidate, chord=replace(chord, spelled_root=root).over(chord.bass))
    return candidate
