"""The WebSocket routes (docs/server.md). A connection handles one message at a time, so it can only delay itself."""

import asyncio
import json
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import QueryParams
from starlette.exceptions import HTTPException
from starlette.websockets import WebSocket, WebSocketDisconnect

from ..errors import ChordsmithError
from ..live.stream import Stream, load_streaming_model
from ..midi.tracker import NoteTracker
from ..naming.candidate import Candidate
from ..naming.explaining import explain
from ..theory.key import Key
from ..theory.notation import engraved
from .routes import built_in_model
from .views import describe

Replies = list[dict[str, Any]]
Handler = Callable[[bytes | str], Replies]

_POLICY, _TRY_LATER = 1008, 1013
_CROWD = 4  # connections after which new streams answer a little later, for half the work


def _audio(asked: QueryParams, crowded: bool) -> Handler:
    rate = asked.get("sample_rate", "")
    if not (rate.isdecimal() and len(rate) < 7 and 8000 <= int(rate) <= 192_000):
        raise ChordsmithError("sample_rate must be a whole number from 8000 to 192000")
    model = load_streaming_model(built_in_model(asked.get("model", "live")))
    if crowded:
        model = replace(model, decoder=replace(model.decoder, live_phases=1))
    stream = Stream(int(rate), model=model, key=asked.get("key") or None)

    def handle(message: bytes | str) -> Replies:
        if message != "end" and (isinstance(message, str) or len(message) % 4):
            raise ChordsmithError("send mono little-endian float32 samples in binary messages, and 'end' to finish")
        events = stream.flush() if isinstance(message, str) else stream.push(np.frombuffer(message, "<f4"))
        replies = [{"type": "chord"} | event.to_dict() | describe(event.chord) for event in events]
        if message == "end" or asked.get("progress") in ("1", "true"):
            replies.append({"type": "end" if message == "end" else "progress", "time": stream.time})
        return replies

    return handle


def _reading(candidate: Candidate) -> dict[str, Any]:
    """With the words that the page shows."""
    shown = {"display": candidate.symbol, "numeral": candidate.roman or "", "spelled": " ".join(candidate.chord.notes)}
    words = {name: engraved(text) for name, text in shown.items()}
    return candidate.to_dict() | words | {"why": explain(candidate.chord, candidate.key)}


def _keyboard(asked: QueryParams) -> Handler:
    tracker, key = NoteTracker(), None

    def handle(message: bytes | str) -> Replies:
        nonlocal key
        if isinstance(message, str):
            try:
                name = json.loads(message)["key"]
                key = Key.parse(name) if name else None
            except (KeyError, RecursionError, TypeError, ValueError):
                raise ChordsmithError('send MIDI messages as binary, or text such as {"key": "F major"}') from None
        elif max(message[1:3], default=0) > 127 or not tracker.push(message):
            return []
        ranked = [_reading(candidate) for candidate in tracker.name(key)[:4]]
        return [{"type": "notes", "notes": tracker.notes, "candidates": ranked}]

    return handle


async def _converse(socket: WebSocket, begin: Callable[[QueryParams], Handler], may_idle: bool) -> None:
    patience = socket.app.state.limits.patience

    async def say(reply: dict[str, Any]) -> None:
        await asyncio.wait_for(socket.send_json(reply), patience)

    await socket.accept()
    with suppress(WebSocketDisconnect, RuntimeError, TimeoutError):  # the client left, or stopped reading
        try:
            with socket.app.state.streams.take():
                handle = await run_in_threadpool(begin, socket.query_params)
                await say({"type": "ready"})
                while True:
                    received = await asyncio.wait_for(socket.receive(), None if may_idle else 3 * patience)
                    if received["type"] == "websocket.disconnect":
                        return None
                    message = received.get("text") or received.get("bytes") or b""
                    for reply in await run_in_threadpool(handle, message):
                        await say(reply)
                    if message == "end":
                        return await socket.close()
        except (ChordsmithError, HTTPException) as error:
            await say({"type": "error", "error": getattr(error, "detail", str(error))})
            await socket.close(_TRY_LATER if isinstance(error, HTTPException) else _POLICY)


async def audio(socket: WebSocket) -> None:
    seats = socket.app.state.streams
    await _converse(socket, lambda asked: _audio(asked, crowded=seats.taken > _CROWD), may_idle=False)


async def keyboard(socket: WebSocket) -> None:
    await _converse(socket, _keyboard, may_idle=True)
