"""Composing labelled songs. Times are in quarter notes until a song is performed; pitches are MIDI numbers."""
