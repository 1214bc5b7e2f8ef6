"""Training batches: stems, drums and noise mixed in fresh proportions, through a random microphone."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from chordsmith.audio import Floats
from chordsmith.audio.spectrum import shift

from ...common import Params
from .. import IGNORED, NO_CHORD
from .stems import MAGNITUDES

_POWERS = MAGNITUDES**2


class Example(NamedTuple):
    """A spectrum [T, 288] with the chord, bass and key [T] of its frames; a batch adds a first axis."""

    spectrum: Floats
    chord: np.ndarray
    bass: np.ndarray
    key: np.ndarray


def stack(examples: list[Example]) -> Example:
    return Example(*(np.stack(field) for field in zip(*examples, strict=True)))


def _curve(rng: Generator, knots: int, size: int) -> Floats:
    return np.interp(np.linspace(0, knots - 1, size), np.arange(knots), rng.standard_normal(knots)).astype(np.float32)


def _power(decibels: float | np.ndarray) -> Floats:
    return np.exp(np.asarray(decibels, np.float32) * np.float32(0.23026))


def colour(rng: Generator, size: int, depth: float) -> Floats:
    """A random power response: a broad tone control, and narrow resonances as of a body or a room."""
    return _power(depth * (4.5 * _curve(rng, 7, size) + rng.uniform(0, 4) * _curve(rng, 70, size)))


@dataclass
class Corpus:
    """Rendered shards in memory. `mix` holds the chance or the depth of each ingredient."""

    shards: list[dict[str, np.ndarray]]
    mix: Params

    @classmethod
    def load(cls, folder: Path, split: str, mix: Params) -> "Corpus":
        return cls([dict(np.load(path)) for path in sorted(folder.glob(f"{split}-*.npz"))], mix)

    def _layer(self, rng: Generator, packed: np.ndarray, decibels: float) -> Floats:
        power = _POWERS.take(packed)
        power *= colour(rng, power.shape[1], self.mix["colour"]) * _power(decibels)
        return np.asarray(power)

    def _background(self, rng: Generator, kind: str, frames: int, decibels: float) -> Floats:
        pool = self.shards[rng.integers(len(self.shards))][kind]
        start = rng.integers(pool.shape[1] - frames + 1)
        power = self._layer(rng, pool[rng.integers(len(pool)), start : start + frames], decibels)
        return shift(power, rng.uniform(-100, 100))

    def _music(self, rng: Generator, frames: int) -> Example:
        """Power, not yet magnitude."""
        shard = self.shards[rng.integers(len(self.shards))]
        song = rng.integers(len(shard["chord"]))
        start = rng.integers(shard["chord"].shape[1] - frames + 1)
        crop = slice(start, start + frames)
        harmony, bass, lead = shard["stems"][song, :, crop]
        chord = shard["chord"][song, crop].astype(np.int64)
        power = self._layer(rng, harmony, 0)
        tonal = power.sum(axis=1)
        if bass.any() and rng.random() < 0.25:  # a mix of bass, drums and voice, with the chords far behind
            power *= _power(rng.uniform(-12, -3))
        if bass.any():
            power += self._layer(rng, bass, rng.normal(1, 5.5))
        if lead.any() and rng.random() < self.mix["lead"]:
            power += self._layer(rng, lead, rng.normal(self.mix["lead_db"], 4.5))
        if rng.random() < self.mix["clutter"]:
            # Other bars of the same song: notes in the key but not in the chord, like a busy mix's inner parts.
            elsewhere = rng.integers(shard["chord"].shape[1] - frames + 1) + rng.integers(20, 100)
            rows = (elsewhere + np.arange(frames)) % shard["chord"].shape[1]
            stem, decibels = (
                (2, rng.uniform(-12, 0)) if lead.any() and rng.random() < 0.5 else (0, rng.uniform(-20, -7))
            )
            decibels -= 0 if bass.any() or lead.any() else 10  # alone, only strings that ring in sympathy
            power += self._layer(rng, shard["stems"][song, stem, rows], decibels) * (chord != NO_CHORD)[:, None]
        if shard["has_drums"][song] and rng.random() < self.mix["drums"]:
            power += self._background(rng, "drums", frames, rng.normal(-1, 5.5))
        noise = np.zeros_like(power)
        if rng.random() < self.mix["noise"]:
            noise = self._background(rng, "noises", frames, rng.uniform(-40, -6))
            power += noise
        if shard["key"][song] < 0:  # in a drill, a chord that has died away is neither chord nor silence
            chord[(chord != NO_CHORD) & (tonal < 1e-5 + 0.05 * noise.sum(axis=1))] = IGNORED
        # The ring after a release is no fault in either answer.
        released = np.flatnonzero((chord[1:] == NO_CHORD) & (chord[:-1] != NO_CHORD))
        for frame in released:
            tail = chord[frame + 1 : frame + 4]
            tail[tail == NO_CHORD] = IGNORED
        silent = (chord == NO_CHORD) | (chord == IGNORED)
        key = np.where(silent | (shard["key"][song] < 0), IGNORED, shard["key"][song])
        return Example(power, chord, np.where(silent, IGNORED, shard["bass"][song, crop].astype(np.int64)), key)

    def _no_chord(self, rng: Generator, frames: int) -> Example:
        power = self._background(rng, "drums" if rng.random() < 0.15 else "noises", frames, 0)
        if rng.random() < 0.4:
            power += self._background(rng, "noises", frames, rng.uniform(-30, 0))
        if rng.random() < 0.04:
            power *= 0
        return Example(power, np.full(frames, NO_CHORD), np.full(frames, IGNORED), np.full(frames, IGNORED))

    def example(self, rng: Generator, frames: int) -> Example:
        made = (self._no_chord if rng.random() < self.mix["no_chord"] else self._music)(rng, frames)
        power, bins = made.spectrum, np.arange(made.spectrum.shape[1], dtype=np.float32)
        if rng.random() < self.mix["noise"] * 2:  # hiss and rumble
            floor = colour(rng, len(bins), 1.5) * _power(rng.uniform(-70, -28))
            power += floor * rng.standard_exponential(power.shape, np.float32)
        if rng.random() < 0.35 * self.mix["colour"]:  # a small microphone
            power *= _power(np.minimum(0, bins - rng.uniform(10, 110)) * rng.uniform(0.15, 0.6))
        if rng.random() < 0.25 * self.mix["colour"]:  # a low sample rate, a codec or a dull tape
            power *= _power(np.maximum(-70, np.minimum(0, rng.uniform(225, 288) - bins) * rng.uniform(0.3, 6)))
        cents = np.clip(rng.normal(0, self.mix["detune_cents"]), -45, 45)
        return made._replace(spectrum=shift(np.sqrt(power), cents))

    def batch(self, rng: Generator, size: int, frames: int) -> Example:
        return stack([self.example(rng, frames) for _ in range(size)])
