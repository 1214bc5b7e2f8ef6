"""Where a chord may change: on the file's beats if the playing follows them, and otherwise at its own attacks."""

from dataclasses import dataclass, replace

import numpy as np

from .performance import Performance

BAR, HALF_BAR, BEAT, OFFBEAT = range(4)
_TOGETHER = 0.09  # seconds within which notes are heard as one attack


@dataclass(frozen=True)
class Grid:
    """Slices between `edges` (quarter notes). `levels` is each start's metrical level, and `beats` each length."""

    edges: np.ndarray
    levels: np.ndarray
    beats: np.ndarray
    bars: np.ndarray


def _metrical(performance: Performance) -> Grid:
    starts, levels, beats, bars = [], [], [], []
    stops = [position for position, _, _ in performance.meters[1:]] + [performance.end]
    for (start, count, unit), stop in zip(performance.meters, stops, strict=True):
        compound = unit >= 8 and count % 3 == 0
        pulse = 3 if compound else 2  # slices to the beat
        step = 4 / unit if compound or unit >= 8 else 0.5
        slices = max(1, round(count * 4 / unit / step))
        places = np.arange(max(0, int(np.ceil((stop - start) / step - 1e-6))))
        within = places % slices
        half = (2 * within == slices) & (within % pulse == 0)
        levels.append(np.select([within == 0, half, within % pulse == 0], [BAR, HALF_BAR, BEAT], OFFBEAT))
        starts.append(start + places * step)
        beats.append(np.full(len(places), 1 / pulse))
        bars.append(starts[-1][within == 0])
    return Grid(np.r_[np.concatenate(starts), performance.end], *map(np.concatenate, (levels, beats, bars)))


def _follows_the_beat(performance: Performance) -> bool:
    """Whether attacks gather at some subdivision of the beat, well beyond what chance would give."""
    onsets = np.unique(performance.notes[:, 0].round(2))
    onsets = onsets[np.diff(onsets, prepend=-1) > 0.08]
    gathered = max(np.cos(2 * np.pi * onsets * parts).mean() for parts in (1, 2, 3, 4, 6, 12))
    return bool(gathered > min(0.9, 0.15 + 1.8 / np.sqrt(len(onsets))))


def _free(performance: Performance) -> Grid:
    """Attacks stand in for beats, half a second to each. Thick attacks and new bass notes count as strong."""
    notes = performance.notes[np.argsort(performance.notes[:, 0], kind="stable")]
    times = performance.seconds(notes[:, 0])
    firsts = [0]
    for index, time in enumerate(times):
        if time - times[firsts[-1]] > _TOGETHER:
            firsts.append(index)
    lowest, size = np.minimum.reduceat(notes[:, 3], firsts), np.diff([*firsts, len(notes)])
    around = np.pad(lowest, 1, constant_values=128)
    bass = (lowest <= around[:-2]) & (lowest < around[2:] + (size > 1)) & (lowest < np.median(notes[:, 3]))
    strength = np.select([bass & (size > 1), bass | (size > 2)], [BAR, HALF_BAR], BEAT)
    attacks = dict(zip(notes[firsts, 0], strength, strict=True))
    ends = np.maximum.accumulate(notes[:, 2])
    rests = ends[np.r_[notes[1:, 0], np.inf] > ends]
    starts = np.array(sorted(position for position in {0.0, *attacks, *rests} if position < performance.end))
    edges = np.r_[starts, performance.end]
    levels = np.array([attacks.get(position, BEAT) for position in starts])
    return Grid(edges, levels, 2 * np.diff(performance.seconds(edges)), np.empty(0))


def realigned(grid: Grid, changes: np.ndarray) -> Grid | None:
    """Move the bar lines if the chords, changing at these slices, clearly put them on another beat.

    That happens when a pickup or a count-in was recorded as if it were a whole bar. It needs one meter throughout.
    """
    lines = np.flatnonzero(grid.levels == BAR)
    if len(grid.bars) < 8 or len(set(np.diff(lines))) > 1:
        return None
    votes = np.bincount(changes % lines[1], minlength=lines[1]) * (grid.levels[: lines[1]] != OFFBEAT)
    shift = int(votes.argmax())
    if votes[shift] < 2 * votes[0] + 4:
        return None
    levels = grid.levels[(np.arange(len(grid.levels)) - shift) % lines[1]]
    return replace(grid, levels=levels, bars=np.r_[0, grid.edges[:-1][levels == BAR]])


def find_grid(performance: Performance) -> Grid:
    return _metrical(performance) if _follows_the_beat(performance) else _free(performance)
