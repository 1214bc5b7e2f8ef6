"""The training loop, shared by training from nothing and fine-tuning. It checkpoints, and resumes exactly."""

import copy
import ctypes
import io
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn import functional

from chordsmith.files import write_atomically
from chordsmith.theory.parsing import parse_chord

from ...common import Params, progress
from .. import IGNORED, LABELS
from ..chords.network import Logits, Network
from ..corpus.mixing import Example

Batches = Callable[[Generator, int, int], Example]  # (random numbers, examples, frames)

_CHORDS = [parse_chord(label) for label in LABELS]
_TONES = torch.tensor([[bool(c and pitch in c.pitch_classes) for pitch in range(12)] for c in _CHORDS]).float()
_TRIAD_NAMES = [c.simplify("majmin").harte if c else "N" for c in _CHORDS]
_TRIADS = torch.tensor([sorted(set(_TRIAD_NAMES)).index(name) for name in _TRIAD_NAMES])
DEVICE = torch.device("cuda" if torch.cuda.is_available() else "cpu")


def _keep_freed_memory() -> None:
    """glibc hands large blocks back to the system at once; faulting them in again takes a third of each step."""
    if sys.platform == "linux":
        for option in (-1, -3):  # M_TRIM_THRESHOLD, M_MMAP_THRESHOLD
            ctypes.CDLL(None).mallopt(option, 2**30)


def _has_bfloat16() -> bool:
    return bool(torch.cuda.is_bf16_supported() if DEVICE.type == "cuda" else torch.cpu._is_avx512_bf16_supported())


def _mean_over(losses: Tensor, counted: Tensor) -> Tensor:
    return (losses * counted).sum() / counted.numel()


def loss(logits: Logits, chord: Tensor, bass: Tensor, key: Tensor) -> Tensor:
    """Cross-entropy on the chord and again on its triad, with smaller terms for the other outputs."""
    known, label = chord != IGNORED, chord.clamp(min=0)
    log_p = logits.chords.log_softmax(2)
    triads = _TRIADS.to(chord.device)
    log_triad = (log_p.exp() @ functional.one_hot(triads).float() + 1e-8).log()
    right = log_p.gather(2, label[..., None]) + 0.5 * log_triad.gather(2, triads[label][..., None])
    total = _mean_over(-right[..., 0] - 0.01 * log_p.mean(2), known)
    tones = functional.binary_cross_entropy_with_logits(logits.tones, _TONES.to(chord.device)[label], reduction="none")
    total = total + 2 * _mean_over(tones.mean(2), known)
    for output, target, weight in ((logits.bass, bass, 0.3), (logits.key, key, 0.1)):
        total = total + weight * functional.cross_entropy(output.transpose(1, 2), target, reduction="none").mean()
    changed = (chord[:, 1:] != chord[:, :-1]).float()
    change = functional.binary_cross_entropy_with_logits(logits.change[:, 1:], changed, reduction="none")
    return total + _mean_over(change, known[:, 1:])


def _tensors(batch: Example, lead: int) -> list[Tensor]:
    """A live model answers for the frame `lead` steps on, whose centre is near the end of its newest window."""
    labels = [np.pad(field[:, lead:], ((0, 0), (0, lead)), constant_values=IGNORED) for field in batch[1:]]
    return [torch.from_numpy(array).to(DEVICE) for array in (batch.spectrum, *labels)]


@torch.no_grad()
def validate(network: Network, batches: list[Example], lead: int) -> dict[str, float]:
    """Percent of frames right before any smoothing, on all labels and on their triads."""
    pairs = [(network(x)[0].chords.argmax(2), chord) for x, chord, *_ in (_tensors(b, lead) for b in batches)]
    guess, truth = (torch.cat(side).cpu() for side in zip(*pairs, strict=True))
    guess, truth = guess[truth != IGNORED], truth[truth != IGNORED]
    hits = {"validation_chords": guess == truth, "validation_triads": _TRIADS[guess] == _TRIADS[truth]}
    return {name: round(100 * hit.float().mean().item(), 2) for name, hit in hits.items()}


def _optimisers(network: Network, rate: float) -> list[torch.optim.Optimizer]:
    """Muon for the hidden matrices, which reaches a given loss in fewer steps; AdamW for the rest."""
    hidden = {name: p for name, p in network.named_parameters() if p.ndim == 2 and "heads" not in name}
    rest = [p for name, p in network.named_parameters() if name not in hidden]
    return [
        torch.optim.Muon(list(hidden.values()), rate, weight_decay=0.03, adjust_lr_fn="match_rms_adamw"),
        torch.optim.AdamW(rest, rate, weight_decay=0),
    ]


def fit(
    network: Network, batches: Batches, validation: list[Example], recipe: Params, checkpoint: Path
) -> tuple[Network, list[dict[str, float]]]:
    """Train, or go on from `checkpoint`. Returns the running average of the weights, and the learning curve."""
    _keep_freed_memory()
    torch.set_num_threads(recipe["threads"])
    torch.set_flush_denormal(True)
    network.to(DEVICE)
    average = copy.deepcopy(network)
    optimisers = _optimisers(network, recipe["learning_rate"])
    parts: list[Any] = [network, average, *optimisers]
    steps, lead, first = recipe["steps"], recipe["lead_frames"], 0
    curve: list[dict[str, float]] = []
    if checkpoint.exists():
        saved = torch.load(checkpoint, map_location=DEVICE)
        for part, state in zip(parts, saved["states"], strict=True):
            part.load_state_dict(state)
        curve = saved["curve"]
        first = int(curve[-1]["step"])
    losses, memory, clock, bfloat16 = [], None, time.process_time(), _has_bfloat16()
    for step in progress(range(first, steps), "steps"):
        rng = np.random.default_rng([recipe["seed"], step])
        rate = recipe["learning_rate"] * min((step + 1) / min(60, steps), 1, (1 - step / steps) / 0.7 + 0.01)
        # Some batches are cut into short clips, which must be read with no context.
        cuts = 1 if network.causal or rng.random() > recipe["short_clips"] else int(rng.choice((4, 16, 32)))
        spectrum, *labels = _tensors(batches(rng, recipe["batch"] * cuts, max(4, recipe["frames"] // cuts)), lead)
        with torch.autocast(DEVICE.type, torch.bfloat16, enabled=bfloat16):
            logits, state = network(spectrum, memory)
        # A live model starts most batches in the state that the last left, as it will hours into a stream.
        memory = state.detach() if network.causal and (step + 1) % 10 else None
        cost = loss(logits, *labels)
        network.zero_grad()
        cost.backward()
        torch.nn.utils.clip_grad_norm_(network.parameters(), 2)
        for optimiser in optimisers:
            optimiser.param_groups[0]["lr"] = rate
            optimiser.step()
        with torch.no_grad():
            for mean, weight in zip(average.parameters(), network.parameters(), strict=True):
                mean.lerp_(weight, min(1, 30 / (step + 1)))
        losses.append(cost.item())
        if (step + 1) % recipe["checkpoint_steps"] == 0 or step + 1 == steps:
            minutes = (curve[-1]["cpu_minutes"] if curve else 0) + (time.process_time() - clock) / 60
            row = {"step": step + 1, "cpu_minutes": round(minutes, 2), "loss": round(float(np.mean(losses)), 4)}
            curve.append(row | validate(average, validation, lead))
            losses, clock, file = [], time.process_time(), io.BytesIO()
            torch.save({"states": [part.state_dict() for part in parts], "curve": curve}, file)
            write_atomically(checkpoint, file.getvalue())
    return average.cpu(), curve
