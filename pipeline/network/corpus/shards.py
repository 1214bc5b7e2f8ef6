"""Rendered songs as they are stored: spectra of one byte a bin, in an .npz file for each shard."""

from pathlib import Path

import numpy as np

from chordsmith.audio import Floats

STEMS = ("harmony", "bass", "lead", "drums")
LABELS = ("chord", "bass", "key", "meter", "beats")

#: The power for each stored byte: steps of 0.4 dB, and 0 for silence.
POWERS = np.r_[0, 10 ** ((np.arange(1, 256) - 205) * 0.04)].astype(np.float32)

#: `stems` [songs, 4, T, bins], `noises` [count, T, bins], `present` [songs, 4], and the labels of scores.read_labels.
Arrays = dict[str, np.ndarray]


def pack(magnitudes: Floats) -> np.ndarray:
    return np.asarray(np.clip(np.round(50 * np.log10(magnitudes + 1e-9)) + 205, 0, 255), np.uint8)


def load_shards(folder: Path, split: str, front_end: str) -> list[Arrays]:
    """The shards of one split, with the spectra of only one front end."""
    shards = []
    for path in sorted(folder.glob(f"{split}-*.npz")):
        with np.load(path) as file:
            shard = {name: file[name] for name in LABELS}
            shard |= {"stems": file[front_end], "noises": file[f"{front_end}_noises"]}
        shards.append(shard | {"present": shard["stems"].max(axis=(2, 3)) > 0})
    return shards
