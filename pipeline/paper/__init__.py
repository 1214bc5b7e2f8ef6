"""The published experiment: CRP features, Gaussian discriminant analysis and an HMM on synthesized triads."""

from pathlib import Path

from chordsmith.theory.chord import Chord

DATA = Path("data/paper")
REPORTS = Path("reports/paper")

#: Class `2 * root + minor`.
CHORDS = tuple(Chord.of(root, quality) for root in range(12) for quality in ("maj", "min"))
