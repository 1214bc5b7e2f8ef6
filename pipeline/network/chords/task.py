"""What the chord network learns: its loss, and its score on held-out examples."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import torch
from numpy.random import Generator
from torch import Tensor
from torch.nn import functional

from chordsmith.theory.parsing import parse_chord

from ...common import Params
from .. import IGNORED, LABELS, TRIADS
from ..training.loop import DEVICE, fast_arithmetic
from .mixing import Example
from .network import Logits, Network

Batches = Callable[[Generator, int, int], Example]  # (random numbers, examples, frames)

_CHORDS = [parse_chord(label) for label in LABELS]
_TONES = torch.tensor([[bool(c and pitch in c.pitch_classes) for pitch in range(12)] for c in _CHORDS]).float()
_TRIADS = torch.tensor(TRIADS).unique(return_inverse=True)[1]
_FRESH_START_STEPS = 10


def _mean_over(losses: Tensor, counted: Tensor) -> Tensor:
    return (losses * counted).sum() / counted.numel()


def chord_loss(logits: Logits, chord: Tensor, bass: Tensor, key: Tensor) -> Tensor:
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


@dataclass
class ChordTask:
    batches: Batches
    validation: list[Example]
    recipe: Params
    _memory: Tensor | None = None

    def _tensors(self, batch: Example) -> list[Tensor]:
        """A live model answers for the frame `lead_frames` on, whose centre is near the end of its newest window."""
        lead = self.recipe["lead_frames"]
        labels = [np.pad(field[:, lead:], ((0, 0), (0, lead)), constant_values=IGNORED) for field in batch[1:]]
        return [torch.from_numpy(array).to(DEVICE) for array in (batch.spectrum, *labels)]

    def loss(self, network: Network, rng: Generator, step: int) -> Tensor:
        recipe = self.recipe
        # Some batches are cut into short clips, which must be read with no context.
        cuts = 1 if network.causal or rng.random() > recipe["short_clips"] else int(rng.choice((4, 16, 32)))
        spectrum, *labels = self._tensors(self.batches(rng, recipe["batch"] * cuts, max(4, recipe["frames"] // cuts)))
        with fast_arithmetic():
            logits, state = network(spectrum, self._memory)
        # A live model starts most batches in the state that the last left, as it will hours into a stream.
        self._memory = state.detach() if network.causal and (step + 1) % _FRESH_START_STEPS else None
        return chord_loss(logits, *labels)

    def validate(self, network: Network) -> dict[str, float]:
        """Percent of frames right before any smoothing, on all labels and on their triads."""
        pairs = [(network(x)[0].chords.argmax(2), chord) for x, chord, *_ in map(self._tensors, self.validation)]
        guess, truth = (torch.cat(side).cpu() for side in zip(*pairs, strict=True))
        guess, truth = guess[truth != IGNORED], truth[truth != IGNORED]
        hits = {"validation_chords": guess == truth, "validation_triads": _TRIADS[guess] == _TRIADS[truth]}
        return {name: round(100 * hit.float().mean().item(), 2) for name, hit in hits.items()}
