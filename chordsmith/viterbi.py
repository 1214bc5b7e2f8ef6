"""The best path through chord scores, where every change costs the same whatever the two chords are."""

from collections.abc import Iterator

import numpy as np


def best_path(scores: np.ndarray, penalties: np.ndarray) -> np.ndarray:
    """Viterbi in O(T K): `scores` is [T, K] in log units, and `penalties[t]` is the cost of a change into t."""
    total = scores[0].astype(np.float64)
    stayed = np.ones(scores.shape, bool)
    leaders = [0] * len(scores)
    for time, penalty in enumerate(penalties[1:].tolist(), 1):
        leader = leaders[time] = int(total.argmax())
        floor = total[leader] - penalty
        np.greater_equal(total, floor, out=stayed[time])
        np.maximum(total, floor, out=total)
        total += scores[time]
    path, state = np.empty(len(scores), np.intp), int(total.argmax())
    for time in range(len(scores) - 1, -1, -1):
        path[time] = state
        if not stayed[time, state]:
            state = leaders[time]
    return path


def runs(path: np.ndarray) -> Iterator[tuple[int, int]]:
    """The [start, end) of each stretch of equal values."""
    edges = [0, *(np.flatnonzero(path[1:] != path[:-1]) + 1).tolist(), len(path)]
    return zip(edges, edges[1:], strict=False)
