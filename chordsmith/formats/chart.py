"""Charts to play from, as plain text and ChordPro: in bars where the input has a meter, otherwise by time."""

from bisect import bisect_left, bisect_right

from ..transcription import Transcription
from .style import Style, clock, printable, summary

_PER_LINE = 4
_SLACK = 1e-3  # seconds


def _cells(transcription: Transcription, roman: bool) -> list[tuple[float, list[str]]]:
    """Each bar, or each chord where there are no bars, as its start and its chords."""
    names = ["N.C." if name == "N" else name for name in transcription.names(roman)]
    starts = [segment.start for segment in transcription]
    if not transcription.bars:
        return [(start, [name]) for start, name in zip(starts, names, strict=True)]
    ends = [*transcription.bars[1:], transcription.duration]
    return [
        (start, names[max(0, bisect_right(starts, start + _SLACK) - 1) : bisect_left(starts, end - _SLACK)])
        for start, end in zip(transcription.bars, ends, strict=True)
        if end - start > 2 * _SLACK
    ]


def _lines(transcription: Transcription, roman: bool, template: str) -> list[tuple[str, list[str]]]:
    """Each line's start time and its cells, with every chord put into `template`."""
    cells = [(start, " ".join(map(template.format, names))) for start, names in _cells(transcription, roman)]
    rows = [cells[index : index + _PER_LINE] for index in range(0, len(cells), _PER_LINE)]
    return [(clock(row[0][0], 0), [text for _, text in row]) for row in rows]


def write_text(transcription: Transcription, style: Style) -> bytes:
    lines = _lines(transcription, style.roman, "{}")
    widths = [max((len(row[i]) for _, row in lines if i < len(row)), default=0) for i in range(_PER_LINE)]
    heading = [line for line in (printable(transcription.title), "   ".join(summary(transcription))) if line]
    body = []
    for time, row in lines:
        cells = [cell.ljust(max(width, 6)) for cell, width in zip(row, widths, strict=False)]
        body.append(f"{time:>5}  " + (f"| {' | '.join(cells)} |" if transcription.bars else "  ".join(cells).rstrip()))
    return "\n".join([*heading, *[""] * bool(heading), *body, ""]).encode()


def write_chordpro(transcription: Transcription, style: Style) -> bytes:
    sounding = transcription.key and transcription.key.transpose(transcription.capo)
    directives = {
        "title": printable(transcription.title).translate(str.maketrans("{}[]\\", "()()/")) or "Untitled",
        "key": sounding and str(sounding).replace(" major", "").replace(" minor", "m"),
        "capo": transcription.capo,
    }
    lines = [f"{{{name}: {value}}}" for name, value in directives.items() if value] + [""]
    for time, row in _lines(transcription, style.roman, "[{}]"):
        lines.append(f"| {' | '.join(row)} |" if transcription.bars else f"({time}) {'    '.join(row)}")
    return "\n".join([*lines, ""]).encode()
