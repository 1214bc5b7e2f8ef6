"""Mixers take one file's log probabilities [frames, chords] and return a chord for every frame."""

from collections.abc import Callable

import numpy as np
from hmmlearn.base import BaseHMM

Mixer = Callable[[np.ndarray], np.ndarray]


class _GivenEmissions(BaseHMM):  # type: ignore[misc]
    """With equal priors a frame model's posteriors are its likelihoods, up to a factor that Viterbi ignores."""

    def _compute_log_likelihood(self, log_probabilities: np.ndarray) -> np.ndarray:
        return log_probabilities


def most_common(labels: np.ndarray) -> int:
    return int(np.bincount(labels).argmax())


def hmm(states: int, stay: float) -> Mixer:
    model = _GivenEmissions(states)
    model.startprob_ = np.full(states, 1 / states)
    model.transmat_ = np.where(np.eye(states), stay, (1 - stay) / (states - 1))
    return lambda scores: np.asarray(model.predict(scores))


def mixers(states: int, stay: float) -> dict[str, Mixer]:
    """`hmm` has the paper's uniform transitions, which make Viterbi an argmax at each frame."""
    return {
        "middle_frame": lambda scores: np.full(len(scores), scores[len(scores) // 2].argmax()),
        "max_count": lambda scores: np.full(len(scores), most_common(scores.argmax(axis=1))),
        "independence": lambda scores: np.full(len(scores), scores.sum(axis=0).argmax()),
        "hmm": hmm(states, 1 / states),
        "sticky_hmm": hmm(states, stay),
    }
