"""Measuring a frame model and a mixer. Accuracies are in percent."""

from typing import Any

import numpy as np
import pandas as pd
from scipy.special import log_softmax

from ..common import Params
from . import CHORDS
from .corpus import Corpus
from .folds import CrossValidation
from .mixers import mixers, most_common
from .models import Setup


class Experiment:
    def __init__(self, models: dict[Setup, Any], params: Params) -> None:
        self.single, self.changing = Corpus.load("single"), Corpus.load("changing")
        self.mixers = mixers(len(CHORDS), params["hmm"]["stay"])
        self.folds = {features: CrossValidation(self.single, features, params) for features in ("chroma", "crp")}
        self._models, self._params = models, params
        self._scored: dict[tuple[Setup, bool], tuple[pd.DataFrame, np.ndarray]] = {}

    def frame_accuracy(self, setup: Setup, test: bool = True) -> float:
        frames = self.single.frames
        rows = (setup.test_frames(frames, self._params) == test) & setup.counted_frames(frames)
        guesses = self._models[setup].predict(self.single.features[setup.features][rows].astype(float))
        return float(100 * np.mean(guesses == setup.targets(frames)[rows]))

    def _paths(self, setup: Setup, mixer: str, changing: bool) -> pd.DataFrame:
        """The counted test frames, with the mixer's `estimate` for each."""
        if (setup, changing) not in self._scored:
            corpus = self.changing if changing else self.single
            rows = setup.counted_frames(corpus.frames) & (changing or setup.test_frames(corpus.frames, self._params))
            raw = self._models[setup].decision_function(corpus.features[setup.features][rows].astype(float))
            self._scored[setup, changing] = corpus.frames[rows], log_softmax(raw, axis=1)
        frames, scores = self._scored[setup, changing]
        files = np.split(scores, np.flatnonzero(np.diff(frames["source"])) + 1)
        return frames.assign(estimate=np.concatenate([self.mixers[mixer](file) for file in files]))

    def files(self, setup: Setup, mixer: str = "hmm") -> pd.DataFrame:
        """A row for each test file. Its answer is its path's commonest chord; with no counted frame it is wrong."""
        frames = self.single.frames
        files = frames[setup.test_frames(frames, self._params)].groupby("source").first()
        answers = self._paths(setup, mixer, False).groupby("source")["estimate"].agg(most_common)
        return files.assign(estimate=answers.reindex(files.index, fill_value=-1)).eval(
            "right = 100 * (estimate == label)"
        )

    def file_accuracy(self, setup: Setup, mixer: str = "hmm", instrument: str = "all") -> float:
        files = self.files(setup, mixer)
        return float(files["right"][(files["instrument"] == instrument) | (instrument == "all")].mean())

    def on_changes(self, setup: Setup, mixer: str) -> dict[str, float]:
        """On files whose chords change: frames right, and estimated segments for each true one."""
        paths = self._paths(setup, mixer, True)
        starts = paths.groupby("source")[["estimate", "label"]].diff().ne(0).sum()
        right = 100 * (paths["estimate"] == paths["label"]).mean()
        return {"changing_frames": right, "segments_per_chord": starts["estimate"] / starts["label"]}
