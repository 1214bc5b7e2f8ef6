"""One shard of MIDI files to spectra: each song's stems, its frame labels, and drums and noises to mix in.

Stems stay apart so that training can balance them afresh each time. Spectra are stored as one byte a bin.
"""

import io
import threading
import zipfile
import zlib
from dataclasses import dataclass
from functools import cache

import numpy as np
import soxr
import symusic
from numpy.random import Generator

from chordsmith.audio import Floats
from chordsmith.audio.framing import samples_to_features
from chordsmith.audio.spectrum import shift
from chordsmith.theory.key import Key
from chordsmith.theory.parsing import parse_chord

from ...synth import Synth
from .. import NO_CHORD, QUALITY_NAMES
from .sound import FRONT_END, RATE, effects, unpitched
from .sound.voice import sing

STEMS = ("harmony", "bass", "lead")

#: The magnitude for each stored byte: steps of 0.4 dB, and 0 for silence.
MAGNITUDES = np.r_[0, 10 ** ((np.arange(1, 256) - 205) * 0.02)].astype(np.float32)

_SYNTHS_IN_USE = threading.Lock()  # a Dask worker runs shards on several threads


@dataclass(frozen=True)
class Shard:
    name: str
    archive: bytes
    soundfonts: dict[str, float]
    seconds: float


@cache
def _synth(soundfont: str, rate: int) -> Synth:
    return Synth(soundfont, rate)


def _any_synth(rng: Generator, soundfonts: dict[str, float], rate: int = RATE) -> Synth:
    weights = np.array(list(soundfonts.values()))
    return _synth(str(rng.choice(list(soundfonts), p=weights / weights.sum())), rate)


def pack(spectrum: Floats) -> np.ndarray:
    return np.asarray(np.clip(np.round(50 * np.log10(spectrum + 1e-9)) + 205, 0, 255), np.uint8)


def _spectrum(samples: Floats, cents: float = 0) -> np.ndarray:
    """As at inference: the front end, then the shift that undoes the tuning."""
    return pack(shift(samples_to_features(FRONT_END, [effects.unit(samples)]), -cents))


def _play(rng: Generator, track: symusic.types.Track, shard: Shard, cents: float) -> Floats:
    notes = [(note.time / 1000, note.end / 1000, note.pitch, note.velocity) for note in track.notes]
    sound, length = track.name.split("/")[1], round(shard.seconds * RATE)
    if sound == "voice":
        return effects.unit(sing(rng, notes, length, cents))
    if track.name == "lead/amp" and rng.random() < 0.5:  # a guitarist bends strings as a singer slides
        return effects.overdrive(rng, sing(rng, notes, length, cents))
    # Playing other keys, bent back to pitch, reaches other samples and moves the instrument's resonances.
    offset = int(rng.integers(-3, 4))
    top = max((pitch for _, _, pitch, _ in notes), default=0)
    offset -= max(0, top - 96) if top > 100 else 0
    synth = _any_synth(rng, shard.soundfonts, RATE * (2 if top > 90 else 1))  # high notes would alias
    moved = [(start, end, max(0, pitch + offset), velocity) for start, end, pitch, velocity in notes]
    groups = 2 if track.name.startswith("harmony") and rng.random() < 0.4 else 1  # strings tuned unlike each other
    samples = np.sum(
        [
            synth.play(
                [note for note in moved if note[2] // 5 % groups == group],
                track.program,
                shard.seconds,
                cents=cents + rng.normal(0, 4 * groups) - 100 * offset,
            )
            for group in range(groups)
        ],
        axis=0,
    )
    if synth.sample_rate != RATE:
        samples = soxr.resample(samples, synth.sample_rate, RATE)
    if sound in ("piano", "keys", "acoustic", "nylon", "upright") and rng.random() < 0.6:
        knocks = effects.thump(rng, [note[0] for note in notes], length)
        samples = effects.unit(samples) + knocks * effects.log_uniform(rng, 0.05, 0.8)
    if sound == "amp":
        samples = effects.overdrive(rng, samples)
    if rng.random() < (0.5 if sound in ("strings", "organ", "pad") else 0.12):
        samples = effects.chorus(rng, samples)
    return effects.unit(samples)


def _labels(score: symusic.types.Score, frames: int) -> dict[str, np.ndarray]:
    times = np.arange(frames) * FRONT_END.hop / RATE * 1000
    chord, bass = np.full(frames, NO_CHORD, np.int16), np.zeros(frames, np.int8)
    key, drums = -1, False
    for marker in score.markers:
        if marker.text.startswith("key="):
            found = Key.parse(marker.text.removeprefix("key="))
            key = 2 * found.tonic + found.minor
        elif marker.text == "drums":
            drums = True
        elif label := parse_chord(marker.text):
            chord[times >= marker.time] = label.root * len(QUALITY_NAMES) + QUALITY_NAMES.index(label.quality)
            bass[times >= marker.time] = label.bass
        else:
            chord[times >= marker.time] = NO_CHORD
    return {"chord": chord, "bass": bass, "key": np.array(key), "has_drums": np.array(drums)}


def _song(rng: Generator, midi: bytes, shard: Shard) -> dict[str, np.ndarray]:
    score = symusic.Score.from_midi(midi)
    cents = float(np.clip(rng.normal(0, 15), -50, 50))
    spectra = {}
    for stem in STEMS:
        parts = [_play(rng, track, shard, cents) for track in score.tracks if track.name.startswith(stem)]
        if parts:
            samples = parts[0] + sum(part * effects.log_uniform(rng, 0.3, 1.1) for part in parts[1:])
            if rng.random() < (0.3 if stem == "bass" else 0.75):
                samples = effects.reverberate(rng, samples)
            spectra[stem] = _spectrum(samples, cents)
    stems = np.stack([spectra.get(stem, np.zeros_like(spectra["harmony"])) for stem in STEMS])
    return {"stems": stems} | _labels(score, stems.shape[1])


def _background(rng: Generator, make: unpitched.Maker, shard: Shard) -> np.ndarray:
    samples = make(rng, _any_synth(rng, shard.soundfonts), round(shard.seconds * RATE))
    return _spectrum(effects.reverberate(rng, samples) if rng.random() < 0.6 else samples)


def render(shard: Shard) -> tuple[str, bytes]:
    """The shard's name and its arrays as an .npz file."""
    rng = np.random.default_rng(zlib.crc32(shard.archive))
    with _SYNTHS_IN_USE, zipfile.ZipFile(io.BytesIO(shard.archive)) as archive:
        songs = [_song(rng, archive.read(name), shard) for name in archive.namelist()]
        arrays = {name: np.stack([song[name] for song in songs]) for name in songs[0]}
        for name, makers, share in (("drums", (unpitched.drums,), 12), ("noises", unpitched.NOISES, 5)):
            chosen = rng.integers(len(makers), size=1 + len(songs) // share)
            arrays[name] = np.stack([_background(rng, makers[index], shard) for index in chosen])
    packed = io.BytesIO()
    np.savez(packed, allow_pickle=False, **arrays)
    return shard.name, packed.getvalue()
