"""What happens to a sound between the instrument and the file."""

import io

import av
import numpy as np
from numpy.random import Generator
from scipy import signal

from chordsmith.audio import Floats

from . import RATE


def log_uniform(rng: Generator, low: float, high: float) -> float:
    return float(np.exp(rng.uniform(np.log(low), np.log(high))))


def unit(samples: np.ndarray) -> Floats:
    """Scale to an RMS of 1."""
    return np.asarray(samples / (samples.std() + 1e-9), np.float32)


def white(rng: Generator, length: int) -> Floats:
    return rng.standard_normal(length, np.float32)


def wander(rng: Generator, length: int, hertz: float) -> Floats:
    """A random curve of about unit size that turns `hertz` times a second."""
    knots = rng.standard_normal(int(length / RATE * hertz) + 2)
    return np.interp(np.arange(length) * (hertz / RATE), np.arange(len(knots)), knots).astype(np.float32)


def lowpass(samples: np.ndarray, hertz: float, order: int = 1) -> Floats:
    return np.asarray(signal.lfilter(*signal.butter(order, hertz, fs=RATE), samples), np.float32)


def overdrive(rng: Generator, samples: Floats) -> Floats:
    """A guitar amplifier: uneven clipping of the whole chord, which adds difference tones, then a speaker."""
    clipped = np.tanh(unit(samples) * log_uniform(rng, 0.5, 10) + rng.uniform(0, 0.4))
    return unit(lowpass(clipped - lowpass(clipped, rng.uniform(50, 140)), rng.uniform(2200, 5000), 2))


def thump(rng: Generator, onsets: list[float], length: int) -> Floats:
    """The knock of hammers, picks and an instrument's body: the same resonances at every attack, whatever the note."""
    time = np.arange(RATE // 2, dtype=np.float32) / RATE
    knock = lowpass(white(rng, len(time)), log_uniform(rng, 200, 3000)) * np.exp(-time / log_uniform(rng, 0.01, 0.1))
    knock = unit(knock)
    for _ in range(rng.integers(0, 5)):
        mode = np.sin(2 * np.pi * log_uniform(rng, 80, 450) * time) * np.exp(-time / log_uniform(rng, 0.02, 0.15))
        knock += unit(mode) * rng.uniform(0.2, 1)
    return repeat_at(rng, knock, onsets, length)


def repeat_at(rng: Generator, sound: np.ndarray, onsets: list[float], length: int) -> Floats:
    """One sound at each onset, at varying strength."""
    out = np.zeros(length + len(sound), np.float32)
    for start in onsets:
        at = min(int(start * RATE), length)
        out[at : at + len(sound)] += sound * np.float32(rng.uniform(0.3, 1))
    return unit(out[:length])


def chorus(rng: Generator, samples: Floats) -> Floats:
    """Add a copy whose pitch wavers, as from a second player, a rotating speaker or a pedal."""
    hertz, cents = log_uniform(rng, 0.4, 6.5), rng.uniform(4, 22)
    clock = np.arange(len(samples), dtype=np.float32)
    depth = cents / 1731 * RATE / (2 * np.pi * hertz)
    delay = 200 + depth * (1 + np.sin(clock * np.float32(2 * np.pi * hertz / RATE)))
    return np.asarray(
        samples + rng.uniform(0.5, 1) * np.interp(clock - delay.astype(float), clock, samples), np.float32
    )


def reverberate(rng: Generator, samples: Floats) -> Floats:
    """A room from a cupboard to a hall: decaying noise after the direct sound."""
    length = int(RATE * log_uniform(rng, 0.12, 2.2))
    response = lowpass(white(rng, length), rng.uniform(1000, 6000)) * np.exp(np.linspace(0, -7, length, dtype="f4"))
    response *= log_uniform(rng, 0.15, 1.3) / np.linalg.norm(response)
    response[0] = 1
    return np.asarray(signal.oaconvolve(samples, response)[: len(samples)], np.float32)


def echo(rng: Generator, samples: Floats) -> Floats:
    """A slap from a tape delay or a far wall."""
    delay = int(RATE * log_uniform(rng, 0.07, 0.45))
    return np.asarray(samples + np.float32(rng.uniform(0.15, 0.5)) * np.pad(samples, (delay, 0))[:-delay], np.float32)


def limit(rng: Generator, samples: Floats) -> Floats:
    """A limiter driven hard: the gain ducks at each peak and swells back, and what is left over is clipped."""
    samples = unit(samples)
    envelope = lowpass(np.abs(samples), log_uniform(rng, 2, 25))
    ducked = samples / np.maximum(envelope, log_uniform(rng, 0.15, 1)) ** np.float32(rng.uniform(0.4, 0.9))
    return unit(np.tanh(unit(ducked) * np.float32(log_uniform(rng, 0.15, 0.7))))


def encode(rng: Generator, samples: Floats) -> Floats:
    """There and back through MP3 at a low bit rate. The file's header lets the decoder undo the encoder's delay."""
    file = io.BytesIO()
    with av.open(file, "w", "mp3") as container:
        stream = container.add_stream("mp3", RATE, layout="mono", bit_rate=int(rng.choice((16_000, 24_000, 32_000))))
        stream.options = {"compression_level": "9"}  # the fastest
        frame = av.AudioFrame.from_ndarray(unit(samples)[None] / 16, "fltp", "mono")
        frame.sample_rate = RATE
        container.mux([*stream.encode(frame), *stream.encode(None)])
    with av.open(io.BytesIO(file.getvalue()), "r") as container:
        decoded = np.concatenate([frame.to_ndarray()[0] for frame in container.decode(audio=0)])
    return np.resize(decoded, len(samples)).astype(np.float32)
