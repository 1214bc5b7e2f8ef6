"""Stage: a short second training of the default network, with the extreme registers among the songs."""

import torch
from numpy.random import Generator

from ..common import Params, load_params
from . import DATA, registers
from .chords.network import Network
from .corpus.mixing import Corpus, Example, stack
from .train import checkpoint_path, recipe_for, validation_batches
from .training.loop import fit


def polish(network: Network, params: Params) -> Network:
    recipe = recipe_for(params, "default") | params["polish"]
    songs = Corpus.load(DATA / "stems", "train", recipe["mix"])
    drills = Corpus.load(registers.FOLDER, "train", recipe["mix"] | recipe["registers_mix"])

    def batch(rng: Generator, size: int, frames: int) -> Example:
        corpora = [drills if rng.random() < recipe["registers_share"] else songs for _ in range(size)]
        return stack([corpus.example(rng, frames) for corpus in corpora])

    start = [float(weight.detach().sum()) for weight in network.parameters()]
    checkpoint = checkpoint_path("polish", recipe, start, [int(shard["stems"].sum()) for shard in drills.shards])
    return fit(network, batch, validation_batches(recipe["mix"], recipe["validation_batches"]), recipe, checkpoint)[0]


def main() -> None:
    params = load_params("network")
    network = Network(**recipe_for(params, "default")["network"])
    network.load_state_dict(torch.load(DATA / "weights" / "default.pt"))
    torch.save(polish(network, params).state_dict(), DATA / "weights" / "polished.pt")


if __name__ == "__main__":
    main()
