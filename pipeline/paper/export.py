"""Stage: the CRP frame models as bundles. The best at following changes is also saved as `paper`."""

import math
from dataclasses import asdict
from typing import Any

import numpy as np
import onnx
import pandas as pd
from skl2onnx import to_onnx

from chordsmith.audio.model import Decoder

from ..bundles import write_bundle
from ..common import load_params
from . import CHORDS, DATA, REPORTS
from .features import front_end
from .models import FRAME_MODELS, Setup, load_models

#: Turns the classifier's scores into probabilities, and gives a gated frame, which is all zeros, to N.
_TAIL = """
    <ir_version: 8, opset_import: ["" : 17]>
    tail (float[frames, 12] features, float[frames, 24] probabilities) => (float[frames, 25] chords) {
        length = ReduceL2<axes = [1]>(features)
        audible = Sign(length)
        one = Constant<value_float = 1.0>()
        silent = Sub(one, audible)
        shares = Softmax<axis = 1>(probabilities)
        gated = Mul(shares, audible)
        chords = Concat<axis = 1>(gated, silent)
    }
"""


def to_graph(model: Any) -> onnx.ModelProto:
    options = {"zipmap": False, "raw_scores": True}
    graph: onnx.ModelProto = to_onnx(
        model, np.zeros((1, 12), np.float32), "frame_model", options=options, target_opset=17
    )
    tail = onnx.parser.parse_model(_TAIL).graph
    graph.graph.node.insert(0, onnx.helper.make_node("Identity", ["features"], [graph.graph.input[0].name]))
    graph.graph.node.extend(tail.node)
    graph.graph.input[0].CopyFrom(tail.input[0])
    del graph.graph.output[:], graph.opset_import[:]
    graph.graph.output.extend(tail.output)
    graph.opset_import.extend([onnx.helper.make_opsetid("", 17), onnx.helper.make_opsetid("ai.onnx.ml", 1)])
    return graph


def main() -> None:
    params, models = load_params("paper"), load_models()
    stay = params["hmm"]["stay"]
    penalty = round(math.log(stay / (1 - stay) * (len(CHORDS) - 1)), 4)  # the sticky HMM's cost of a change
    results = pd.read_csv(REPORTS / "grid.csv").query("features == 'crp' and mixer == 'sticky_hmm'")
    best = results.sort_values(["changing_frames", "test_files"], ascending=False, kind="stable")["model"].iloc[0]
    for bundle, name in ({name: name for name in FRAME_MODELS} | {"paper": best}).items():
        write_bundle(
            DATA / "bundles" / bundle,
            to_graph(models[Setup("crp", name)]),
            name=bundle,
            frame_model=name,
            labels=[*(chord.harte for chord in CHORDS), "N"],
            front_end={"name": "crp", **asdict(front_end(params))},
            decoder=asdict(Decoder(change_penalty=penalty, live_rule="segments")),
            licence="MIT",
            training_data=[{"name": f"Triads rendered with {params['audio']['soundfont']}", "licence": "MIT"}],
        )


if __name__ == "__main__":
    main()
