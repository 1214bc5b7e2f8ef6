"""The rhythm network's front end: magnitudes in 64 bands, from short windows, 50 times a second."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from . import Floats
from .framing import frequency, hann, magnitudes

_LOW_BINS = range(2, 17)  # below middle C, one FFT bin is wider than a semitone
_SEMITONES = range(60, 96)  # where a new note shows as a new band
_HIGH_PITCHES = np.linspace(96, 119, 14)  # the last is only the upper edge


@dataclass(frozen=True)
class Bands:
    sample_rate: int = 16000
    window: int = 1024
    hop: int = 320

    @cached_property
    def taper(self) -> Floats:
        return hann(self.window)

    @cached_property
    def weights(self) -> Floats:
        """[FFT bins, 64]: triangles that reach from one band's centre to the next."""
        pitched = frequency(np.r_[_SEMITONES, _HIGH_PITCHES]) * self.window / self.sample_rate
        centres = np.r_[_LOW_BINS[0] - 1, _LOW_BINS, np.maximum(pitched, _LOW_BINS[-1] + 1)]
        bins = np.arange(self.window // 2 + 1)
        triangles = np.array([np.interp(bins, centres[n : n + 3], [0, 1, 0]) for n in range(len(centres) - 2)])
        return np.ascontiguousarray((triangles / np.sqrt(triangles.sum(axis=1, keepdims=True))).T, np.float32)

    def transform(self, windows: Floats) -> Floats:
        return np.asarray(magnitudes(windows, self.taper) @ self.weights)
