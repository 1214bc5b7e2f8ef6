"""Stage: a trained network to a bundle, with its confidence calibrated on the validation songs."""

import argparse
from dataclasses import asdict, replace
from pathlib import Path

import numpy as np
import torch
from sklearn.linear_model import LogisticRegression

from chordsmith.audio.model import Decoder, Model
from chordsmith.audio.onnx_scorer import OnnxScorer
from chordsmith.audio.recognise import features_to_scores, scores_to_path
from chordsmith.files import write_atomically
from chordsmith.viterbi import runs

from ..bundles import write_bundle
from ..common import Params, load_params
from . import DATA, IGNORED, LABELS
from .chords.network import Network
from .chords.onnx_export import front_end_graph, network_graph
from .corpus.mixing import Example
from .corpus.sound import FRONT_END
from .train import VARIANTS, recipe_for, validation_batches

CONTEXT_FRAMES = 64


def calibration(model: Model, batches: list[Example]) -> tuple[float, float]:
    """Fit the chance that a frame is right to the log odds of its segment's mean probability."""
    odds, right = [], []
    for batch in batches:
        for spectrum, truth in zip(batch.spectrum, batch.chord, strict=True):
            scores = features_to_scores(model, spectrum)
            path = scores_to_path(model, scores)
            for first, last in runs(path):
                mean = np.clip(scores["chords"][first:last, path[first]].mean(), 1e-4, 1 - 1e-4)
                hits = [label == path[first] for label in truth[first:last] if label != IGNORED]
                right += hits
                odds += [[np.log(mean / (1 - mean))]] * len(hits)
    if len(set(right)) < 2:
        return Decoder().calibration
    line = LogisticRegression().fit(odds, right)
    return round(float(line.coef_[0, 0]), 3), round(float(line.intercept_[0]), 3)


def export(
    folder: Path, network: Network, shape: Params, decoder: Decoder, held_out: list[Example], **more: object
) -> None:
    """Write a bundle. `shape` holds the network's arguments, and `more` the manifest's other fields."""
    graph, context = network_graph(network), 0 if network.causal else CONTEXT_FRAMES
    model = Model(folder.name, LABELS, FRONT_END, OnnxScorer(graph.SerializeToString(), context), decoder)
    write_atomically(folder / "front_end.onnx", front_end_graph().SerializeToString())
    write_bundle(
        folder,
        graph,
        name=folder.name,
        labels=LABELS,
        front_end={"name": "spectrum", **asdict(FRONT_END)},
        context_frames=context,
        decoder=asdict(replace(decoder, calibration=calibration(model, held_out))),
        network=shape,
        **more,
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("variant", choices=VARIANTS)
    parser.add_argument("weights", type=Path)
    options, params = parser.parse_args(), load_params("network")
    variant = options.variant
    recipe = recipe_for(params, variant)
    network = Network(**recipe["network"])
    network.load_state_dict(torch.load(options.weights))
    decoder = Decoder(**params["decoders"][variant], lead_frames=recipe["lead_frames"])
    held_out = validation_batches(recipe["mix"], 2 * recipe["validation_batches"])
    export(DATA / "bundles" / variant, network, recipe["network"], decoder, held_out, **params["provenance"])


if __name__ == "__main__":
    main()
