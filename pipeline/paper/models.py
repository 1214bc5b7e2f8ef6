"""Stage: fit every frame model that the tables need."""

from collections.abc import Callable
from itertools import product
from typing import Any, NamedTuple

import joblib
import numpy as np
import pandas as pd
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from ..common import Params, load_params, progress
from . import CHORDS, DATA
from .corpus import Corpus

FEATURES = ("mfcc", "chroma", "crp")

#: Each answers `decision_function`, whose softmax serves as its probabilities.
FRAME_MODELS: dict[str, Callable[[Params], Any]] = {
    "gda": lambda params: LinearDiscriminantAnalysis(priors=np.full(len(CHORDS), 1 / len(CHORDS))),
    "softmax": lambda params: LogisticRegression(C=params["softmax"]["C"], max_iter=1000),
    "svm": lambda params: SVC(gamma=params["svm"]["gamma"], C=params["svm"]["C"], break_ties=True),
}


class Setup(NamedTuple):
    """One fit. `split` is by `voicing` or by `frame`; a `binary` model tells only major from minor."""

    features: str
    model: str
    instrument: str = "all"
    split: str = "voicing"
    gated: bool = True
    binary: bool = False
    frames: int | None = None  # counts only this many at the start of each file

    def test_frames(self, frames: pd.DataFrame, params: Params) -> np.ndarray:
        if self.split == "voicing":
            return np.asarray(frames["test"])
        return np.asarray(
            np.random.default_rng(params["split"]["seed"]).random(len(frames)) < params["split"]["test_share"]
        )

    def counted_frames(self, frames: pd.DataFrame) -> np.ndarray:
        early = frames.groupby("source").cumcount() < (self.frames or len(frames))
        return np.asarray((frames["audible"] | (not self.gated)) & early)

    def targets(self, frames: pd.DataFrame) -> np.ndarray:
        return np.asarray(frames["label"] % 2 if self.binary else frames["label"])


GRID = [Setup(features, model) for features, model in product(FEATURES, FRAME_MODELS)]
HEADLINE = Setup("crp", "gda")
CONTROLS = {
    "headline": HEADLINE,
    "only the first second, before notes decay": HEADLINE._replace(frames=10),
    "no gate on quiet frames": HEADLINE._replace(gated=False),
    "one 100 ms window for all pitches": Setup("crp_short", "gda"),
    "neither the gate nor long windows": Setup("crp_short", "gda", gated=False),
}
OTHERS = [
    *(Setup(features, "svm", binary=True) for features in ("mfcc", "chroma")),
    *(Setup(features, "gda", instrument="piano") for features in ("chroma", "crp")),
    *(Setup(features, "gda", split="frame") for features in ("chroma", "crp")),
]


def fit(setup: Setup, corpus: Corpus, params: Params) -> Any:
    frames = corpus.frames
    played = (frames["instrument"] == setup.instrument) | (setup.instrument == "all")
    rows = np.flatnonzero(~setup.test_frames(frames, params) & setup.counted_frames(frames) & played)
    if setup.model == "svm":  # its cost grows with the square of the frames
        rows = np.random.default_rng(params["split"]["seed"]).permutation(rows)[: params["svm"]["max_frames"]]
    model = FRAME_MODELS[setup.model](params)
    if setup.features == "mfcc":  # the other features already have unit length
        model = make_pipeline(StandardScaler(), model)
    return model.fit(corpus.features[setup.features][rows].astype(float), setup.targets(frames)[rows])


def load_models() -> dict[Setup, Any]:
    return {Setup(*fields): model for fields, model in joblib.load(DATA / "models.joblib").items()}


def main() -> None:
    params, corpus = load_params("paper"), Corpus.load("single")
    setups = dict.fromkeys([*GRID, *CONTROLS.values(), *OTHERS])
    models = {tuple(setup): fit(setup, corpus, params) for setup in progress(setups, "frame models")}
    joblib.dump(models, DATA / "models.joblib")


if __name__ == "__main__":
    main()
