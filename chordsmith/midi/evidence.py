"""What the notes say about each slice of a performance."""

from dataclasses import dataclass

import numpy as np

from .performance import Performance
from .slices import Slices

_PEDAL_SHARE = 0.5  # a note that only the pedal holds counts for this much
_RING = 0.4  # quarter notes for which even a staccato note stays in the ear
_GRAZE = 0.25  # a note that covers less of a slice than this, early or late, does not belong to it


@dataclass(frozen=True)
class Evidence:
    """[slices, 12] weights of the notes under the top voice and of the top voice, and each slice's lowest pitch."""

    inner: np.ndarray
    top: np.ndarray
    lowest: np.ndarray  # 128 in a rest


def _coverage(starts: np.ndarray, ends: np.ndarray, pitches: np.ndarray, edges: np.ndarray) -> np.ndarray:
    """[slices, 128]: the share of each slice for which each pitch sounds."""
    places = np.arange(len(edges))
    changes = np.zeros((len(edges) + 1, 128), np.float32)
    for times, sign in ((starts, 1), (ends, -1)):
        whole, part = np.divmod(np.interp(times, edges, places), 1)
        np.add.at(changes, (whole.astype(int), pitches), sign * (1 - part))
        np.add.at(changes, (whole.astype(int) + 1, pitches), sign * part)
    return np.asarray(np.clip(changes.cumsum(axis=0)[:-2], 0, 1))


def gather(performance: Performance, slices: Slices) -> Evidence:
    start, release, end, pitch, _ = performance.notes.T
    pitches = np.clip(pitch, 0, 127).astype(int)
    # A short note rings on, though not past the end of the slice in which it is struck.
    slot = np.minimum(np.searchsorted(slices.edges, start + 0.05), len(slices.edges) - 1)
    release = np.maximum(release, np.minimum(start + _RING, slices.edges[slot]))
    held = _coverage(start, release, pitches, slices.edges)
    sounding = held + _PEDAL_SHARE * (_coverage(start, np.maximum(end, release), pitches, slices.edges) - held)
    sounding[sounding < _GRAZE * sounding.max(axis=1, keepdims=True) + 1e-4] = 0
    present = sounding > 0
    highest = np.arange(128) == 127 - present[:, ::-1].argmax(axis=1)[:, None]

    def folded(roll: np.ndarray) -> np.ndarray:
        return np.asarray(np.pad(roll, ((0, 0), (0, 4))).reshape(-1, 11, 12).sum(axis=1))

    lowest = np.where(present.any(axis=1), present.argmax(axis=1), 128)
    return Evidence(folded(sounding * ~highest), folded(sounding * highest), lowest)
