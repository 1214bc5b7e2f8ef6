"""`chordsmith serve`."""

import sys
import threading
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from ..errors import require


def serve(
    song: Annotated[Path | None, Argument(metavar="[SONG]", help="Audio, MIDI or saved JSON to open.")] = None,
    port: Annotated[int, Option(min=0, max=65535, metavar="NUMBER", help="0 picks a free port.")] = 8765,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="The address to bind. There is no login: keep to loopback if you can.")
    ] = "127.0.0.1",
    browser: Annotated[bool, Option("--open/--no-open", help="Open the page in a browser.")] = True,
    allow_origin: Annotated[
        list[str] | None, Option(metavar="URL", help="Also answer pages from this origin, and requests for its host.")
    ] = None,
    max_upload: Annotated[int, Option(min=1, metavar="MIB", help="The largest file to accept.")] = 512,
    max_streams: Annotated[int, Option(min=1, metavar="COUNT", help="The most live connections at once.")] = 64,
) -> None:
    """Open Chordsmith in a browser, to learn a song or hear what you play. Also serves the API for apps."""
    for module in ("starlette", "uvicorn", "websockets"):
        require(module, "live")
    import webbrowser

    from ..web import server
    from ..web.guard import Limits

    def announce(url: str) -> None:
        print(f"Chordsmith is at {url} (Ctrl-C stops)", flush=True)
        if browser and sys.stdout.isatty():
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    server.run(host, port, Limits(max_upload * 2**20, max_streams, tuple(allow_origin or ())), announce, song)
