"""Stage: train the `default` or the `live` network. An interrupted run goes on from its last checkpoint."""

import argparse
import hashlib
from pathlib import Path

import numpy as np
import pandas as pd
import torch

from ..common import Params, load_params, write_text
from ..plots import subplots
from . import DATA, REPORTS
from .chords.network import Network
from .corpus.mixing import Corpus, Example
from .training.loop import fit

VARIANTS = ("default", "live")


def recipe_for(params: Params, variant: str) -> Params:
    """The shared recipe with a variant's own values laid over it."""
    return overlay(params["recipe"], params["variants"][variant])


def overlay(base: Params, changes: Params) -> Params:
    return base | {k: overlay(base[k], v) if isinstance(v, dict) else v for k, v in changes.items()}


def validation_batches(mix: Params, count: int, split: str = "validation") -> list[Example]:
    """Fixed mixes of songs on a soundfont that training never hears."""
    corpus, rng = Corpus.load(DATA / "stems", split, mix), np.random.default_rng(0)
    return [corpus.batch(rng, 16, corpus.shards[0]["chord"].shape[1] // 2) for _ in range(count)]


def checkpoint_path(name: str, *inputs: object) -> Path:
    """Named for the training code and all its inputs, so that a changed run never resumes an old one."""
    code = [
        (Path(__file__).parent / name).read_text()
        for name in ("chords/network.py", "corpus/mixing.py", "training/loop.py")
    ]
    return DATA / "checkpoints" / f"{name}-{hashlib.sha256(repr((code, inputs)).encode()).hexdigest()[:10]}.pt"


def train(name: str, recipe: Params, validation: list[Example]) -> tuple[Network, list[dict[str, float]]]:
    torch.manual_seed(recipe["seed"])
    checkpoint = checkpoint_path(name, recipe, sorted(path.name for path in (DATA / "stems").iterdir()))
    corpus = Corpus.load(DATA / "stems", "train", recipe["mix"])
    return fit(Network(**recipe["network"]), corpus.batch, validation, recipe, checkpoint)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("variant", choices=VARIANTS)
    variant = parser.parse_args().variant
    recipe = recipe_for(load_params("network"), variant)
    network, rows = train(variant, recipe, validation_batches(recipe["mix"], recipe["validation_batches"]))
    (DATA / "weights").mkdir(exist_ok=True)
    torch.save(network.state_dict(), DATA / "weights" / f"{variant}.pt")
    curve = pd.DataFrame(rows)
    write_text(REPORTS / f"{variant}_curve.csv", curve.to_csv(index=False))
    with subplots(REPORTS / f"{variant}_curve.png", 1, 2, size=(10, 3.5)) as (left, right):
        curve.plot(x="step", y="loss", ax=left, title=f"Training loss: {variant}", legend=False)
        curve.plot(x="step", y=["validation_triads", "validation_chords"], ax=right, ylabel="% of frames")
        right.set_title("On a soundfont that training never heard")


if __name__ == "__main__":
    main()
