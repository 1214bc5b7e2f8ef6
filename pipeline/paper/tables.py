"""The paper's six tables, with its figures beside ours."""

import pandas as pd

from .experiment import Experiment
from .folds import interval
from .models import Setup

_COLUMNS = ("case", "paper", "ours", "95% interval")


def _fold_rows(experiment: Experiment, features: str, published: float) -> list[tuple[object, ...]]:
    files = experiment.folds[features].files
    cases = {"plain": "extra: all, cross-validated", "right": "extra: all, cross-validated, only early frames vote"}
    return [
        (case, published, 100 * files[column].mean(), "{:.2f} to {:.2f}".format(*interval(files[column])))
        for column, case in cases.items()
    ]


def _hmm_rows(experiment: Experiment, features: str, published: tuple[float, ...]) -> list[tuple[object, ...]]:
    pairs = (("piano", "piano"), ("piano", "guitar"), ("piano", "violin"), ("all", "all"))
    rows = [
        (f"train {train}, test {test}", paper, experiment.file_accuracy(Setup(features, "gda", train), "hmm", test))
        for (train, test), paper in zip(pairs, published, strict=True)
    ]
    leaky = experiment.file_accuracy(Setup(features, "gda", split="frame"))
    by_frame = ("extra: all, split by frame (every file is on both sides)", published[-1], leaky)
    return [*rows, by_frame, *_fold_rows(experiment, features, published[-1])]


def paper_tables(experiment: Experiment) -> dict[str, pd.DataFrame]:
    softmax, gda = Setup("chroma", "softmax"), Setup("chroma", "gda")
    tables: dict[str, list[tuple[object, ...]]] = {
        "Table 1. Major against minor by SVM, test frames": [
            (features, paper, experiment.frame_accuracy(Setup(features, "svm", binary=True)))
            for features, paper in (("mfcc", 51.0), ("chroma", 97.7))
        ],
        "Table 2. Softmax on chroma, frames": [
            ("training", 51.2, experiment.frame_accuracy(softmax, test=False)),
            ("test", 32.1, experiment.frame_accuracy(softmax)),
        ],
        "Table 3. Mixers over softmax on chroma, test files": [
            (mixer, paper, experiment.file_accuracy(softmax, mixer))
            for mixer, paper in (("middle_frame", 6.7), ("max_count", 33.3), ("independence", 48.3))
        ],
        "Table 4. GDA on chroma, frames": [
            ("training", 67.8, experiment.frame_accuracy(gda, test=False)),
            ("test", 53.9, experiment.frame_accuracy(gda)),
        ],
        "Table 5. Chroma, GDA and HMM, test files": _hmm_rows(experiment, "chroma", (97.01, 99.46, 72.15, 90.68)),
        "Table 6. CRP, GDA and HMM, test files": _hmm_rows(experiment, "crp", (98.72, 99.96, 98.54, 99.19)),
    }
    return {title: pd.DataFrame(rows).rename(columns=dict(enumerate(_COLUMNS))) for title, rows in tables.items()}
