"""The short song that the page opens with, played by the arranger's band.

Usage: python -m pipeline.demo_song FILE.mp3
"""

import argparse
from pathlib import Path
from random import Random

import numpy as np

from chordsmith.audio import Floats
from chordsmith.files import write_atomically
from chordsmith.theory.key import Key
from chordsmith.theory.meter import Meter
from chordsmith.theory.parsing import parse_chord

from .network.corpus.music.comping import comp
from .network.corpus.music.drumming import drum_part
from .network.corpus.music.lines import bass_line
from .network.corpus.music.score import Chart, Note, Span
from .network.corpus.music.voicings import voicer
from .samples import RATE, to_mp3
from .synth import DRUM_BANK, Synth

VERSE, CHORUS = "G | D | Em | C | G | D | C | D", "C | D | G | Em | Am | D | G C | G"
_TEMPO, _RING = 108, 1.5  # seconds after the last bar
_GUITAR, _PIANO, _BASS = 25, 0, 33  # General MIDI programs


def demo_chart(form: str) -> Chart:
    spans = []
    for number, bar in enumerate(form.split("|")):
        chords = list(filter(None, map(parse_chord, bar.split())))
        length = 4 / len(chords)
        spans += [
            Span(4 * number + n * length, length, c.root, c.quality, c.bass, Key(1)) for n, c in enumerate(chords)
        ]
    return Chart(Meter(4, 4), 60 / _TEMPO, spans)


def play(chart: Chart, rng: Random, rate: int = RATE) -> Floats:
    synth, seconds = Synth("FluidR3_GM.sf2", rate), chart.end * chart.quarter + _RING

    def part(notes: list[Note], program: int, level: float, bank: int = 0) -> Floats:
        timed = [
            (
                max(0, n.start) * chart.quarter,
                (n.start + n.length) * chart.quarter,
                n.pitch,
                min(127, round(n.velocity)),
            )
            for n in notes
        ]
        samples = synth.play(timed, program, seconds, bank)
        return np.asarray(level * samples / samples.std())

    mix = (
        part(comp(rng, chart, "strum", voicer(rng, "strummed", False, True), True, False), _GUITAR, 1.0)
        + part(comp(rng, chart, "block", voicer(rng, "close", False, True), False, False), _PIANO, 0.7)
        + part(bass_line(rng, chart, "roots"), _BASS, 0.8)
        + part(drum_part(rng, chart, "backbeat"), 0, 0.6, DRUM_BANK)
    )
    return np.asarray(0.85 * mix / np.abs(mix).max(), np.float32)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file", type=Path)
    samples = play(demo_chart("|".join([VERSE, CHORUS, CHORUS])), Random(0))
    write_atomically(parser.parse_args().file, to_mp3(samples, bit_rate=48_000))


if __name__ == "__main__":
    main()
