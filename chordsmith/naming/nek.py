"""NEK's look-up (Nkama): the first sounding root, counting up from C, whose intervals are in the table."""

from ..theory.chord import Chord
from ..theory.key import Key
from ..theory.parsing import parse_chord
from ..theory.pitch import note_name
from ..theory.qualities import extension_tokens
from ..theory.spelling import spell_root
from .candidate import Candidate, Voicing

# NEK's own table gives the augmented triad a flat fifth and 9b5 a sharp one; both are right here.
_LABELS = """
    maj min aug dim sus2 sus4 maj6 min6 maj(9) min(9)
    7 maj7 maj7(*5) minmaj7 min7 min7(*5) aug(7) hdim7 dim7 7(b5,*5) sus4(b7)
    maj9 maj9(*5) 9 minmaj7(9) min9 min9(*5) aug(7,9) hdim7(9) dim7(9) 9(b5,*5) hdim7(b9) dim7(b9)
    11 maj11 minmaj7(9,11) min11 aug(7,9,11) aug(b7,9,11) hdim7(9,11) dim7(9,11)
    maj13 13 minmaj7(9,11,13) min13 aug(7,9,11,13) aug(b7,9,11,13) hdim7(9,11,13)
"""
TYPES = {chord.pitch_classes: chord for label in _LABELS.split() if (chord := parse_chord(f"C:{label}"))}


def rank(voicing: Voicing, key: Key | None) -> list[Candidate]:
    """Every match in the order that NEK tries them, or else the notes."""
    matches = [
        Chord.of(root, found.quality, found.extensions, found.omitted, voicing.bass, key)
        for root in sorted(voicing.pitch_classes)
        if (found := TYPES.get(voicing.above(root)))
    ]
    if matches:
        return [
            Candidate(chord, 1.0, (("exact match", 1.0),), "roots are tried upward from C", key) for chord in matches
        ]
    intervals = voicing.above(voicing.bass)
    names = " ".join(note_name(spell_root((voicing.bass + step) % 12, "1", key)) for step in sorted(intervals))
    cluster = Chord.of(voicing.bass, "1", extension_tokens("1", intervals), key=key)
    return [Candidate(cluster, 0.0, rule="no match: the notes", key=key, text=names)]
