"""A source-filter singer. Sampled choirs hold their pitch; people slide, scoop, drift and change vowel."""

from collections.abc import Sequence

import numpy as np
from numpy.random import Generator

from chordsmith.audio import Floats
from chordsmith.audio.framing import frequency

from . import RATE, PlayedNote
from .effects import log_uniform, lowpass, wander, white

_TABLE = 1024


def _vowel(rng: Generator, hertz: float, tilt: float) -> Floats:
    """One period of a tone whose harmonics pass through four random formants."""
    partials = hertz * np.arange(1, min(_TABLE // 2, max(2, int(0.45 * RATE / hertz))))
    gains = (partials / hertz) ** -tilt
    for low, high, width in ((280, 850, 110), (850, 2300, 150), (2300, 3100, 220), (3200, 4000, 300)):
        centre = rng.uniform(low, high)
        gains = gains * centre**2 / np.hypot(centre**2 - partials**2, partials * width * 1.5)
    period = np.fft.irfft(np.r_[0, gains], _TABLE)
    return np.asarray(period / period.std(), np.float32)


def utter(rng: Generator, pitches: np.ndarray, tilt: float, breath: float) -> Floats:
    """One syllable along a pitch curve (a MIDI pitch for each sample), gliding between two vowels."""
    hertz = frequency(pitches.astype(np.float32))
    phase = (np.cumsum(hertz, dtype=float) * (_TABLE / RATE)).astype(np.int64) % _TABLE
    first, second = (_vowel(rng, float(hertz.mean()), tilt)[phase] for _ in range(2))
    clock = np.arange(len(pitches), dtype=np.float32)
    tone = first + (second - first) * (clock / len(clock)) + breath * white(rng, len(clock))
    envelope = np.minimum(1, np.minimum(clock / (RATE * rng.uniform(0.01, 0.07)), clock[::-1] / (RATE * 0.05)))
    return np.asarray(tone * envelope * np.exp(0.25 * wander(rng, len(clock), 5)), np.float32)


def sing(rng: Generator, notes: Sequence[PlayedNote], length: int, cents: float, spoken: bool = False) -> Floats:
    """Sing notes with one singer's habits. A `spoken` line keeps their rhythm, and only roughly their pitch."""
    out = np.zeros(length, np.float32)
    vibrato, rate = rng.choice((0.05, 0.2, 0.45, 0.8)) * rng.uniform(0.6, 1.2), rng.uniform(4.5, 6.8)
    error, glide = rng.uniform(1, 2.5) if spoken else log_uniform(rng, 0.04, 0.5), rng.uniform(0.02, 0.12)
    tilt, breath = rng.uniform(0.3, 1.5), rng.uniform(0.01, 0.2)
    last_end, last_pitch = -1.0, 0
    for start, end, pitch, velocity in notes:
        first = int(start * RATE)
        count = min(int((end - start + 0.03) * RATE), length - first)
        if count < 200:
            continue
        time = np.arange(count, dtype=np.float32) / RATE
        approach = last_pitch - pitch if start - last_end < 0.15 else -rng.exponential(1)
        curve = pitch + cents / 100 + rng.normal(0, error) + 0.6 * error * wander(rng, count, 6)
        curve += np.clip(approach, -5, 5) * np.exp(-time / (glide * rng.uniform(0.4, 1.6)))
        curve += vibrato * np.minimum(1, time / 0.35) * np.sin(2 * np.pi * rate * time)
        if rng.random() < 0.3:
            curve -= rng.exponential(1.5) * np.exp(-time[::-1] / 0.06)
        out[first : first + count] += utter(rng, curve, tilt, breath) * (velocity / 100) ** 2
        if rng.random() < (0.7 if spoken else 0.4):  # a consonant
            hiss = white(rng, min(count, int(RATE * rng.uniform(0.02, 0.1))))
            out[first : first + len(hiss)] += (hiss - lowpass(hiss, 2500)) * rng.uniform(0.1, 0.6)
        last_end, last_pitch = end, pitch
    return out
