"""Chords from audio that is still arriving. Times are seconds from the stream's first sample."""

from collections import deque
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..audio import Floats
from ..audio.bundle import ModelChoice, load_model
from ..audio.framing import Framer
from ..audio.model import Model
from ..audio.samples import MAX_CHANNELS, check_rate, resampler, to_float
from ..audio.spectrum import Spectrum
from ..errors import ChordsmithError, user_text
from ..theory.chord import Chord
from ..theory.key import Key
from ..transcription import Labelled
from .rules import RULES
from .tuning import Tuner

_STEP_SECONDS = 0.008  # input is consumed in steps of this length, so that block size cannot change a result


@dataclass(frozen=True)
class Event(Labelled):
    """A change to `chord`, or to None. It became known at `time`, and the chord began at about `start`.

    >>> Event(1.2, 1.0, Chord.of(9, "min"), 0.9).to_dict()
    {'time': 1.2, 'start': 1.0, 'symbol': 'Am', 'harte': 'A:min', 'confidence': 0.9}
    """

    time: float
    start: float
    chord: Chord | None
    confidence: float = 1.0

    def to_dict(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("time", "start", "symbol", "harte", "confidence")}


def load_streaming_model(model: ModelChoice) -> Model:
    """For a stream, `default` means its causal variant."""
    return load_model("live" if model == "default" else model)


class Stream:
    """Push blocks of samples; get an Event each time the chord changes. It starts on no chord.

    `model` is live, paper, stark, cosine or a bundle's folder. `key` only affects spelling.

    >>> import numpy as np
    >>> time = np.arange(16000) / 16000
    >>> chord = sum(np.sin(2 * np.pi * n * hertz * time) / (9 * n) for hertz in (220, 262, 330) for n in (1, 2, 3))
    >>> [event.symbol for event in Stream(16000).push(chord)]
    ['Am']
    """

    def __init__(self, sample_rate: float, *, model: ModelChoice = "live", key: str | Key | None = None) -> None:
        check_rate("stream", sample_rate)
        self._model = load_streaming_model(model)
        if self._model.decoder.live_rule not in RULES:
            raise ChordsmithError(f"{model}: unknown live rule {self._model.decoder.live_rule!r}")
        with user_text():
            self._key = Key.parse(key) if isinstance(key, str) else key
        front_end = self._model.front_end
        self._rate, self._step = sample_rate, round(sample_rate * _STEP_SECONDS)
        # A network runs several times over, on frames that interleave, so that a new chord waits less for the next.
        phases = self._model.decoder.live_phases
        self._frame_seconds = self._model.frame_seconds / phases
        self._states: deque[Any] = deque([None] * phases)
        self._resampler = resampler(sample_rate, front_end.sample_rate, self._model.decoder.live_prompt)
        self._framer = Framer(front_end.window, front_end.hop // phases)
        self._rule = RULES[self._model.decoder.live_rule](self._model)
        memory = self._model.decoder.live_tuning_seconds / self._frame_seconds
        self._tuner = Tuner(memory) if memory >= 1 and isinstance(front_end, Spectrum) else None
        self._waiting: Floats = np.empty(0, np.float32)
        self._consumed = self._frames = 0
        self._last = Event(0.0, 0.0, None)
        self._ended = False

    @property
    def time(self) -> float:
        """Seconds of audio pushed so far."""
        return (self._consumed + len(self._waiting)) / self._rate

    def push(self, samples: ArrayLike) -> list[Event]:
        """Take mono samples, or [time, channels]: floats with full scale at 1, or integers that fill their type."""
        if self._ended:
            raise ChordsmithError("stream: it has been flushed; make a new Stream")
        block = np.asarray(samples)
        if (
            block.dtype.kind not in "fiu"
            or block.ndim not in (1, 2)
            or not all(0 < n <= MAX_CHANNELS for n in block.shape[1:])
        ):
            raise ChordsmithError(
                f"stream: expected [time] or [time, channels] numbers, not {block.dtype} {block.shape}"
            )
        floats = to_float("stream", block, 16 if block.itemsize == 8 else None)  # Python's integers count as 16-bit
        waiting = np.concatenate([self._waiting, floats if floats.ndim == 1 else floats.mean(axis=1)])
        whole = len(waiting) - len(waiting) % self._step
        self._waiting = waiting[whole:].copy()
        events = []
        for start in range(0, whole, self._step):
            self._consumed += self._step
            events += self._hear(self._framer.push(self._resampler.resample_chunk(waiting[start : start + self._step])))
        return events

    def flush(self) -> list[Event]:
        """End the stream, and return any change in its last moments."""
        if self._ended:
            return []
        rest, self._waiting, self._ended = self._waiting, self._waiting[:0], True
        self._consumed += len(rest)
        events = self._hear(self._framer.push(self._resampler.resample_chunk(rest, last=True)))
        return events + self._hear(self._framer.flush())

    def _hear(self, windows: Floats) -> list[Event]:
        events, model = [], self._model
        for window in windows:
            frame = model.front_end.transform(window[None])
            frame = self._tuner.retuned(frame) if self._tuner else frame
            scores, self._states[0] = model.scorer.step(frame, self._states[0])
            self._states.rotate(-1)
            self._frames += 1
            if verdict := self._rule.judge(scores["chords"][0], float(scores.get("change", [1.0])[0])):
                chord = model.chords[verdict.label]
                chord = chord and chord.transpose(0, self._key)
                if chord != self._last.chord:
                    first = (self._frames - verdict.frames) * self._frame_seconds
                    began = first + (model.decoder.lead_frames - 0.5) * model.frame_seconds
                    start = round(max(self._last.start, began), 3)
                    self._last = Event(
                        round(self._consumed / self._rate, 3), start, chord, model.calibrate(verdict.probability)
                    )
                    events.append(self._last)
        return events
