"""Why some notes bear a name, in a musician's words."""

from ..theory.chord import Chord
from ..theory.key import Key
from ..theory.notation import engraved
from ..theory.pitch import degree_number, note_name, semitones

_KINDS = {
    "maj": "Major triad", "min": "Minor triad", "dim": "Diminished triad", "aug": "Augmented triad",
    "sus2": "Suspended second", "sus4": "Suspended fourth", "maj6": "Major sixth", "min6": "Minor sixth",
    "7": "Dominant seventh", "maj7": "Major seventh", "min7": "Minor seventh",
    "minmaj7": "Minor triad with a major seventh", "hdim7": "Half-diminished seventh",
    "dim7": "Diminished seventh", "7sus2": "Seventh with a suspended second",
    "7sus4": "Seventh with a suspended fourth", "7b5": "Dominant seventh with a flat fifth",
    "7#5": "Dominant seventh with a sharp fifth", "maj7sus2": "Major seventh with a suspended second",
    "maj7sus4": "Major seventh with a suspended fourth", "maj7b5": "Major seventh with a flat fifth",
    "maj7#5": "Major seventh with a sharp fifth", "dimmaj7": "Diminished triad with a major seventh",
    "majb5": "Major triad with a flat fifth", "min#5": "Minor triad with a sharp fifth",
    "min7#5": "Minor seventh with a sharp fifth", "sus2sus4": "Suspended second and fourth",
    "5": "Bare fifth", "1": "Single note",
}  # fmt: skip
_ORDINALS = {1: "root", 2: "second", 3: "third", 4: "fourth", 5: "fifth", 6: "sixth", 7: "seventh", 9: "ninth",
             11: "eleventh", 13: "thirteenth"}  # fmt: skip


def _tone(degree: str, altered: bool = False) -> str:
    sign = {"b": "flat ", "#": "sharp "}.get(degree[0], "") * altered
    return sign + _ORDINALS[degree_number(degree)]


def _bass(chord: Chord) -> str | None:
    if chord.spelled_bass is None:
        return None
    name = note_name(chord.spelled_bass)
    role = next((degree for degree in chord.degrees if (chord.root + semitones(degree)) % 12 == chord.bass), None)
    return f"Its {_tone(role)}, {name}, is in the bass" if role else f"The bass, {name}, is outside the chord"


def explain(chord: Chord, key: Key | None) -> str:
    notes = dict(zip(chord.degrees, chord.notes, strict=True))
    added = [f"a {_tone(d, altered=True)} ({notes[d]})" for d in (t.removeprefix("add") for t in chord.extensions)]
    sentences = [
        f"{_KINDS[chord.quality]} on {note_name(chord.spelled_root)}",
        added and f"It adds {' and '.join(added)}".replace("a eleventh", "an eleventh"),
        chord.omitted and f"It leaves out the {' and the '.join(map(_tone, chord.omitted))}",
        _bass(chord),
        key and chord.root == key.tonic and f"It stands on the home note of {key}",
        key and chord.root not in key.scale and f"Its root is outside {key}",
    ]
    return engraved(" ".join(f"{sentence}." for sentence in sentences if sentence))
