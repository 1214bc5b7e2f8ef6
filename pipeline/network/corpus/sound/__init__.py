"""Sounds that soundfonts lack: singing, synthesizers, kits, rooms and amplifiers, and all that is not a chord."""

RATE = 16000

PlayedNote = tuple[float, float, int, int]  # start and end in seconds, pitch, velocity
