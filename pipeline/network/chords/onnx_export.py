"""The network and its front end as ONNX graphs, and the network back from its graph."""

import json
from pathlib import Path
from typing import Any

import numpy as np
import onnx
import torch
from onnx import numpy_helper
from torch import Tensor, nn

from chordsmith.audio.spectrum import PER_SEMITONE, Spectrum, tuning_turns

from ..training.onnx_tools import MAGNITUDES, spectral_graph, trace
from .network import HISTORY, PITCHES, Logits, Network

_OUTPUTS = ["chords", "bass", "key", "change"]
_BINS = PER_SEMITONE * PITCHES


def _probabilities(logits: Logits) -> tuple[Tensor, ...]:
    return (*(output[0].softmax(1) for output in logits[:3]), logits.change[0].sigmoid())


class _Whole(nn.Module):
    def __init__(self, network: Network) -> None:
        super().__init__()
        self.network = network

    def forward(self, features: Tensor) -> tuple[Tensor, ...]:
        return _probabilities(self.network(features[None])[0])


class _Streaming(_Whole):
    def forward(self, features: Tensor, *state: Tensor) -> tuple[Tensor, ...]:
        heard = torch.cat([state[0], features])
        logits, memory = self.network(heard[None], state[1], skip=HISTORY)
        return (*_probabilities(logits), heard[-HISTORY:], memory)


def network_graph(network: Network) -> onnx.ModelProto:
    """Weights keep their PyTorch names, so that `load_network` can read them back."""
    inputs = {"features": torch.rand(20, _BINS)}
    if network.causal:
        memory = network(inputs["features"][None])[1].detach()
        inputs |= {"history": torch.zeros(HISTORY, _BINS), "memory": torch.zeros_like(memory)}
    outputs = _OUTPUTS + [f"next_{name}" for name in list(inputs)[1:]]
    module = (_Streaming if network.causal else _Whole)(network)
    return trace(module, inputs, outputs, dict.fromkeys(("features", *_OUTPUTS), "frames"))


def load_network(bundle: Path) -> Network:
    network = Network(**json.loads((bundle / "manifest.json").read_text())["network"])
    weights = {w.name: numpy_helper.to_array(w) for w in onnx.load(bundle / "model.onnx").graph.initializer}
    network.load_state_dict({name: torch.tensor(weights[f"network.{name}"]) for name in network.state_dict()})
    return network


def front_end_graph(front_end: Spectrum) -> onnx.ModelProto:
    """`samples` [N] to tuned `features` [T, 288] and `cents`: what chordsmith.audio.spectrum does."""
    turns = tuning_turns(_BINS)
    constants: dict[str, Any] = {
        "cosines": turns.real.astype(np.float32),
        "sines": turns.imag.astype(np.float32),
        "bins": np.arange(_BINS) + 2,
        "margins": np.array([0, 2, 0, 2]),
        "one": np.array([1]),
        "last": np.array([-1]),
        "far": np.array([2**40]),
        "nothing": np.array(0, np.float32),
        "pi": np.array(np.pi, np.float32),
        "tiny": np.array(1e-30, np.float32),
        "to_cents": np.array(100 / (2 * np.pi), np.float32),
        "to_bins": np.array(PER_SEMITONE / 100, np.float32),
    }
    octaves = ""
    for index, (bins, weights) in enumerate(front_end.filters):
        constants |= {f"from{index}": np.array([bins.start]), f"to{index}": np.array([bins.stop]), f"w{index}": weights}
        octaves += f"b{index} = Slice(spectra, from{index}, to{index}, one)\n o{index} = MatMul(b{index}, w{index})\n"
    magnitudes = MAGNITUDES
    if front_end.fall is not None:  # take away what the taper makes of each window's mean
        flat = np.fft.rfft(front_end.taper)
        constants |= {"flat": np.c_[flat.real, flat.imag].astype(np.float32)}
        constants |= {"even": np.full(front_end.window, 1 / front_end.window, np.float32), "two": np.array([2])}
        magnitudes = f"""
            untapered = STFT(signal, hop, even)
            lowest = Slice(untapered, zero, one, two)
            means = Slice(lowest, zero, one, last)
            leaked = Mul(means, flat)
            centred = Sub(complex, leaked)
            {MAGNITUDES.replace("complex", "centred")}
        """
    steps = f"""
        {magnitudes}
        {octaves}
        raw = Concat<axis = 1>({", ".join(f"o{index}" for index in range(front_end.octaves))})
        later = Slice(raw, one, far, zero)
        earlier = Slice(raw, zero, last, zero)
        lasting = Min(later, earlier)
        totals = ReduceSum<keepdims = 0>(lasting, zero)
        real = MatMul(totals, cosines)
        x = Add(real, tiny)
        y = MatMul(totals, sines)
        slope = Div(y, x)
        acute = Atan(slope)
        side = Sign(y)
        half_turn = Mul(side, pi)
        obtuse = Add(acute, half_turn)
        behind = Less(x, nothing)
        angle = Where(behind, obtuse, acute)
        cents = Mul(angle, to_cents)
        distance = Mul(cents, to_bins)
        whole = Floor(distance)
        part = Sub(distance, whole)
        steps = Cast<to = 7>(whole)
        below = Add(bins, steps)
        over = Add(below, one)
        wide = Pad(raw, margins)
        lower = Gather<axis = 1>(wide, below)
        upper = Gather<axis = 1>(wide, over)
        rise = Sub(upper, lower)
        share = Mul(rise, part)
        features = Add(lower, share)
    """
    outputs = f"float[frames, {_BINS}] features, float cents"
    return spectral_graph(outputs, front_end.taper, front_end.hop, steps, constants)
