"""The HTTP routes (docs/server.md). Anything slow runs on a thread, off the event loop."""

import asyncio
import re
import tempfile
from collections.abc import AsyncIterator, Callable
from contextlib import asynccontextmanager
from typing import Any, BinaryIO, cast
from urllib.parse import quote

from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import JSONResponse, Response

from .. import formats
from ..audio.bundle import MODEL_NAMES
from ..errors import ChordsmithError, collected_warnings, user_text
from ..formats import document
from ..formats.style import Style, printable
from ..naming import name_chord
from ..theory.chord import Chord
from ..theory.guitar import guitar_shape
from ..theory.parsing import parse_chord
from ..transcriber import transcribe
from ..transcription import Transcription
from .guard import DOCUMENT_BYTES

_SLOWEST_UPLOAD = 50_000  # bytes a second
_MOST_CHORDS = 128


def describe(chord: Chord | None) -> dict[str, Any]:
    """What a page needs to draw a chord."""
    if chord is None:
        return {
            "symbol": "N",
            "harte": "N",
            "triad": None,
            "notes": [],
            "pitch_classes": [],
            "root": None,
            "guitar": None,
        }
    return {
        "symbol": chord.symbol,
        "harte": chord.harte,
        "triad": chord.simplify("majmin").transpose(0).symbol,
        "notes": chord.notes,
        "pitch_classes": sorted(chord.pitch_classes),
        "root": chord.root,
        "guitar": guitar_shape(chord),
    }


def built_in_model(name: str) -> str:
    """A client may not make the server open a folder."""
    if name not in MODEL_NAMES:
        raise ChordsmithError(f"unknown model {name!r}: choose from {', '.join(MODEL_NAMES)}")
    return name


def _style(request: Request) -> tuple[str, Style]:
    asked = request.query_params
    try:
        steps, capo = int(asked.get("transpose", 0)), int(asked["capo"]) if "capo" in asked else None
    except ValueError:
        raise ChordsmithError("transpose and capo must be whole numbers") from None
    style = Style(
        asked.get("vocabulary", "full"), steps, capo, asked.get("accidentals"), asked.get("roman") in ("1", "true")
    )
    format = asked.get("format", "json")
    style.apply(Transcription(()))
    formats.get_format(format, style.roman)
    return format, style


@asynccontextmanager
async def _upload(request: Request, limit: int) -> AsyncIterator[BinaryIO]:
    """The body, in a file that has no name and so cannot be left behind."""
    too_large = HTTPException(413, f"the upload is larger than the limit of {limit // 2**20} MiB")
    if int(request.headers.get("content-length", 0)) > limit:
        raise too_large
    loop, patience = asyncio.get_running_loop(), request.app.state.limits.patience
    began = loop.time()
    with request.app.state.uploads.take(), tempfile.TemporaryFile() as file:
        try:
            async with asyncio.timeout(patience) as timeout:
                async for block in request.stream():
                    if file.tell() + len(block) > limit:
                        raise too_large
                    await run_in_threadpool(file.write, block)
                    timeout.reschedule(min(loop.time(), began + file.tell() / _SLOWEST_UPLOAD) + patience)
        except TimeoutError:
            raise HTTPException(408, "the upload stalled") from None
        file.seek(0)
        yield cast(BinaryIO, file)


async def _answer(request: Request, format: str, style: Style, make: Callable[[], Transcription]) -> Response:
    def work() -> Response:
        # Warnings are shared by the whole process; the single file worker keeps them apart.
        with collected_warnings() as notes:
            found = make()
        kind = formats.get_format(format)
        name = quote(printable(found.title or "chords") + kind.extension, safe="")
        headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{name}"}
        if notes:
            headers["Chordsmith-Warning"] = quote(" ".join(notes))
        return Response(formats.render(found, format, style), media_type=kind.media_type, headers=headers)

    return await asyncio.get_running_loop().run_in_executor(request.app.state.file_worker, work)


async def transcribe_file(request: Request) -> Response:
    format, style = _style(request)
    name, model = (
        request.query_params.get("name", "upload")[:255],
        built_in_model(request.query_params.get("model", "default")),
    )
    frames = formats.get_format(format).draws_frames
    async with _upload(request, request.app.state.limits.upload_bytes) as file:
        return await _answer(request, format, style, lambda: transcribe(file, model=model, frames=frames, name=name))


async def convert(request: Request) -> Response:
    format, style = _style(request)
    async with _upload(request, DOCUMENT_BYTES) as file:

        def read() -> Transcription:
            return document.from_dict(document.parse_json("the body", file.read().decode(errors="replace")), "the body")

        return await _answer(request, format, style, read)


def _words(request: Request, parameter: str) -> str:
    text = request.query_params.get(parameter, "")
    if len(text) > 16 * _MOST_CHORDS:
        raise ChordsmithError(f"{parameter} is too long")
    return text


def name(request: Request) -> Response:
    asked = request.query_params
    ranked = name_chord(_words(request, "notes"), asked.get("key") or None, asked.get("engine", "default"))
    return JSONResponse([candidate.to_dict() for candidate in ranked])


def chords(request: Request) -> Response:
    words = [word for token in _words(request, "symbols").replace("|", " ").split() for word in _split_commas(token)]
    if not 0 < len(words) <= _MOST_CHORDS:
        raise ChordsmithError(f"type 1 to {_MOST_CHORDS} chords, such as C Am F G7")
    with user_text():
        return JSONResponse([describe(parse_chord(word)) for word in words])


def _split_commas(token: str) -> list[str]:
    """Commas separate chords, except within one's brackets."""
    return [word for word in re.split(r",(?![^(]*\))", token) if word.strip("-–")]
