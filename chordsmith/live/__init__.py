"""Chords from audio and MIDI that are still arriving, and the devices that they come from."""
