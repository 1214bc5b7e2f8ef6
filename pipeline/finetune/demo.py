"""Makes a folder to try fine-tuning on: songs on a bell-like instrument that no model here has heard.

Usage: python -m pipeline.finetune.demo FOLDER
"""

import argparse
from pathlib import Path
from random import Random

import numpy as np
import soundfile

from chordsmith.audio.framing import frequency
from chordsmith.theory.chord import Chord

from ..common import write_text
from ..network.corpus.music.songs import arrange
from ..network.corpus.sound import RATE

SECONDS = 20
_PARTIALS = ((1, 0.7), (1.19, 0.8), (1.5, 0.5), (2, 0.6), (2.67, 0.5))  # a church bell's, with its minor third


def write_song(path: Path, seed: int) -> None:
    song, samples = arrange(Random(seed), "solo_piano", SECONDS), np.zeros((SECONDS + 2) * RATE)
    for note in song.parts[0].notes:
        time = np.arange(int(min(note.length + 0.1, 2) * RATE)) / RATE
        hertz = frequency(np.array(note.pitch))
        tone = sum(gain * np.sin(2 * np.pi * ratio * hertz * time) for ratio, gain in _PARTIALS) * np.exp(-2 * time)
        if note.start < SECONDS:
            samples[int(note.start * RATE) :][: len(tone)] += tone * np.minimum(1, 50 * time[::-1])
    soundfile.write(path, 0.5 * samples[: SECONDS * RATE] / np.abs(samples).max(), RATE)
    rows = [(s.start, min(s.end, SECONDS), Chord.of(s.root, s.quality).symbol) for s in song.spans if s.start < SECONDS]
    write_text(path.with_suffix(".lab"), "".join(f"{start:.3f} {end:.3f} {name}\n" for start, end, name in rows))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    parser.add_argument("--songs", type=int, default=30)
    options = parser.parse_args()
    if any(options.folder.glob("*")):
        parser.exit(1, f"error: {options.folder}: is not empty\n")
    options.folder.mkdir(parents=True, exist_ok=True)
    for seed in range(options.songs):
        write_song(options.folder / f"bells{seed:02}.flac", seed)


if __name__ == "__main__":
    main()
