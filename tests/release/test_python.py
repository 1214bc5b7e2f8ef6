import io
from pathlib import Path

import mido
import numpy as np
import pytest

from chordsmith import (
    Candidate,
    Chord,
    ChordsmithError,
    ChordsmithWarning,
    Event,
    Interpreter,
    Key,
    NoteTracker,
    Segment,
    Stream,
    Transcription,
    name_chord,
    transcribe,
)

from .conftest import CHORDS, RATE, heard


def test_every_kind_of_source(recording, tones):
    content = recording.read_bytes()
    for source in (recording, str(recording), content, io.BytesIO(content)):
        assert heard(transcribe(source)) == CHORDS
    stereo = np.stack([tones, tones])
    for array in (tones, stereo, stereo.T, (tones * 32767).astype(np.int16)):
        assert heard(transcribe(array, sample_rate=RATE)) == CHORDS


@pytest.mark.parametrize("model", ["default", "live", "paper", "stark", "cosine"])
def test_the_arguments_of_transcribe(recording, model):
    song = transcribe(source=recording.read_bytes(), model=model, vocabulary="majmin", frames=True, name="mine.wav")
    assert (song.model, song.title, song.duration, song.capo) == (model, "mine", 8, 0)
    assert "Am" in song.names()
    assert song.frames.probabilities.shape == (len(song.frames.times), len(song.frames.labels))
    assert song.frames.chroma.shape == (len(song.frames.times), 12)


def test_a_transcription(recording, tmp_path):
    song = transcribe(recording)
    assert isinstance(song[0], Segment) and len(song[:2]) == 2 and len(song) == len(list(song))
    assert (song[0].start, song[-1].end, song[0].harte) == (0, 8, "C:maj") and 0 < song[0].confidence <= 1
    assert str(song.key) == "C major" and abs(song.tuning) < 5 and isinstance(song.bars, tuple)
    assert heard(song.transpose(steps=2)) == ["D", "Bm", "G", "A"]
    assert heard(song.with_capo(fret=5)) == ["G", "Em", "C", "D"]
    assert heard(song.simplify(vocabulary="majmin").transpose(1).respell("sharps"))[0] == "C#"
    assert heard(song.transpose(1).respell("flats"))[0] == "Db"
    assert song.names(roman=True)[:2] == song.names(True)[:2] == ["I", "vi"]
    assert list(song.to_dataframe())[:5] == ["start", "end", "symbol", "harte", "confidence"]
    assert "<table>" in song._repr_html_()
    song.save(tmp_path / "song.json")
    assert Transcription.load(tmp_path / "song.json") == song
    song.save(path=tmp_path / "table", format="csv", roman=True)
    song.save(tmp_path / "labels", "lab")
    assert ",vi" in (tmp_path / "table").read_text() and "A:min" in (tmp_path / "labels").read_text()


def test_classes_keep_the_order_of_their_fields():
    chord, key = name_chord("E G Bb C")[0].chord, Key.parse("F# minor")
    song = Transcription((Segment(0, 2, chord, 0.5),), key, -3.0, "mine", "title", (0, 1), 2, None)
    assert (song.key, song.tuning, song.model, song.title, song.bars, song.capo) == (
        key,
        -3,
        "mine",
        "title",
        (0, 1),
        2,
    )
    assert (song[0].end, song[0].chord, song[0].confidence, song.frames) == (2, chord, 0.5, None)
    event = Event(2, 1, chord, 0.5)
    assert (event.time, event.start, event.chord, event.confidence) == (2, 1, chord, 0.5)
    assert (key.tonic, key.minor, str(key)) == (6, True, "F# minor")
    assert isinstance(chord, Chord) and (chord.root, chord.bass, chord.quality) == (0, 4, "7")
    assert (chord.symbol, chord.harte, chord.roman(Key.parse("F major"))) == ("C7/E", "C:7/3", "V7/3")
    assert set(chord.notes) == {"C", "E", "G", "Bb"} and set(chord.pitch_classes) == {0, 4, 7, 10}


def test_a_stored_transcription_opens():
    song = Transcription.load(Path(__file__).parents[1] / "stored/transcription-v1.json")
    assert len(song) > 1 and song.key and song.duration == song[-1].end


def test_midi(midi_file):
    song = transcribe(midi_file)
    assert song.names() == CHORDS * 2 and song.bars[:3] == (0, 2, 4) and song.model == "midi"


def test_errors_and_warnings(recording):
    with pytest.raises(ChordsmithError) as caught:
        transcribe(b"no music", name="notes.txt")
    assert isinstance(caught.value, ValueError) and "notes.txt" in str(caught.value)
    with pytest.warns(ChordsmithWarning):
        assert transcribe(recording.read_bytes()[: 4 * RATE]).duration < 2.1


def test_name_chord():
    best, *others = name_chord(["E", "G", "C"], "F major", "default", rootless=False)
    assert isinstance(best, Candidate) and all(other.score <= best.score for other in others)
    assert (best.symbol, best.harte, best.roman, best.root, best.bass) == ("C/E", "C:maj/3", "V/3", 0, 4)
    assert sum(value for _, value in best.terms) == pytest.approx(best.score, abs=0.01) and best.rule
    assert best.to_dict()["symbol"] == best.chord.symbol
    for engine in ("whatchord", "interpreter", "nek", Interpreter(ninth=0.5)):
        assert name_chord(notes=[60, 64, 67], key=None, engine=engine)[0].root == 0
    assert name_chord("C E G", engine="interpreter-jazz")


@pytest.mark.parametrize("model", ["live", "paper", "stark", "cosine"])
def test_stream(tones, model):
    stream = Stream(sample_rate=RATE, model=model, key="C major")
    events = stream.push(tones[:1000]) + stream.push(np.stack([tones, tones], axis=1)[1000:]) + stream.flush()
    assert stream.time == 8 and ("Am", "A:min") in [(event.symbol, event.harte) for event in events]
    assert all(0 <= event.start <= event.time <= 8 and 0 <= event.confidence <= 1 for event in events)


def test_note_tracker():
    tracker = NoteTracker()
    for message in ([0x90, 57, 90], bytes([0x90, 60, 90]), mido.Message("note_on", note=64)):
        assert tracker.push(message)
    assert not tracker.push([0x99, 42, 90])
    assert list(tracker.notes) == [57, 60, 64] and tracker.name()[0].symbol == "Am"
