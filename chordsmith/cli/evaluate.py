"""`chordsmith evaluate`."""

import json
from pathlib import Path
from typing import Annotated

import typer

from ..errors import ChordsmithError
from ..formats.annotations import read_annotations
from .console import complain, print_table


def _print_confusion(table: dict[str, dict[str, float]]) -> None:
    columns = list(dict.fromkeys([*table, *(c for row in table.values() for c in row)]))
    columns = sorted((c for c in columns if any(c in row for row in table.values())), key=lambda c: c == "other root")
    rows = [["reference", "seconds", *columns]]
    for quality, cells in table.items():
        total = sum(cells.values())
        rows.append(
            [quality, f"{total:.1f}", *(f"{100 * cells[c] / total:.0f}" if c in cells else "." for c in columns)]
        )
    print("\nConfusion: percent of each reference quality's time, by the quality estimated on the same root")
    print_table(rows, "<>")


def evaluate(
    reference: Annotated[Path, typer.Argument(help="The true chords: a lab, csv, jams or json file, or a folder.")],
    estimate: Annotated[Path, typer.Argument(help="The chords to score. In folders, files are paired by name.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON, with each file's scores too.")] = False,
) -> None:
    """Score estimated chords against a reference with the MIREX measures."""
    from .. import evaluation

    files, failed = {}, False
    for truth, guess in evaluation.pair_files(reference, estimate):
        try:
            files[str(truth)] = evaluation.align(read_annotations(truth), read_annotations(guess) if guess else [])
            if guess is None:
                complain(f"{truth}: has no estimate in {estimate}; scored as no chord throughout", "warning")
        except ChordsmithError as error:
            complain(str(error))
            failed = True
    if failed:
        raise typer.Exit(1)
    overlaps = [overlap for file in files.values() for overlap in file]
    scores, confusion = evaluation.score(overlaps), evaluation.confusion(overlaps)
    seconds = round(sum(overlap.seconds for overlap in overlaps), 1)
    if as_json:
        each = {name: evaluation.score(file) for name, file in files.items()}
        print(json.dumps({"files": len(files), "seconds": seconds, **scores, "confusion": confusion, "by_file": each}))
        return
    print(f"{len(files)} file{'s' * (len(files) > 1)}, {seconds} s. Percent of comparable time that is right:")
    print_table([[measure, "-" if value is None else f"{value:.1f}"] for measure, value in scores.items()], "<>")
    if confusion:
        _print_confusion(confusion)
