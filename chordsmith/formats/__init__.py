"""A Transcription to and from files. Each format's module has a `write(transcription, style)` that returns bytes."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ..errors import ChordsmithError
from ..files import write_atomically
from ..transcription import Transcription
from . import chordpro, document, jams, midi, musicxml, pdf, picture, tables, text
from .style import Style


class Format(NamedTuple):
    extension: str
    media_type: str
    write: Callable[[Transcription, Style], bytes]
    takes_roman: bool = True
    draws_frames: bool = False

    @property
    def is_text(self) -> bool:
        return self.media_type not in ("audio/midi", "image/png", "application/pdf")


FORMATS = {
    "lab": Format(".lab", "text/plain", tables.write_lab, takes_roman=False),
    "json": Format(".json", "application/json", document.write),
    "csv": Format(".csv", "text/csv", tables.write_csv),
    "jams": Format(".jams", "application/json", jams.write, takes_roman=False),
    "midi": Format(".mid", "audio/midi", midi.write),
    "chordpro": Format(".cho", "text/plain", chordpro.write),
    "text": Format(".txt", "text/plain", text.write),
    "audacity": Format(".labels.txt", "text/plain", tables.write_audacity),
    "png": Format(".png", "image/png", picture.write_png, draws_frames=True),
    "svg": Format(".svg", "image/svg+xml", picture.write_svg, draws_frames=True),
    "pdf": Format(".pdf", "application/pdf", pdf.write),
    "musicxml": Format(".musicxml", "application/vnd.recordare.musicxml+xml", musicxml.write, takes_roman=False),
}

_OTHER_EXTENSIONS = {".xml": "musicxml", ".midi": "midi", ".chordpro": "chordpro", ".chopro": "chordpro"}

#: Documents, scores and media that we do not write. An output named so is a mistake, and is not made a folder.
FOREIGN_EXTENSIONS = frozenset(
    "." + extension
    for line in (
        "doc docx odt rtf pages md htm html epub tex ps xls xlsx ods ppt pptx tsv jpg jpeg gif",
        "mscz mscx mxl sib mus musx dorico ly abc mei gp gp3 gp4 gp5 gpx ptb tg",
        "mp3 wav flac ogg m4a",
    )
    for extension in line.split()
)


def get_format(name: str, roman: bool = False) -> Format:
    if name not in FORMATS:
        raise ChordsmithError(f"unknown format {name!r}: choose from {', '.join(FORMATS)}")
    if roman and not FORMATS[name].takes_roman:
        held = "chord symbols" if name == "musicxml" else "Harte labels"
        raise ChordsmithError(f"{name} files hold {held}; for Roman numerals choose text, pdf, csv or json")
    return FORMATS[name]


def format_of(path: str | os.PathLike[str]) -> str | None:
    """The format that a file's name implies."""
    matches = [name for name, kind in FORMATS.items() if Path(path).name.lower().endswith(kind.extension)]
    other = _OTHER_EXTENSIONS.get(Path(path).suffix.lower())
    return max(matches, key=lambda name: len(FORMATS[name].extension), default=other)


def render(transcription: Transcription, format: str, style: Style) -> bytes:
    return get_format(format, style.roman).write(style.apply(transcription), style)


def save(transcription: Transcription, path: str | os.PathLike[str], format: str | None, roman: bool) -> None:
    name = format or format_of(path)
    if name is None:
        raise ChordsmithError(f"{path}: the extension names no format; choose from {', '.join(FORMATS)}")
    write_atomically(path, render(transcription, name, Style(roman=roman)))
