import json
import shutil

import numpy as np
import pytest
import soxr

from chordsmith import ChordsmithError, transcribe
from chordsmith.audio.bundle import SHIPPED
from chordsmith.audio.framing import samples_to_features
from chordsmith.audio.rhythm import features_to_pulse, load_rhythm

from .helpers import CHORDS, RATE, ROOT, heard, play, refused, run


@pytest.fixture
def bundle(tmp_path):
    return shutil.copytree(SHIPPED / "default", tmp_path / "mine")


def test_a_folder_is_a_model(bundle, wav):
    assert transcribe(wav, model=bundle) == transcribe(wav)


def test_a_bundle_of_format_version_1_still_opens(wav):
    assert heard(transcribe(wav, model=ROOT / "tests/stored/bundle-v1")) == CHORDS


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format_version": 99}, "format version 99, newer"),
        ({"labels": ["C:maj", "N"]}, "lists 2"),
        ({"front_end": {"name": "wavelet"}}, "'wavelet' is missing or unknown"),
        ({"decoder": {"change_penalty": "high"}}, "damaged"),
        ({"decoder": {"live_phases": 0}}, "live_phases must be"),
        ({"sha256": "0"}, "checksum"),
    ],
)
def test_a_bad_manifest(bundle, wav, change, message):
    path = bundle / "manifest.json"
    path.write_text(json.dumps(json.loads(path.read_text()) | change))
    with pytest.raises(ChordsmithError, match=f"mine: .*{message}"):
        transcribe(wav, model=bundle)


@pytest.mark.parametrize("name", ["model.onnx", "manifest.json"])
def test_a_cut_off_or_missing_file(bundle, wav, name):
    (bundle / name).write_bytes((bundle / name).read_bytes()[:500])
    assert "mine: damaged model bundle" in refused("transcribe", wav, "--model", bundle)
    (bundle / name).unlink()
    assert f"{name} is missing" in refused("transcribe", wav, "--model", bundle)


def test_node_gives_the_same_probabilities_as_python(tmp_path):
    example = shutil.copytree(ROOT / "examples/node", tmp_path / "node", ignore=shutil.ignore_patterns("node_modules"))
    run("npm", "install", "--no-audit", "--no-fund", "--ignore-scripts", cwd=example)
    samples = soxr.resample(play(CHORDS, cents=-30), RATE, 16000)
    samples.tofile(tmp_path / "song.raw")
    answer = json.loads(
        run("node", "chords.js", SHIPPED / "default", tmp_path / "song.raw", "--json", cwd=example).stdout
    )
    frames = transcribe(samples, sample_rate=16000, frames=True).frames
    assert tuple(answer["labels"]) == frames.labels
    assert np.abs(np.array(answer["frames"]) - frames.probabilities).max() < 0.01
    answer = json.loads(
        run("node", "beats.js", SHIPPED / "rhythm", tmp_path / "song.raw", "--json", cwd=example).stdout
    )
    pulse = features_to_pulse(load_rhythm(), samples_to_features(load_rhythm().front_end, [samples]))
    assert np.abs(np.array([answer["beat"], answer["downbeat"]]) - [pulse.beat, pulse.downbeat]).max() < 0.01
