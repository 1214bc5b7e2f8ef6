"""The upper rungs: features to scores to segments, and blocks of samples to a Transcription."""

from collections.abc import Iterable, Iterator

import numpy as np

from ..theory.key import Key
from ..theory.tonality import KEYS, estimate_key
from ..transcription import Frames, Segment, Transcription, merge_repeats
from ..viterbi import best_path, runs
from . import Floats
from .framing import samples_to_features
from .model import Model, Scores
from .samples import resample

_NEVER_INVERTED = ("aug", "dim7", "sus2", "sus4", "maj6", "min6")  # an inversion of one of these has its own name


def features_to_scores(model: Model, features: Floats) -> Scores:
    """Scores for every frame. A live model's answers are moved to the frames that they are about."""
    scores, lead = model.scorer.score(features), model.decoder.lead_frames
    rows = np.maximum(0, np.arange(len(features)) - lead)
    return {name: values[rows] for name, values in scores.items()} if lead else scores


def scores_to_path(model: Model, scores: Scores) -> np.ndarray:
    """The label of each frame. A change is cheaper where the model hears one."""
    penalties = np.full(len(scores["chords"]), model.decoder.change_penalty, float)
    if "change" in scores:
        penalties -= model.decoder.change_weight * np.log(np.maximum(scores["change"], 1e-4))
    path = best_path(model.log_scores(scores["chords"]), penalties)
    for first, last in list(runs(path)):  # as on a chart, a doubtful seventh is left out
        if (triad := model.triads.get(path[first])) is not None:
            seventh, plain = scores["chords"][first:last, [path[first], triad]].mean(axis=0)
            if seventh < model.decoder.seventh_odds * plain:
                path[first:last] = triad
    return path


def _key(model: Model, scores: Scores, path: np.ndarray) -> Key | None:
    harmonic = np.array([chord is not None for chord in model.chords])[path]
    if "key" in scores and harmonic.any():
        return KEYS[int(scores["key"][harmonic].sum(axis=0).argmax())]
    return estimate_key((chord, end - start) for start, end in runs(path) if (chord := model.chords[path[start]]))


def scores_to_segments(model: Model, scores: Scores, duration: float) -> tuple[tuple[Segment, ...], Key | None]:
    """Segments from 0 to `duration`, spelled in the key, which is also returned."""
    path = scores_to_path(model, scores)
    key = _key(model, scores, path)
    segments = []
    for first, last in runs(path):
        chord = model.chords[path[first]]
        if chord:
            chord = chord.transpose(0, key)
            if "bass" in scores and chord.quality not in _NEVER_INVERTED:
                bass = scores["bass"][first:last].mean(axis=0)
                if bass.max() > model.decoder.bass_threshold and int(bass.argmax()) in chord.pitch_classes:
                    chord = chord.over(int(bass.argmax()))
        start = round(max(0, first - 0.5) * model.frame_seconds, 3)
        end = duration if last == len(path) else round((last - 0.5) * model.frame_seconds, 3)
        segments.append(Segment(start, end, chord, model.calibrate(scores["chords"][first:last, path[first]].mean())))
    return merge_repeats(segments), key


def blocks_to_transcription(
    model: Model, blocks: Iterable[tuple[Floats, float]], frames: bool = False
) -> Transcription:
    """Transcribe mono blocks, each paired with its sample rate."""
    duration = 0.0

    def timed() -> Iterator[tuple[Floats, float]]:
        nonlocal duration
        for block, rate in blocks:
            duration += len(block) / rate
            yield block, rate

    front_end = model.front_end
    features = samples_to_features(front_end, resample(timed(), front_end.sample_rate))
    tuning = front_end.retune(features)
    scores = features_to_scores(model, features)
    detail = None
    if frames:
        times = np.arange(len(features)) * model.frame_seconds
        detail = Frames(times, model.labels, scores["chords"], front_end.chroma(features))
    del features
    segments, key = scores_to_segments(model, scores, round(duration, 6))
    return Transcription(segments, key, tuning if key else None, model.name, frames=detail)
