"""Examples for self-training: passages of real recordings among the synthetic ones, made harder than they were."""

from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy.ndimage import uniform_filter1d

from chordsmith.audio import Floats
from chordsmith.audio.spectrum import PER_SEMITONE

from .. import IGNORED, NO_CHORD, QUALITY_NAMES, TRIADS
from ..corpus.mixing import passage
from ..corpus.shards import Arrays
from .mixing import ChordMixer, Example

_PASSAGE = 160  # frames, over which the two shares below are counted
_LEAST_MUSIC = 0.4  # the share of a passage that must have a chord, for it to be an example
_LEAST_NOISE = 0.99  # the share that must have none, for it to be mixed into others
_MOST_SEMITONES = 3
_MOST_SPEED = 0.2  # as a logarithm
_STEM_DB = 9  # the power of a frame of any stored sound, on average
_NEARBY = 300  # frames within which a recording is likely still in the same key


def load_recordings(spectra: Path, labels: Path, front_end: str) -> Arrays:
    """Every labelled package end to end: the `spectrum` of one front end, and its `chord`, `bass` and `key`."""
    packages = []
    for path in sorted(labels.glob("*.npz")):
        with np.load(path) as labelled, np.load(spectra / path.name) as heard:
            packages.append({**labelled, "spectrum": heard[front_end]})
    return {name: np.concatenate([package[name] for package in packages]) for name in packages[0]}


def _moved(packed: np.ndarray, semitones: int) -> np.ndarray:
    """A stored spectrum at another pitch. The edge that it leaves repeats."""
    bins = np.arange(packed.shape[1]) - PER_SEMITONE * semitones
    return packed.take(bins, axis=1, mode="clip")


def transposed(example: Example, semitones: int) -> Example:
    def turn(labels: np.ndarray, each_root: int) -> np.ndarray:
        pitched = (labels >= 0) & (labels < 12 * each_root)
        return np.where(pitched, (labels + each_root * semitones) % (12 * each_root), labels).astype(np.int64)

    spectrum, chord, bass, key = example
    return Example(_moved(spectrum, semitones), turn(chord, len(QUALITY_NAMES)), turn(bass, 1), turn(key, 2))


def _scale(keys: np.ndarray) -> int | None:
    """The tonic of the major scale that the commonest of these keys uses."""
    if keys.max() == IGNORED:
        return None
    tonic, minor = divmod(int(np.bincount(keys[keys != IGNORED]).argmax()), 2)
    return (tonic + 3 * minor) % 12


@dataclass
class RecordedMixer(ChordMixer):
    """The teachers heard each recording clean. The student must find the same chords under more sound."""

    recordings: Arrays

    def _middles(self, wanted: np.ndarray, share: float) -> np.ndarray:
        return np.flatnonzero(uniform_filter1d(wanted.astype(float), _PASSAGE) >= share)

    @cached_property
    def _musical(self) -> np.ndarray:
        return self._middles(~np.isin(self.recordings["chord"], (IGNORED, NO_CHORD)), _LEAST_MUSIC)

    @cached_property
    def _coloured(self) -> np.ndarray:
        """Those with a chord other than a plain triad. They are few, so they are drawn more often."""
        chords = self.recordings["chord"][self._musical]
        rare = self._musical[~np.isin(chords, (IGNORED, *TRIADS))]
        return rare if len(rare) else self._musical

    @cached_property
    def _chordless(self) -> np.ndarray:
        return self._middles(self.recordings["chord"] == NO_CHORD, _LEAST_NOISE)

    def _around(self, rng: Generator, middle: int, frames: int) -> Example:
        """A passage at a new speed, with its spectrum still packed."""
        steps = (np.arange(frames) - frames / 2) * np.exp(rng.uniform(-_MOST_SPEED, _MOST_SPEED))
        rows = middle + steps.round().astype(int)
        return Example(*(self.recordings[name].take(rows, axis=0, mode="wrap") for name in Example._fields))

    def noise(self, rng: Generator, frames: int, decibels: float) -> Floats:
        if not len(self._chordless) or rng.random() >= self.mix["recorded_noise"]:
            return super().noise(rng, frames, decibels)
        return self.layer(rng, self._around(rng, rng.choice(self._chordless), frames).spectrum, decibels)

    def _singer(self, rng: Generator, scale: int | None, frames: int) -> np.ndarray | None:
        """Few of the recordings have a voice, so they borrow a synthetic song's melody, moved into their scale."""
        song, crop = self.any_song(rng), passage(rng, self.song_frames, frames)
        own_scale = _scale(song.labels["key"][crop])
        if "lead" not in song.stems or scale is None or own_scale is None:
            return None
        return _moved(song.stems["lead"][crop], (scale - own_scale + 6) % 12 - 6)

    def _music(self, rng: Generator, frames: int) -> Example:
        mix = self.mix
        if not len(self._musical) or rng.random() >= mix["recorded"]:
            return super()._music(rng, frames)
        middle = rng.choice(self._coloured if rng.random() < mix["recorded_colours"] else self._musical)
        semitones = int(rng.integers(-_MOST_SEMITONES, _MOST_SEMITONES + 1))
        heard = transposed(self._around(rng, middle, frames), semitones)
        power, has_chord = self.layer(rng, heard.spectrum, 0), (heard.chord != NO_CHORD)[:, None]
        level = 10 * np.log10(np.mean(power.sum(axis=1)) + 1e-9) - _STEM_DB
        if rng.random() < mix["overdub"]:
            elsewhere = self._around(rng, middle + rng.integers(-_NEARBY, _NEARBY), frames).spectrum
            power += self.layer(rng, _moved(elsewhere, semitones), level + rng.uniform(-20, -8)) * has_chord
        if rng.random() < mix["overdub"] and (melody := self._singer(rng, _scale(heard.key), frames)) is not None:
            power += self.layer(rng, melody, level + rng.normal(-3, 4)) * has_chord
        if rng.random() < mix["overdub"] and (drums := self.any_song(rng).stems.get("drums")) is not None:
            power += self.layer(rng, drums[passage(rng, self.song_frames, frames)], level + rng.normal(-4, 5))
        if rng.random() < mix["noise"]:
            power += self.noise(rng, frames, level + rng.uniform(-25, 0))
        return heard._replace(spectrum=power)
