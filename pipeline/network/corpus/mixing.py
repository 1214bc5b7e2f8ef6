"""What every network's mixer does to stored stems: choose a passage, and give each layer a level and a colour.

Mixing adds powers, [T, bins], bin by bin.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.random import Generator

from chordsmith.audio import Floats

from ...common import Params
from .shards import LABELS, POWERS, STEMS, Arrays


class StoredSong(NamedTuple):
    """The packed spectra of those stems that a song has, and its labels."""

    stems: Arrays
    labels: Arrays


def _curve(rng: Generator, knots: int, size: int) -> Floats:
    return np.interp(np.linspace(0, knots - 1, size), np.arange(knots), rng.standard_normal(knots)).astype(np.float32)


def gain(decibels: float | np.ndarray) -> Floats:
    """The factor on a power."""
    return np.exp(np.asarray(decibels, np.float32) * np.float32(np.log(10) / 10))


def colour(rng: Generator, size: int, depth: float) -> Floats:
    """A random power response: a broad tone control, and narrow resonances as of a body or a room."""
    return gain(depth * (4.5 * _curve(rng, 7, size) + rng.uniform(0, 4) * _curve(rng, 70, size)))


def passage(rng: Generator, length: int, frames: int) -> slice:
    start = int(rng.integers(length - frames + 1))
    return slice(start, start + frames)


@dataclass
class Mixer:
    """Rendered shards in memory. `mix` holds the chance or the depth of each ingredient."""

    shards: list[Arrays]
    mix: Params

    @property
    def song_frames(self) -> int:
        return self.shards[0]["stems"].shape[2]

    def any_song(self, rng: Generator) -> StoredSong:
        shard = self.shards[rng.integers(len(self.shards))]
        index = rng.integers(len(shard["stems"]))
        stems = {name: shard["stems"][index, n] for n, name in enumerate(STEMS) if shard["present"][index, n]}
        return StoredSong(stems, {name: shard[name][index] for name in LABELS})

    def layer(self, rng: Generator, packed: np.ndarray, decibels: float) -> Floats:
        power = POWERS.take(packed)
        power *= colour(rng, power.shape[1], self.mix["colour"]) * gain(decibels)
        return np.asarray(power)

    def noise(self, rng: Generator, frames: int, decibels: float) -> Floats:
        pool = self.shards[rng.integers(len(self.shards))]["noises"]
        return self.layer(rng, pool[rng.integers(len(pool)), passage(rng, pool.shape[1], frames)], decibels)

    def hiss(self, rng: Generator, shape: tuple[int, ...], decibels: float) -> Floats:
        return np.asarray(colour(rng, shape[1], 1.5) * gain(decibels) * rng.standard_exponential(shape, np.float32))
