"""Chords as they are played: streams, devices, and the server with its page."""
