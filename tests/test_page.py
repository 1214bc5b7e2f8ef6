"""The page in real Chromium, with a rendered WAV as its microphone."""

import base64
import os
import re
import shutil
from urllib.parse import urlsplit

import pytest
import soundfile
from playwright.sync_api import expect, sync_playwright

from chordsmith import transcribe

from .helpers import CHORDS, RATE, play, serving

expect.set_options(timeout=40_000)

#: Web MIDI with one keyboard, which a test plays through window.keyboard.
FAKE_MIDI = """
    window.keyboard = { name: "<i>Stage piano</i>" };
    navigator.requestMIDIAccess = async () => ({ inputs: new Map([[1, window.keyboard]]) });
"""


@pytest.fixture(scope="module")
def url():
    with serving() as address:
        yield address


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    microphone = tmp_path_factory.mktemp("microphone") / "input.wav"
    soundfile.write(microphone, play(["N", *CHORDS]), RATE)
    path = os.environ.get("CHROMIUM") or next(
        filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome")))
    )
    flags = ["--use-fake-device-for-media-stream", f"--use-file-for-fake-audio-capture={microphone}", "--disable-quic"]
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def page(browser):
    context = browser.new_context(permissions=["microphone"])
    page, problems = context.new_page(), []
    page.on("pageerror", lambda error: problems.append(error))
    page.on("request", lambda request: "//127.0.0.1:" in request.url or problems.append(request.url))
    yield page
    context.close()
    assert problems == []


def drop(page, name, data):
    script = """([name, data]) => {
        const transfer = new DataTransfer();
        transfer.items.add(new File([Uint8Array.from(atob(data), (c) => c.charCodeAt(0))], name));
        return transfer;
    }"""
    page.dispatch_event(
        "body", "drop", {"dataTransfer": page.evaluate_handle(script, [name, base64.b64encode(data).decode()])}
    )


def starting(*symbols):
    return [re.compile(rf"^{re.escape(symbol)}0:\d\d$") for symbol in symbols]


def test_microphone(page, url):
    page.goto(url)
    page.get_by_role("button", name="Start listening").click()
    for symbol in CHORDS[:2]:
        expect(page.locator("#live-chord")).to_have_text(symbol)
    expect(page.locator("#live-guitar svg")).to_have_attribute("aria-label", "Guitar frets: x 0 2 2 1 0")
    expect(page.locator("#live-keys .on")).to_have_count(3)
    assert page.evaluate("document.getElementById('level').value") > -70
    expect(page.locator("#history li")).to_have_text(starting(*CHORDS))
    page.get_by_role("button", name="Stop listening").click()
    with page.expect_download() as download:
        page.get_by_role("button", name="Download .lab").click()
    assert re.findall(r"\w:\w+", download.value.path().read_text())[:4] == ["C:maj", "A:min", "F:maj", "G:maj"]


def test_a_denied_microphone_is_explained(page, url):
    page.context.clear_permissions()
    page.context.grant_permissions([])
    page.goto(url)
    page.get_by_role("button", name="Start listening").click()
    expect(page.locator("#microphone-problem")).to_contain_text("denied")


def test_keys_by_mouse_keyboard_and_midi(page, url):
    page.add_init_script(FAKE_MIDI)
    page.goto(url)
    page.get_by_role("tab", name="Microphone").press("ArrowRight")
    for name in ("E3", "G3"):
        page.get_by_role("button", name=name, exact=True).click()
    for key in (*["ArrowRight"] * 5, "Space"):
        page.keyboard.press(key)
    expect(page.locator("#keys-chord")).to_have_text("C/E")
    page.locator("#key").select_option("F major")
    expect(page.locator("#readings li").first).to_contain_text("C/E · V/3Score -0.25: bass 3")
    page.get_by_role("button", name="Clear notes").click()
    page.get_by_role("button", name="Connect MIDI").click()
    expect(page.locator("#midi-status")).to_have_text("Connected to <i>Stage piano</i>.")
    page.evaluate("[50, 53, 57, 60].forEach((pitch) => keyboard.onmidimessage({ data: [0x90, pitch, 90] }))")
    expect(page.locator("#keys-chord")).to_have_text("Dm7")


def test_song(page, url, wav):
    page.goto(url)
    drop(page, "<img src=x>.wav", wav.read_bytes())
    tiles = page.locator("#timeline button")
    expect(tiles).to_have_text(starting(*CHORDS))
    expect(page.locator("#song-title")).to_have_text("<img src=x>.wav")
    tiles.nth(2).click()
    expect(page.locator("#song-chord")).to_have_text("F")
    expect(page.locator("#song-next")).to_have_text("G")
    assert page.evaluate("player.currentTime") == pytest.approx(4, abs=0.2)
    for control in (page.locator("#loop"), tiles.nth(0), tiles.nth(1)):
        control.click()
    page.evaluate("player.play()")
    for symbol in ("Am", "C", "Am"):
        expect(page.locator("#song-chord")).to_have_text(symbol)
    page.locator("#transpose").select_option("2")
    expect(tiles).to_have_text(starting("D", "Bm", "G", "A"))
    for format, content in (("chordpro", b"[Bm]"), ("png", b"PNG")):
        page.locator("#format").select_option(format)
        with page.expect_download() as download:
            page.locator("#download").click()
        assert content in download.value.path().read_bytes()


def test_a_midi_file_simplified_and_a_bad_file(page, url, tmp_path):
    transcribe(play(["Dm7", "G7", "C"]), sample_rate=RATE).save(tmp_path / "song.mid")
    page.goto(f"{url}#/song")
    page.locator("#file").set_input_files(tmp_path / "song.mid")
    expect(page.locator("#timeline button").first).to_have_text(starting("Dm7")[0])
    page.locator("#vocabulary").select_option("majmin")
    expect(page.locator("#timeline button")).to_have_text(starting("Dm", "G", "C"))
    drop(page, "notes.txt", b"no music")
    expect(page.locator("#song-problem")).to_contain_text("notes.txt: not audio")


@pytest.mark.parametrize("metronome", [False, True])
def test_practice(page, url, metronome):
    page.goto(f"{url}#/practice")
    page.get_by_label("Progression").fill("C Am Dm G")
    page.get_by_label("Metronome").set_checked(metronome)
    page.get_by_label("Tempo").fill("120")  # the count-in lasts as long as the microphone's opening silence
    page.get_by_label("Progression").press("Enter")
    expect(page.locator("#practice-status")).to_have_text("3 of 4 right.")
    expect(page.locator("#practice-steps li")).to_have_text(["C✓ right", "Am✓ right", "Dm✗ heard F", "G✓ right"])


def test_every_view_fits_a_phone(page, url, wav):
    page.set_viewport_size({"width": 340, "height": 700})
    page.goto(url)
    drop(page, "a_long_name_" * 9 + ".wav", wav.read_bytes())
    expect(page.locator("#timeline button")).to_have_count(4)
    for tab in page.get_by_role("tab").all():
        tab.click()
        assert page.evaluate("document.documentElement.scrollWidth") <= 340


def test_it_says_when_the_server_is_gone_and_reconnects(page):
    with serving() as url:
        page.goto(f"{url}#/keyboard")
        page.get_by_role("button", name="C4", exact=True).click()
        expect(page.locator("#keys-chord")).to_have_text("C(note)")
    expect(page.locator("#offline")).to_be_visible()
    page.get_by_role("button", name="G4", exact=True).click()
    with serving(port=urlsplit(url).port):
        expect(page.locator("#keys-chord")).to_have_text("C5")
        expect(page.locator("#offline")).to_be_hidden()
