"""The default model and its live variant: arrange, render, train, export."""

from pathlib import Path

from chordsmith.theory.chord import Chord

DATA = Path("data/network")
REPORTS = Path("reports/network")

QUALITY_NAMES = ("maj", "min", "7", "maj7", "min7", "dim", "aug", "sus2", "sus4", "maj6", "min6", "hdim7", "dim7")

#: Class `13 * root + quality`, then no chord.
LABELS = (*(Chord.of(root, quality).harte for root in range(12) for quality in QUALITY_NAMES), "N")
NO_CHORD = len(LABELS) - 1
IGNORED = -100  # a frame that no loss counts
