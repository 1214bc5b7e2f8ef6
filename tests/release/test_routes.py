import json
import subprocess
import sys
from urllib.parse import unquote

import httpx
import pytest
from websockets.sync.client import connect

from .conftest import CHORDS, RATE

DRAWN = {"symbol", "harte", "triad", "notes", "pitch_classes", "root", "guitar"}


@pytest.fixture(scope="module")
def client():
    options = ["serve", "--port", "0", "--host", "127.0.0.1", "--no-open", "--max-upload", "1", "--max-streams", "4"]
    with subprocess.Popen([sys.executable, "-m", "chordsmith", *options], stdout=subprocess.PIPE, text=True) as server:
        try:
            url = next(word for word in server.stdout.readline().split() if word.startswith("http"))
            with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
                yield client
        finally:
            server.kill()


def socket(client, path):
    return connect(f"ws://{client.base_url.netloc.decode()}{path}")


def test_transcribe_and_convert(client, recording):
    song = client.post("/api/transcribe?name=mine.wav&model=default", content=recording.read_bytes())
    assert (song.json()["format_version"], song.json()["title"]) == (1, "mine")
    style = {"format": "lab", "vocabulary": "majmin", "transpose": 3, "capo": 2, "accidentals": "flats"}
    assert "Db:maj" in client.post("/api/convert", params=style, content=song.content).text
    assert ",vi" in client.post("/api/convert?format=csv&roman=1", content=song.content).text
    cut = client.post("/api/transcribe?name=cut.wav", content=recording.read_bytes()[: 4 * RATE])
    assert "cut.wav" in unquote(cut.headers["Chordsmith-Warning"])


def test_names_chords_and_status(client):
    best = client.get("/api/name", params={"notes": "E G C", "key": "F major", "engine": "default"}).json()[0]
    assert (best["symbol"], best["roman"]) == ("C/E", "V/3")
    chord = client.get("/api/chords", params={"symbols": "C Am F G7"}).json()[0]
    assert chord.keys() >= DRAWN and chord["guitar"] == [None, 3, 2, 0, 1, 0]
    status = client.get("/api/status").json()
    assert status["max_upload_bytes"] == 2**20 and status["version"]
    assert "<html" in client.get("/").text


def test_errors(client):
    answers = {
        400: client.post("/api/transcribe", content=b"no music"),
        403: client.get("/api/status", headers={"Origin": "http://elsewhere.invalid"}),
        413: client.post("/api/transcribe", content=bytes(2**20 + 1)),
    }
    assert all(answer.status_code == code and answer.json()["error"] for code, answer in answers.items())


def test_the_audio_socket(client, tones):
    with socket(client, f"/api/stream?sample_rate={RATE}&model=live&key=C&progress=1") as stream:
        assert json.loads(stream.recv())["type"] == "ready"
        stream.send(tones.tobytes())
        stream.send("end")
        replies = [json.loads(reply) for reply in stream]
    chords = [reply for reply in replies if reply["type"] == "chord"]
    assert set(CHORDS) <= {chord["symbol"] for chord in chords}
    assert chords[0].keys() >= DRAWN | {"time", "start", "confidence"}
    assert [reply["time"] for reply in replies if reply["type"] == "progress"] == [8]
    assert replies[-1]["type"] == "end"
    with socket(client, "/api/stream?sample_rate=1") as stream:
        assert json.loads(stream.recv())["type"] == "error"


def test_the_midi_socket(client):
    with socket(client, "/api/midi") as keyboard:
        assert json.loads(keyboard.recv())["type"] == "ready"
        for message in (b"\x90\x3c\x50", b"\x90\x40\x50", b"\x90\x43\x50", '{"key": "F major"}'):
            keyboard.send(message)
            reply = json.loads(keyboard.recv())
    assert (reply["type"], reply["notes"], reply["candidates"][0]["roman"]) == ("notes", [60, 64, 67], "V")
