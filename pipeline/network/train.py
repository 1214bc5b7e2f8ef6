"""Stage: train the `default`, `live` or `rhythm` network. An interrupted run goes on from its last checkpoint."""

import argparse

import pandas as pd
import torch

from ..common import load_params, write_text
from ..plots import subplots
from . import DATA, FRONT_ENDS, REPORTS
from .training.recipes import recipe_for, train


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("variant", choices=FRONT_ENDS)
    variant = parser.parse_args().variant
    network, rows = train(variant, recipe_for(load_params("network"), variant))
    (DATA / "weights").mkdir(exist_ok=True)
    torch.save(network.state_dict(), DATA / "weights" / f"{variant}.pt")
    curve = pd.DataFrame(rows)
    write_text(REPORTS / f"{variant}_curve.csv", curve.to_csv(index=False))
    with subplots(REPORTS / f"{variant}_curve.png", 1, 2, size=(10, 3.5)) as (left, right):
        curve.plot(x="step", y="loss", ax=left, title=f"Training loss: {variant}", legend=False)
        curve.plot(x="step", y=[name for name in curve if name.startswith("validation")], ax=right, ylabel="%")
        right.set_title("On a soundfont that training never heard")


if __name__ == "__main__":
    main()
