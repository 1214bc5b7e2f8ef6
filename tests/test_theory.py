import ast

import mir_eval
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordsmith import Chord, Key
from chordsmith.theory.guitar import STRINGS, guitar_shape
from chordsmith.theory.parsing import parse_chord
from chordsmith.theory.qualities import QUALITIES, extension_tokens
from chordsmith.theory.tonality import estimate_key

from .helpers import ROOT

chords = st.builds(
    lambda root, quality, extra, bass: Chord.of(root, quality, extension_tokens(quality, extra), bass=bass),
    st.integers(0, 11),
    st.sampled_from(list(QUALITIES)),
    st.frozensets(st.sampled_from([1, 2, 5, 6, 9]), max_size=1),
    st.integers(0, 11),
)


@pytest.mark.parametrize(
    ("text", "harte"),
    [
        ("F#m7/A", "F#:min7/b3"), ("B♭maj7", "Bb:maj7"), ("CM7", "C:maj7"), ("CΔ", "C:maj7"), ("C-7", "C:min7"),
        ("Bø", "B:hdim7"), ("Bm7b5", "B:hdim7"), ("C°7", "C:dim7"), ("C+", "C:aug"), ("Dsus", "D:sus4"),
        ("G7sus4", "G:sus4(b7)"), ("C6/9", "C:maj6(9)"), ("Cmadd9", "C:min(9)"), ("E5", "E:5"), ("C13", "C:9(13)"),
        ("AmMaj7", "A:minmaj7"), ("C7(b9,#11)", "C:7(b9,#11)"), ("C/5", "C:maj/5"), ("E:(1,5)/1", "E:5"),
        ("A:maj6(*5)", "A:maj6(*5)"), ("am", "A:min"), ("A minor", "A:min"),
    ],
)  # fmt: skip
def test_reads_symbols_and_harte_labels(text, harte):
    assert parse_chord(text).harte == harte


@pytest.mark.parametrize("text", ["H7", "Cfoo", "C:blah", "C:maj(14)", "", "C/"])
def test_an_unknown_chord_is_named(text):
    with pytest.raises(ValueError, match=f"unknown chord {text!r}".replace("(", r"\(").replace(")", r"\)")):
        parse_chord(text)


@given(chords)
def test_both_written_forms_keep_the_notes(chord):
    ninth = (
        {(chord.root + 2) % 12} if {"11", "13"} & set(chord.extensions) else set()
    )  # the symbols C11 and C13 imply it
    for text, notes in ((chord.symbol, chord.pitch_classes | ninth), (chord.harte, chord.pitch_classes)):
        read = parse_chord(text)
        assert (read.root, read.bass, read.pitch_classes) == (chord.root, chord.bass, notes), text


@given(chords)
def test_mir_eval_hears_the_same_notes(chord):
    root, tones, bass = mir_eval.chord.encode(chord.harte, reduce_extended_chords=True)
    assert {(root + step) % 12 for step in tones.nonzero()[0]} == chord.pitch_classes
    assert (root + bass) % 12 == chord.bass


@pytest.mark.parametrize(
    ("key", "symbols", "numerals"),
    [
        ("C major", "C Dm7 G7/B Bb F#m7b5 Ab", "I ii7 V7/3 bVII #ivø7 bVI"),
        ("A minor", "Am C E7 G G#dim7 Bb", "i III V7 VII vii°7 bII"),
        ("F# major", "F# E#dim C#7", "I vii° V7"),
    ],
)
def test_roman_numerals(key, symbols, numerals):
    assert [parse_chord(symbol).roman(Key.parse(key)) for symbol in symbols.split()] == numerals.split()


@pytest.mark.parametrize("text", ["Eb minor", "ebm", "E♭ Minor", "E-flat minor", "Eb:min"])
def test_keys_as_people_type_them(text):
    assert str(Key.parse(text)) == "Eb minor"


@pytest.mark.parametrize(("symbols", "key"), [("D G A D Bm", "D major"), ("Cm Fm G7 Cm", "C minor")])
def test_key_of_a_progression(symbols, key):
    assert str(estimate_key((parse_chord(symbol), 1) for symbol in symbols.split())) == key


@pytest.mark.parametrize(
    "entry", ["C=x32010", "G=320003", "D=xx0232", "E=022100", "Am=x02210", "Em=022000", "A=x02220", "B7=x21202"]
)
def test_guitar_shapes_are_the_ones_that_players_learn(entry):
    symbol, frets = entry.split("=")
    assert "".join("x" if fret is None else str(fret) for fret in guitar_shape(parse_chord(symbol))) == frets


@pytest.mark.parametrize("quality", ["maj", "min", "7", "maj7", "min7", "sus4", "hdim7", "dim7"])
def test_every_common_chord_has_a_guitar_shape(quality):
    for chord in (Chord.of(root, quality) for root in range(12)):
        shape = zip(STRINGS, guitar_shape(chord), strict=True)
        sounding = [(string + fret) % 12 for string, fret in shape if fret is not None]
        assert sounding[0] == chord.root
        assert set(sounding) <= chord.pitch_classes


def test_imports_run_one_way():
    for path in (ROOT / "chordsmith").rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert not (node.module or "").startswith("pipeline"), path
                assert path.parent.name != "theory" or node.level < 2, path
