"""Labels for real recordings: what our own networks agree on, smoothed as in a transcription."""

import numpy as np

from chordsmith.audio import Floats
from chordsmith.audio.model import Model, Scores
from chordsmith.audio.recognise import features_to_scores
from chordsmith.audio.segments import scores_to_path
from chordsmith.viterbi import runs

from .. import IGNORED, NO_CHORD, TRIADS
from ..corpus.shards import Arrays


def _favourite(probabilities: Floats, sure: float) -> int:
    means = probabilities.mean(axis=0)
    return int(means.argmax()) if means.max() >= sure else IGNORED


def shared_scores(teachers: list[Model], spectra: list[Floats]) -> Scores:
    """The mean opinion of the teachers, each of which hears the spectrum of its own front end."""
    opinions = [features_to_scores(teacher, spectrum) for teacher, spectrum in zip(teachers, spectra, strict=True)]
    return {name: np.mean([scores[name] for scores in opinions], axis=0) for name in opinions[0]}


def sure_labels(model: Model, scores: Scores, sure: float) -> Arrays:
    """The `chord`, `bass` and `key` of each frame, as `model` decodes them.

    A segment is left unlabelled unless its triad has a mean probability of `sure`, and the chord has that share of the
    triad's. Calling a doubtful seventh a triad, as a transcription does, would teach the student to miss sevenths.
    """
    path, triads = scores_to_path(model, scores), np.array(TRIADS)
    labels = {name: np.full(len(path), IGNORED, np.int16) for name in ("chord", "bass", "key")}
    for first, last in runs(path):
        chord, means = path[first], scores["chords"][first:last].mean(axis=0)
        triad = means[triads == triads[chord]].sum()
        if triad < sure or means[chord] < sure * triad:
            continue
        labels["chord"][first:last] = chord
        if chord != NO_CHORD:
            for name in ("bass", "key"):
                labels[name][first:last] = _favourite(scores[name][first:last], sure)
    return labels
