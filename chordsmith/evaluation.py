"""Scoring estimates against references with mir_eval. Scores are percent of comparable time over a whole set."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

from .errors import ChordsmithError, require
from .formats.annotations import EXTENSIONS, Annotation
from .theory.parsing import parse_chord

MEASURES = ("root", "majmin", "majmin_inv", "sevenths", "sevenths_inv", "mirex")


class Overlap(NamedTuple):
    """A stretch over which neither Harte label changes."""

    reference: str
    estimate: str
    seconds: float


def align(reference: Sequence[Annotation], estimate: Sequence[Annotation]) -> list[Overlap]:
    """Cut the reference's span at every change on either side. Time that a side leaves out counts as N."""
    edges = np.unique([time for annotation in (*reference, *estimate) for time in annotation[:2]])
    edges = edges[(edges >= reference[0].start) & (edges <= max(annotation.end for annotation in reference))]

    def labels(side: Sequence[Annotation]) -> list[str]:
        found = np.full(len(edges) - 1, "N", object)
        for start, end, label in side:
            found[np.searchsorted(edges, start) : np.searchsorted(edges, end)] = label
        return list(found)

    return list(map(Overlap, labels(reference), labels(estimate), np.diff(edges).tolist()))


def hits(overlaps: Sequence[Overlap], measure: str) -> np.ndarray:
    """For each overlap, 1 if right, 0 if wrong, and -1 if the measure leaves its reference out."""
    chord = require("mir_eval.chord", "analysis")

    def accepted(label: str) -> str:
        try:
            chord.encode(label)
        except chord.InvalidChordException:  # a shorthand such as maj11, which needs spelling out
            return parsed.harte if (parsed := parse_chord(label)) else "N"
        return label

    pairs = {overlap[:2]: None for overlap in overlaps}
    results = getattr(chord, measure)(*([accepted(pair[side]) for pair in pairs] for side in (0, 1)))
    by_pair = dict(zip(pairs, results, strict=True))
    return np.array([by_pair[overlap[:2]] for overlap in overlaps])


def score(overlaps: Sequence[Overlap], measures: Iterable[str] = MEASURES) -> dict[str, float | None]:
    """Each measure, or None where it can compare nothing."""
    seconds = np.array([overlap.seconds for overlap in overlaps])
    scores: dict[str, float | None] = {}
    for measure in measures:
        right = hits(overlaps, measure)
        comparable = seconds[right >= 0].sum()
        scores[measure] = round(float(100 * seconds[right > 0].sum() / comparable), 1) if comparable else None
    return scores


def confusion(overlaps: Iterable[Overlap]) -> dict[str, dict[str, float]]:
    """Seconds by reference quality and estimated quality. An estimate on another root counts as `other root`."""
    table: dict[str, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for reference, estimate, seconds in overlaps:
        if reference != "X":
            truth, guess = parse_chord(reference), None if estimate == "X" else parse_chord(estimate)
            column = "N" if not guess else "other root" if truth and truth.root != guess.root else guess.quality
            table[truth.quality if truth else "N"][column] += seconds
    return {row: dict(cells) for row, cells in sorted(table.items(), key=lambda item: -sum(item[1].values()))}


def _annotation_files(folder: Path) -> dict[Path, Path]:
    """Annotations by relative path without extension. A piece saved in several formats is read once."""
    found: dict[Path, Path] = {}
    paths = [path for path in sorted(folder.rglob("[!.]*")) if path.suffix.lower() in EXTENSIONS and path.is_file()]
    for path in sorted(paths, key=lambda path: EXTENSIONS.index(path.suffix.lower())):
        if path.stem.upper() not in ("README", "LICENSE"):
            found.setdefault(path.relative_to(folder).with_suffix(""), path)
    return found


def pair_files(reference: Path, estimate: Path) -> list[tuple[Path, Path | None]]:
    """Match two files, a file and a folder, or two folders by name. A missing estimate is None."""
    for path in (reference, estimate):
        if not path.exists():
            raise ChordsmithError(f"{path}: no such file or folder")
    if not reference.is_dir() and not estimate.is_dir():
        return [(reference, estimate)]
    references = _annotation_files(reference) if reference.is_dir() else {Path(reference.stem): reference}
    estimates = _annotation_files(estimate) if estimate.is_dir() else {Path(estimate.stem): estimate}
    if not references.keys() & estimates.keys():
        raise ChordsmithError(f"no annotation in {reference} has the same name as one in {estimate}")
    wanted = references if estimate.is_dir() else estimates
    return [(references[name], estimates.get(name)) for name in sorted(wanted)]
