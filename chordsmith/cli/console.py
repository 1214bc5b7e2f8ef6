"""Printing. Results go to stdout; progress, warnings and errors go to stderr."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

from ..formats.style import clock, printable, summary
from ..transcription import Transcription

_BAR = 24


def complain(message: str, level: str = "error") -> None:
    print(f"{level}: {printable(message)}", file=sys.stderr)


def print_table(rows: Sequence[Sequence[str]], align: str) -> None:
    """`align` has < or > for each column; its last character serves for the rest."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    sides = align.ljust(len(widths), align[-1])
    for row in rows:
        print(
            "  ".join(f"{cell:{side}{width}}" for cell, side, width in zip(row, sides, widths, strict=False)).rstrip()
        )


def print_timeline(name: str, transcription: Transcription, roman: bool) -> None:
    """A line for each chord, with a bar as long as it lasts."""
    print("   ".join([printable(name), *summary(transcription)]))
    longest = max(segment.duration for segment in transcription) or 1
    block = "█" if "utf" in (sys.stdout.encoding or "").lower() else "#"
    rows = [
        (clock(s.start), clock(s.end), label, f"{s.confidence:.0%}", block * max(1, round(_BAR * s.duration / longest)))
        for s, label in zip(transcription, transcription.names(roman), strict=True)
    ]
    print_table([("start", "end", "chord", "sure", ""), *rows], ">><><")


@contextmanager
def progress_bar(total: int) -> Iterator[Callable[[], None]]:
    """Yield a function to call for each finished file. Only a terminal gets the bar."""
    if total < 2 or not sys.stderr.isatty():
        yield lambda: None
        return
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=Console(stderr=True), redirect_stdout=sys.stdout.isatty()) as bar:
        task = bar.add_task("Transcribing", total=total)
        yield lambda: bar.advance(task)
