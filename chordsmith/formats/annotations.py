"""Reading chord annotations as people save them: lab, CSV, Audacity labels, JAMS or Chordsmith's JSON."""

import csv
import math
import os
import re
import unicodedata
from collections.abc import Iterator
from typing import Any, NamedTuple

from ..errors import ChordsmithError
from ..files import read_text
from ..theory.chord import Chord
from ..theory.parsing import parse_chord
from . import document

EXTENSIONS = (".lab", ".jams", ".json", ".csv", ".tsv", ".txt")
_TIME = re.compile(r"(?:(?:(\d+):)?(\d+):)?\+?((?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?) ?s?")
_COMMENT = re.compile(r"#(?!N/A|[A-Z/0]+[!?])|//|\\")  # not a spreadsheet's #N/A; Audacity marks frequencies with \
_HEADINGS = {
    "start": r"start|begin|onset|from|time",
    "end": r"end|stop|offset|to\b",
    "duration": r"dur|length",
    "harte": r"harte",
    "label": r"chord|label|symbol|value|name",
}
_POSITIONS = {"start": 0, "end": 1, "label": 2}


class Annotation(NamedTuple):
    """`label` is in Harte's syntax: a chord, N for no chord, or X for one that is not known."""

    start: float
    end: float
    label: str

    @property
    def chord(self) -> Chord | None:
        return None if self.label == "X" else parse_chord(self.label)


def read_annotations(path: str | os.PathLike[str]) -> list[Annotation]:
    """A file's chords in time order. An error names the line."""
    text = read_text(path)
    structured = text.lstrip().startswith("{")
    place = ""
    annotations = []
    try:
        for place, start, end, label in _json_rows(path, text) if structured else _table_rows(path, text):  # noqa: B007
            annotation = Annotation(_seconds(start), _seconds(end), _harte(label))
            if annotation.end < annotation.start:
                raise ValueError(f"the chord ends ({end}) before it starts ({start})")
            annotations.append(annotation)
    except ChordsmithError:
        raise
    except ValueError as error:
        raise ChordsmithError(f"{path}, {place}: {error}") from error
    if not any(annotation.end > annotation.start for annotation in annotations):
        raise ChordsmithError(f"{path}: no chords found; each line needs a start, an end and a chord")
    return sorted(annotation for annotation in annotations if annotation.end > annotation.start)


def _seconds(text: str) -> float:
    match = _TIME.fullmatch(text)
    if not match or not math.isfinite(seconds := float(match[3].replace(",", "."))):
        raise ValueError(f"{text!r} is not a time in seconds")
    return 3600 * int(match[1] or 0) + 60 * int(match[2] or 0) + seconds


def _harte(label: str) -> str:
    """A Harte label is checked and kept as written, so that scores match mir_eval's on the same file."""
    if label.upper() == "X":
        return "X"
    chord = parse_chord(label)
    if chord and re.fullmatch(r"[A-G][b#]*:[\w(),*#/]+", label, re.ASCII):
        return label
    return chord.harte if chord else "N"


def _cells(line: str) -> list[str]:
    """Split a line on the separator that it uses. With commas, a decimal comma has to be quoted."""
    spaced = re.match(r"\s*[^\s,;]+(,\d+)?\s+[^\s,;]+(,\d+)?\s+[^\s,;]", line)
    for separator in "\t;|" + ("" if spaced else ","):
        cells = [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
        if len(cells) >= 3:
            return cells
    return [cell.strip('"') for cell in line.split()]


def _columns(cells: list[str]) -> dict[str, int] | None:
    """Where a header puts each field; None if these cells are no header."""
    found: dict[str, int] = {}
    for index, cell in enumerate(cells):
        if field := next((name for name, words in _HEADINGS.items() if re.match(words, cell.lower())), None):
            found.setdefault(field, index)
    return found if "start" in found and {"end", "duration"} & set(found) and {"harte", "label"} & set(found) else None


def _looks_like_data(cells: list[str]) -> bool:
    """Whether a line before the first chord is a row, however damaged, rather than a title."""
    if len(cells) != 3 or any(map(_TIME.fullmatch, cells[:2])):
        return any(map(_TIME.fullmatch, cells[: 1 if len(cells) < 3 else 2]))
    try:
        return bool(_harte(cells[2]))
    except ValueError:
        return False


def _table_rows(path: object, text: str) -> Iterator[tuple[str, str, str, str]]:
    columns, started = _POSITIONS, False
    for number, raw in enumerate(text.splitlines(), 1):
        line = "".join(c for c in unicodedata.normalize("NFKC", raw) if unicodedata.category(c) != "Cf").strip(
            "\x1a \0"
        )
        if not line.strip('\t ,;"') or _COMMENT.match(line):
            continue
        try:
            cells = [cell.removeprefix("'") for cell in _cells(line)]
        except csv.Error as error:
            raise ChordsmithError(f"{path}, line {number}: {error}") from error
        if header := _columns(cells):
            columns = header
            continue
        if not started and not _looks_like_data(cells):
            continue  # a title, or a header in other words
        started = True
        if columns is _POSITIONS:
            cells = [cell for cell in cells if cell]  # tabs that line columns up, or an empty column
        try:
            start, label = cells[columns["start"]], cells[columns.get("harte", columns.get("label", 2))]
            end = (
                cells[columns["end"]]
                if "end" in columns
                else str(_seconds(start) + _seconds(cells[columns["duration"]]))
            )
            if columns is _POSITIONS:
                label = _whole_label(cells[2:])
        except (IndexError, ValueError):
            raise ChordsmithError(
                f"{path}, line {number}: expected a start, an end and a chord: {line[:60]!r}"
            ) from None
        yield f"line {number}", start, end, label


def _whole_label(cells: list[str]) -> str:
    """Rejoin a label that a separator split: `C:7(b9,#11)` in a CSV without quotes, or `A minor`."""
    label = cells[0]
    for cell in cells[1:]:
        if label.count("(") > label.count(")"):
            label += f",{cell}"
        elif re.match(r"(?i)m$|m\d|m[ai]|dim|aug|sus|add|chord|\d+$", cell) and not _TIME.fullmatch(label):
            label += f" {cell}" if cell not in ("0", "1") else ""
        else:
            break
    return label


def _json_rows(path: str | os.PathLike[str], text: str) -> Iterator[tuple[str, str, str, str]]:
    content: Any = document.parse_json(path, text)
    if "annotations" not in content:
        for index, segment in enumerate(document.from_dict(content, str(path)), 1):
            yield f"segment {index}", str(segment.start), str(segment.end), segment.harte
        return
    try:
        layers = [layer["data"] for layer in content["annotations"] if layer["namespace"] in ("chord", "chord_harte")]
        for index, seen in enumerate(layers[0] if layers else [], 1):
            end = float(seen["time"]) + float(seen["duration"])
            yield f"observation {index}", str(seen["time"]), str(round(end, 9)), str(seen["value"])
    except (KeyError, TypeError, ValueError) as error:
        raise ChordsmithError(f"{path}: not a valid JAMS file ({error!r})") from error
