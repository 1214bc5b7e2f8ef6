"""Instruments made from harmonics chosen at random, so that no network can learn every timbre by heart."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from chordsmith.audio import Floats
from chordsmith.audio.framing import frequency

from . import RATE, PlayedNote
from .effects import log_uniform

_TABLE = 2048
_HARMONICS = np.arange(1, 97)
_LONGEST = 6 * RATE


class Timbre(NamedTuple):
    """The tone starts with the harmonics `bright`, and over `mellowing` seconds loses those above `cutoff` Hz."""

    bright: np.ndarray
    cutoff: float
    mellowing: float
    attack: float
    decay: float
    release: float
    unevenness: float = 0  # dB by which a harmonic differs from one pitch to the next
    unison: float = 0  # cents to a second oscillator


def wire(rng: Generator) -> Timbre:
    """A plucked string on a resonant body. Where it is plucked decides which harmonics are missing."""
    comb = np.abs(np.sin(np.pi * _HARMONICS * rng.uniform(0.07, 0.28))) + 0.08
    bright = comb * _HARMONICS ** -rng.uniform(0.7, 1.7)
    cutoff, mellowing = log_uniform(rng, 400, 2000), log_uniform(rng, 0.15, 1)
    return Timbre(bright, cutoff, mellowing, 0.003, log_uniform(rng, 0.5, 2.5), 0.04, rng.uniform(2, 7))


def buzz(rng: Generator) -> Timbre:
    """A string that rattles on its bridge or frets. Its fifth or seventh harmonic may be louder than its root."""
    timbre = wire(rng)
    bright = timbre.bright * _HARMONICS**0.4
    bright[[4, 6, 13]] *= rng.uniform(1, 5, 3)
    return timbre._replace(bright=bright, cutoff=3 * timbre.cutoff, decay=2 * timbre.decay)


def _pulse(width: float) -> np.ndarray:
    return np.asarray(np.abs(np.sin(np.pi * _HARMONICS * width)) / _HARMONICS)


def synth(rng: Generator) -> Timbre:
    bright = 1 / _HARMONICS if rng.random() < 0.65 else _pulse(rng.uniform(0.1, 0.5))
    cutoff, mellowing = log_uniform(rng, 500, 6000), log_uniform(rng, 0.05, 1)
    attack, decay, release = log_uniform(rng, 0.002, 0.08), log_uniform(rng, 0.3, 20), log_uniform(rng, 0.02, 0.2)
    return Timbre(bright, cutoff, mellowing, attack, decay, release, unison=rng.choice((0, 8, 16, 28)))


def chip(rng: Generator) -> Timbre:
    triangle = _HARMONICS % 2 / _HARMONICS**2
    bright = triangle if rng.random() < 0.25 else _pulse(rng.choice((0.125, 0.25, 0.5)))
    return Timbre(bright, RATE, 1, 0.001, log_uniform(rng, 0.3, 10), 0.005)


def sub(rng: Generator) -> Timbre:
    """A synthesizer's bass, from nearly a sine to a filtered sawtooth."""
    cutoff, mellowing = log_uniform(rng, 80, 800), log_uniform(rng, 0.02, 0.3)
    return Timbre(_HARMONICS ** -rng.uniform(1, 3), cutoff, mellowing, 0.004, log_uniform(rng, 0.4, 8), 0.02)


TIMBRES: dict[str, Callable[[Generator], Timbre]] = {make.__name__: make for make in (wire, buzz, synth, chip, sub)}


def _tone(rng: Generator, timbre: Timbre, hertz: float, length: int) -> Floats:
    gains = timbre.bright * 10 ** (rng.normal(0, timbre.unevenness, len(_HARMONICS)) / 20)
    gains = gains * (hertz * _HARMONICS < 0.48 * RATE) * np.exp(2j * np.pi * rng.random(len(gains)))
    mellow = gains / (1 + (hertz * _HARMONICS / timbre.cutoff) ** 2)
    first, last = (np.fft.irfft(np.r_[0, g], _TABLE).astype(np.float32) for g in (gains, mellow))
    clock = np.arange(length)
    time = clock.astype(np.float32) / RATE
    tone = np.zeros(length, np.float32)
    for cents in {timbre.unison / 2, -timbre.unison / 2}:
        phase = (clock * (hertz * 2 ** (cents / 1200) * _TABLE / RATE)).astype(np.int64) & (_TABLE - 1)
        tone += last[phase] + (first - last)[phase] * np.exp(-time / timbre.mellowing)
    return np.asarray(tone * np.exp(-time / timbre.decay) * np.minimum(1, time / timbre.attack), np.float32)


def play(rng: Generator, timbre: Timbre, notes: Sequence[PlayedNote], length: int, cents: float) -> Floats:
    tail = np.linspace(1, 0, int(2 * timbre.release * RATE), dtype=np.float32) ** 2

    @cache
    def tone(pitch: int) -> Floats:
        longest = max(end - start for start, end, other, _ in notes if other == pitch)
        hertz = float(frequency(np.array(pitch + (cents + rng.normal(0, timbre.unevenness)) / 100)))
        return _tone(rng, timbre, hertz, min(int(longest * RATE), _LONGEST) + len(tail))

    out = np.zeros(length, np.float32)
    for start, end, pitch, velocity in notes:
        sound = tone(pitch)[: int((end - start) * RATE) + len(tail)] * np.float32((velocity / 100) ** 2)
        sound[-len(tail) :] *= tail
        room = out[int(start * RATE) :][: len(sound)]
        room += sound[: len(room)]
    return out
