"""The features as the later stages read them."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from . import DATA


@dataclass(frozen=True)
class Corpus:
    """`frames` has a row for each frame: label, source, audible and, for one-chord files, the columns of files.csv."""

    features: dict[str, np.ndarray]
    frames: pd.DataFrame

    @classmethod
    def load(cls, name: str) -> "Corpus":
        arrays = dict(np.load(DATA / "features" / f"{name}.npz"))
        frames = pd.DataFrame({column: arrays.pop(column) for column in ("label", "source", "audible")})
        if name == "single":
            frames = frames.join(pd.read_csv(DATA / "files.csv").drop(columns="label"), on="source")
        return cls(arrays, frames)
