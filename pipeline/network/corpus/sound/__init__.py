"""Sounds that soundfonts lack: singing, rooms and amplifiers, and everything that is not a chord."""

from chordsmith.audio.spectrum import Spectrum

FRONT_END = Spectrum()
RATE = FRONT_END.sample_rate
