"""MIDI files and messages -> sounding notes -> chords over time."""
