"""Live accuracy, delay and cost: each set of clips is played end to end through one Stream."""

import time
from bisect import bisect_right
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from chordsmith import Event, Stream
from chordsmith.audio import Floats
from chordsmith.audio.bundle import ModelChoice
from chordsmith.evaluation import Overlap, hits
from chordsmith.formats.annotations import read_annotations

from .recordings import onset, read_samples
from .sets import labelled_files

RATE = 48000
BLOCK = 480


class Clip(NamedTuple):
    start: float
    strum: float
    end: float
    label: str


def end_to_end(folder: Path) -> tuple[Floats, list[Clip]]:
    """The clips in a fixed random order, since neighbours by name often hold the same chord."""
    files = labelled_files(folder)
    parts, clips, at = [], [], 0.0
    for index in np.random.default_rng(0).permutation(len(files)):
        parts.append(read_samples(files[index], RATE))
        label = read_annotations(files[index].with_suffix(".lab"))[0].label
        clips.append(Clip(at, at + onset(parts[-1]) / RATE, at + len(parts[-1]) / RATE, label))
        at = clips[-1].end
    return np.concatenate(parts), clips


def _on_screen(events: list[Event], start: float, end: float) -> list[tuple[float, Overlap]]:
    """What is shown between two times: when each chord appears, and for how long."""
    times = [event.time for event in events]
    shown = events[bisect_right(times, start) - 1 : bisect_right(times, end)]
    edges = [start, *(event.time for event in shown[1:]), end]
    return [(edges[i], Overlap("", event.harte, edges[i + 1] - edges[i])) for i, event in enumerate(shown)]


def judge(name: str, events: list[Event], clips: list[Clip]) -> dict[str, float]:
    """A clip's answer is the chord shown longest among those that appear in it, or else the one left on screen."""
    events = [Event(0, 0, None), *events]
    if name == "no-chord":
        silent = sum(o.seconds for _, o in _on_screen(events, 0, clips[-1].end) if o.estimate == "N")
        return {"right %": 100 * silent / clips[-1].end}
    measure = "sevenths" if "sevenths" in name else "majmin"
    right, delays = [], []
    for clip in clips:
        shown = [(at, o._replace(reference=clip.label)) for at, o in _on_screen(events, clip.strum, clip.end)]
        correct = hits([overlap for _, overlap in shown], measure) > 0
        fresh = [i for i, (_, o) in enumerate(shown) if o.estimate != "N" and (i or correct[0])] or [0]
        right.append(correct[max(fresh, key=lambda i: shown[i][1].seconds)])
        if not correct[0]:  # a clip that repeats the chord on screen has no delay to measure
            delays.append(shown[int(correct.argmax())][0] - clip.strum if correct.any() else np.inf)
    median = 1000 * float(np.median(delays)) if delays else np.nan
    return {
        "right %": 100 * float(np.mean(right)),
        "median ms": median,
        "events a chord": (len(events) - 1) / len(clips),
    }


def measure(sets: list[Path], models: list[ModelChoice]) -> pd.DataFrame:
    rows = []
    for folder in (folder for folder in sets if folder.name.startswith(("clips", "no-chord"))):
        samples, clips = end_to_end(folder)
        for model in models:
            stream, began = Stream(RATE, model=model), time.process_time()
            events = [event for at in range(0, len(samples), BLOCK) for event in stream.push(samples[at : at + BLOCK])]
            cost = {"% of a core": 100 * (time.process_time() - began) / stream.time}
            rows.append({"model": str(model), "set": folder.name} | judge(folder.name, events, clips) | cost)
    return pd.DataFrame(rows)
