"""Measuring Chordsmith: on its golden cases and synthesized files, and on outside data beside its peers."""

from pathlib import Path

REPORTS = Path("reports/benchmark")
