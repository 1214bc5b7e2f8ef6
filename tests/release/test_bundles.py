"""The network bundles of format version 1. Each expected value is what commit 69d4175 gives."""

import json

import numpy as np
import pytest
import yaml

from chordsmith import Stream, transcribe

from .conftest import CHORDS, RATE, ROOT, command, heard, write_wav

STORED = ROOT / "tests/stored"
SEGMENTS = {
    "network-v1": [(0.0, "C"), (1.968, "Am"), (3.984, "F"), (6.0, "G")],
    "live-v1": [(0.0, "C"), (1.968, "Am"), (3.984, "F"), (6.0, "G")],
    "bundle-v1": [(0.0, "C"), (1.85, "Am"), (3.95, "F"), (5.95, "G")],
}
EVENTS = {
    "network-v1": [(0.216, "C"), (2.339, "Am"), (4.262, "F"), (6.25, "G")],
    "live-v1": [(0.216, "C"), (2.339, "Am"), (4.159, "F"), (6.186, "G")],
    "bundle-v1": [(1.445, "C"), (3.049, "Am"), (5.444, "F"), (7.048, "N"), (7.846, "G")],
}


@pytest.mark.parametrize("bundle", SEGMENTS)
def test_it_transcribes_as_it_did(tones, bundle):
    song = transcribe(tones, sample_rate=RATE, model=STORED / bundle)
    assert [(segment.start, segment.symbol) for segment in song] == SEGMENTS[bundle]


@pytest.mark.parametrize("bundle", EVENTS)
def test_it_streams_as_it_did(tones, bundle):
    stream = Stream(RATE, model=STORED / bundle)
    assert [(event.time, event.symbol) for event in stream.push(tones) + stream.flush()] == EVENTS[bundle]


@pytest.mark.parametrize("bundle", ["network-v1", "live-v1"])
def test_it_fine_tunes(tones, tmp_path, monkeypatch, bundle):
    for folder in ("own", "configs"):
        (tmp_path / folder).mkdir()
    for take in range(3):
        write_wav(tmp_path / f"own/{take}.wav", np.roll(tones, -2 * RATE * take))
        rows = [f"{2 * place} {2 * place + 2} {CHORDS[(place + take) % 4]}\n" for place in range(4)]
        (tmp_path / f"own/{take}.lab").write_text("".join(rows))
    recipe = {"seed": 0, "threads": 1, "steps": 4, "batch": 2, "frames": 40, "learning_rate": 0.001}
    recipe |= {"short_clips": 0.08, "checkpoint_steps": 2}
    params = {"audio": "own", "bundle": "tuned", "base": str(STORED / bundle), "held_out": 0.2, "recipe": recipe}
    (tmp_path / "configs/finetune.yaml").write_text(yaml.safe_dump(params))
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    command("pipeline.finetune.train", cwd=tmp_path)
    assert json.loads((tmp_path / "data/finetune-metrics.json").read_text())["after"]["majmin"] > 80
    assert (tmp_path / "tuned/model.onnx").read_bytes() != (STORED / bundle / "model.onnx").read_bytes()
    assert heard(transcribe(tones, sample_rate=RATE, model=tmp_path / "tuned", vocabulary="majmin")) == CHORDS
