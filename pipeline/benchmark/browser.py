"""How smoothly the page follows a long song, with the real server and a real Chromium."""

import os
import shutil
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from time import perf_counter

import numpy as np
import pandas as pd
from playwright.sync_api import sync_playwright

from chordsmith.errors import ChordsmithError

from ..samples import RATE, read_samples, to_mp3

_MINUTES, _PLAYED_SECONDS = 20, 20
_LATE_FRAME_MS = 34  # two frames at 60 a second
_FRAME_GAPS = """(seconds) => new Promise((resolve) => {
    const times = [];
    function frame(time) {
        times.push(time);
        if (time - times[0] < 1000 * seconds) requestAnimationFrame(frame);
        else resolve(times);
    }
    requestAnimationFrame(frame);
})"""


def find_chromium() -> str:
    names = ("chromium", "chromium-browser", "google-chrome")
    if not (path := os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, names)), None)):
        raise ChordsmithError("Chromium was not found: install it, or set CHROMIUM to its path")
    return path


@contextmanager
def _serving() -> Iterator[str]:
    command = [sys.executable, "-m", "chordsmith", "serve", "--port", "0", "--no-open"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
        try:
            assert server.stdout
            yield next(word for word in server.stdout.readline().split() if word.startswith("http"))
        finally:
            server.kill()


def measure(song: Path) -> pd.DataFrame:
    """Open twenty minutes of a song, play its middle with the click and the chords, and move its bar lines."""
    with TemporaryDirectory() as scratch, _serving() as url, sync_playwright() as playwright:
        long = Path(scratch, "long.mp3")
        long.write_bytes(to_mp3(np.resize(read_samples(song), 60 * _MINUTES * RATE), 64_000))
        page = playwright.chromium.launch(executable_path=find_chromium(), args=["--disable-quic"]).new_page()
        page.set_default_timeout(120_000)
        page.goto(url)
        page.locator("#song-result").wait_for()
        began = perf_counter()
        page.locator("#file").set_input_files(long)
        page.get_by_role("heading", name="long").wait_for()
        row = {"minutes": _MINUTES, "written bars": page.locator(".bar").count(), "to open s": perf_counter() - began}
        page.locator("#position").fill(str(30 * _MINUTES))
        for control in ("#click", "#hear", "#play"):
            page.locator(control).click()
        gaps = np.diff(page.evaluate(_FRAME_GAPS, _PLAYED_SECONDS))
        row |= {"frames a second": 1000 / gaps.mean(), "late frames": int((gaps > _LATE_FRAME_MS).sum())}
        row["longest frame ms"] = gaps.max()
        page.locator("#show-fix").click()
        began = perf_counter()
        page.locator("#bars-later").click()
        page.locator("#undo:enabled").wait_for()
        return pd.DataFrame([row | {"to correct s": perf_counter() - began}])
