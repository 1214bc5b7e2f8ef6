"""What commit 69d4175 documents, used as an outside program would use it.

These tests hold the promise of compatibility: later releases add tests elsewhere, and pass these unedited. So they
import only public names, and share no helper with the other tests.
"""

import subprocess
import sys
import wave
from pathlib import Path

import mido
import numpy as np
import pytest

ROOT = Path(__file__).parents[2]
RATE = 22050
CHORDS = ["C", "Am", "F", "G"]
VOICINGS = [(48, 60, 64, 67), (45, 57, 60, 64), (41, 57, 60, 65), (43, 59, 62, 67)]


def command(*arguments, check=True, **options):
    done = subprocess.run([sys.executable, "-m", *map(str, arguments)], capture_output=True, timeout=400, **options)
    assert not check or done.returncode == 0, done.stderr.decode()
    return done


def chordsmith(*arguments, **options):
    return command("chordsmith", *arguments, **options).stdout.decode(errors="replace")


def heard(segments):
    return [segment.symbol for segment in segments if segment.chord and segment.end - segment.start > 0.5]


def write_wav(path, samples):
    with wave.open(str(path), "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes((samples * 32767).astype("<i2").tobytes())
    return path


@pytest.fixture(scope="session")
def tones():
    """C, Am, F and G for two seconds each, as decaying harmonics struck every half second."""
    time = np.arange(RATE // 2) / RATE
    strokes = []
    for pitches in VOICINGS:
        partials = [(440 * 2 ** ((pitch - 69) / 12) * n, 0.6**n) for pitch in pitches for n in range(1, 6)]
        stroke = sum(gain * np.sin(2 * np.pi * hertz * time) for hertz, gain in partials)
        strokes += [stroke * np.exp(-3 * time) * np.minimum(1, 100 * time[::-1])] * 4
    return (np.concatenate(strokes) / 8).astype(np.float32)


@pytest.fixture(scope="session")
def recording(tones, tmp_path_factory):
    return write_wav(tmp_path_factory.mktemp("release") / "take.wav", tones)


@pytest.fixture(scope="session")
def midi_file(tmp_path_factory):
    track = mido.MidiTrack()
    for pitches in VOICINGS * 2:
        track += [mido.Message("note_on", note=pitch, velocity=90) for pitch in pitches]
        track += [mido.Message("note_off", note=pitch, time=1920 * (pitch == pitches[0])) for pitch in pitches]
    path = tmp_path_factory.mktemp("release") / "take.mid"
    mido.MidiFile(tracks=[track]).save(path)
    return path
