import io
import random
import struct

import mido
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordsmith import ChordsmithError, NoteTracker, transcribe

from .helpers import heard

C, AM, F, G7 = [48, 55, 64, 67], [45, 52, 60, 64], [41, 48, 57, 60], [43, 53, 59, 62]
BARS, NAMES = [C, AM, F, G7, C], ["C", "Am", "F", "G7", "C"]


def note(beat, length, pitch, channel=0):
    on = mido.Message("note_on", note=pitch, velocity=80, channel=channel)
    return [(beat, on), (beat + length, on.copy(velocity=0))]


def blocks(bars=BARS, beats=4, channel=0):
    return [e for bar, chord in enumerate(bars) for pitch in chord for e in note(bar * beats, beats, pitch, channel)]


def midi(*tracks, kind=1):
    file = mido.MidiFile(type=kind, ticks_per_beat=480)
    for events in tracks:
        timed = sorted(((round(beat * 480), message) for beat, message in events), key=lambda event: event[0])
        starts = [0, *(tick for tick, _ in timed)]
        file.tracks.append(
            mido.MidiTrack(m.copy(time=tick - last) for (tick, m), last in zip(timed, starts, strict=False))
        )
    data = io.BytesIO()
    file.save(file=data)
    return data.getvalue()


def test_block_chords_with_their_times_key_and_bars():
    result = transcribe(midi(blocks()))
    assert [(s.start, s.symbol) for s in result] == list(zip([0, 2, 4, 6, 8], NAMES, strict=True))
    assert (result.duration, str(result.key), result.bars) == (10, "C major", (0, 2, 4, 6, 8))


def test_arpeggios_passing_notes_and_drums_make_no_new_chords():
    arpeggios = [
        e for bar, chord in enumerate(BARS) for i in range(8) for e in note(4 * bar + i / 2, 0.5, chord[i % 4])
    ]
    tune = [72, 74, 76, 79, 76, 74, 72, 69, 69, 71, 72, 77, 74, 76, 77, 71, 72, 74, 76, 72]
    melody = [e for beat, pitch in enumerate(tune) for e in note(beat, 1, pitch, 1)]
    assert heard(transcribe(midi(arpeggios, melody, blocks([[42, 46, 49]] * 20, 1, channel=9)))) == NAMES


def test_the_pedal_holds_notes():
    pedal = [(beat, mido.Message("control_change", control=64, value=value)) for beat, value in ((0, 127), (12, 0))]
    assert transcribe(midi([*pedal, *blocks([C], 0.5)]))[0].end == 6
    assert transcribe(midi([pedal[1], *blocks([C], 0.5)]))[0].end < 1


def test_tempo_and_meter_changes():
    conductor = [
        (4, mido.MetaMessage("set_tempo", tempo=1_000_000)),
        (4, mido.MetaMessage("time_signature", numerator=3)),
    ]
    waltz = [(beat + 4, message) for beat, message in blocks([AM, F], 3)]
    result = transcribe(midi(conductor, blocks([C]) + waltz))
    assert [(s.end, s.symbol) for s in result] == [(2, "C"), (5, "Am"), (8, "F")]
    assert result.bars == (0, 2, 5)


def test_bar_lines_follow_the_chords_after_an_unmarked_count_in():
    late = [(beat + 1, message) for beat, message in blocks(BARS[:4] * 3)]
    assert transcribe(midi(late)).bars[:3] == (0, 0.5, 2.5)


def test_playing_that_ignores_the_click():
    rng, events, starts, beat = random.Random(0), [], [], 0.37
    for chord in BARS[:4] * 4:
        starts.append(beat / 2)
        for _ in range(3):
            length = rng.uniform(1.1, 1.45)
            events += [e for pitch in chord for e in note(beat + rng.uniform(0, 0.04), length - 0.1, pitch)]
            beat += length
    result = transcribe(midi(events))
    assert heard(result) == NAMES[:4] * 4
    assert [s.start for s in result if s.chord] == pytest.approx(starts, abs=0.06)
    assert not result.bars


def test_file_types_and_wrappers():
    assert heard(transcribe(midi(blocks(), kind=0))) == NAMES
    assert heard(transcribe(midi(blocks([C]), blocks([F]), kind=2))) == ["C", "F"]
    data = midi(blocks())
    assert heard(transcribe(data[:14] + b"Junk\0\0\0\3abc" + data[14:])) == NAMES
    assert heard(transcribe(b"RIFF\0\0\0\0RMIDdata\0\0\0\0" + data)) == NAMES
    timecode = data[:12] + struct.pack(">bB", -25, 40) + data[14:]
    assert transcribe(timecode).duration == pytest.approx(9.6)


def test_running_status_survives_system_exclusive_and_meta_events():
    track = bytes.fromhex("00903c50 00f0027ef7 004050 00ff050161 004350 8f003c00 004000 004300 00ff2f00")
    assert heard(transcribe(b"MThd\0\0\0\6\0\0\0\1\1\xe0MTrk" + struct.pack(">I", len(track)) + track)) == ["C"]


def test_a_channel_made_into_drums_is_ignored():
    rhythm = mido.Message("sysex", data=bytes.fromhex("411042124011150119"))
    assert heard(transcribe(midi([(0, rhythm), *blocks()]))) == []


def test_no_notes_is_no_chord():
    assert [segment.harte for segment in transcribe(midi([]))] == ["N"]


@given(st.integers(4, len(midi(blocks())) - 1))
def test_a_cut_off_file_is_an_error(size):
    with pytest.raises(ChordsmithError, match="song.mid: the MIDI file is cut off"):
        transcribe(midi(blocks())[:size], name="song.mid")


@given(st.lists(st.tuples(st.integers(4, 120), st.integers(0, 255)), min_size=1, max_size=4))
def test_a_damaged_file_gives_chords_or_a_clear_error(damage):
    data = bytearray(midi(blocks()))
    for place, value in damage:
        data[place] = value
    try:
        result = transcribe(data, name="song.mid")
    except ChordsmithError as error:
        assert "song.mid" in str(error)
    else:
        assert [s.start for s in result] == [0, *(s.end for s in result[:-1])]


def test_the_tracker_follows_keys_and_the_pedal():
    tracker = NoteTracker()
    steps = [
        ([0x90, 60, 90], (60,)), ([0x99, 36, 90], (60,)), ([0xB0, 64, 127], (60,)), ([0x90, 60, 0], (60,)),
        (mido.Message("note_on", note=64), (60, 64)), (b"\x91\x43\x50", (60, 64, 67)), ([0xF8], (60, 64, 67)),
        ([0xB0, 64, 0], (64, 67)), ([0x81, 67, 0], (64,)), ([0xB0, 123, 0], ()),
    ]  # fmt: skip
    for message, notes in steps:
        before = tracker.notes
        assert tracker.push(message) == (notes != before)
        assert tracker.notes == notes
        if len(notes) == 3:
            assert tracker.name()[0].symbol == "C"
    assert tracker.name() == []
