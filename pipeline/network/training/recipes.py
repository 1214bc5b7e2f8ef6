"""From a variant's name to its recipe, its examples and its trained network."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import torch
from torch import nn

from ...common import Params, overlay
from .. import DATA, STEMS_FOLDER
from ..chords import network as chord_network
from ..chords.mixing import ChordMixer
from ..chords.task import ChordTask
from ..corpus.shards import load_shards
from ..rhythm import network as rhythm_network
from ..rhythm.mixing import RhythmMixer
from ..rhythm.task import RhythmTask
from .loop import Curve, Task, checkpoint_path, fit

_VALIDATION_BATCH = 16
_WEIGHTS = DATA / "weights"


class Room(NamedTuple):
    """What one kind of network brings to the shared loop."""

    name: str
    network: Callable[..., nn.Module]
    mixer: Callable[..., Any]
    task: Callable[..., Task[Any]]


_CHORDS = Room("chords", chord_network.Network, ChordMixer, ChordTask)
ROOMS = {"default": _CHORDS, "live": _CHORDS, "rhythm": Room("rhythm", rhythm_network.Network, RhythmMixer, RhythmTask)}


def recipe_for(params: Params, variant: str) -> Params:
    """The recipe of the variant's room, with its own values laid over it."""
    return overlay(params["recipes"][ROOMS[variant].name], params["variants"][variant])


def validation_batches(variant: str, recipe: Params, times: int = 1) -> list[Any]:
    """Fixed mixes of half-songs on a soundfont that training never hears."""
    mixer = ROOMS[variant].mixer(load_shards(STEMS_FOLDER, "validation", variant), recipe["mix"])
    rng, count = np.random.default_rng(0), times * recipe["validation_batches"]
    return [mixer.batch(rng, _VALIDATION_BATCH, mixer.song_frames // 2) for _ in range(count)]


def train_on(mixer: Any, network: Any, variant: str, recipe: Params, *sources: object) -> tuple[Any, Curve]:
    """`sources` identify what the mixer draws on besides the stems, so that a changed run never resumes an old one."""
    room, stems = ROOMS[variant], sorted(path.name for path in STEMS_FOLDER.iterdir())
    first_weights = [round(weights.sum().item(), 3) for weights in network.parameters()]
    checkpoint = checkpoint_path(variant, room.name, recipe, stems, first_weights, *sources)
    return fit(network, room.task(mixer.batch, validation_batches(variant, recipe), recipe), recipe, checkpoint)


def train(variant: str, recipe: Params) -> tuple[Any, Curve]:
    """From random weights, on the synthetic songs."""
    room = ROOMS[variant]
    torch.manual_seed(recipe["seed"])
    mixer = room.mixer(load_shards(STEMS_FOLDER, "train", variant), recipe["mix"])
    return train_on(mixer, room.network(**recipe["network"]), variant, recipe)


def save_network(name: str, network: nn.Module) -> None:
    _WEIGHTS.mkdir(exist_ok=True)
    torch.save(network.state_dict(), _WEIGHTS / f"{name}.pt")


def saved_network(variant: str, recipe: Params, name: str | None = None) -> Any:
    """With the weights that were saved as `name`, which by default is the variant's own."""
    network = ROOMS[variant].network(**recipe["network"])
    network.load_state_dict(torch.load(_WEIGHTS / f"{name or variant}.pt"))
    return network
