"""Composing labelled songs. Times are in beats until a song is performed; pitches are MIDI numbers."""
