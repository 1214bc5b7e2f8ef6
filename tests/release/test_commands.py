import json
import shutil

import pytest
import yaml

from .conftest import CHORDS, RATE, ROOT, chordsmith, command

FLAGS = {
    "transcribe": "-o --output -f --format --model --reference --frames --overwrite --vocabulary --transpose --capo "
    "--flats --sharps --roman -j --jobs --skip-existing --scheduler",
    "name": "--key --engine --rootless --top --explain --json --weight",
    "listen": "--device --midi --stdin --list-devices --list --rate --sample-rate --channels --encoding --model --key "
    "--json --save -o",
    "serve": "--port --host --open --no-open --allow-origin --max-upload --max-streams",
    "evaluate": "--json",
}
EXTENSIONS = {
    "lab": ".lab", "json": ".json", "csv": ".csv", "jams": ".jams", "midi": ".mid", "text": ".txt", "chordpro": ".cho",
    "audacity": ".labels.txt", "png": ".png", "svg": ".svg",
}  # fmt: skip
CONFIGS = {
    "paper": "voicings.lowest_bass voicings.octaves voicings.seconds voicings.velocity audio.soundfont "
    "audio.sample_rate audio.instruments audio.quietest_note_db split.test_share split.seed crp.hop crp.bands "
    "crp.compression crp.discarded crp.gate_db mfcc.coefficients changes.files changes.chords changes.shortest_frames "
    "changes.longest_frames softmax.C svm.gamma svm.C svm.max_frames hmm.stay",
    "finetune": "audio bundle base held_out recipe.seed recipe.threads recipe.steps recipe.batch recipe.frames "
    "recipe.learning_rate recipe.short_clips recipe.checkpoint_steps",
}


@pytest.mark.parametrize("name", FLAGS)
def test_every_flag_is_offered(name, monkeypatch):
    monkeypatch.setenv("COLUMNS", "300")
    monkeypatch.setenv("TERM", "dumb")
    assert set(FLAGS[name].split()) <= set(chordsmith(name, "--help").replace(",", " ").split())


@pytest.mark.parametrize("format", EXTENSIONS)
def test_every_format(midi_file, tmp_path, format):
    chordsmith("transcribe", midi_file, "-o", tmp_path, "--format", format)
    assert (tmp_path / f"take{EXTENSIONS[format]}").stat().st_size > 20


def test_the_json_fields(recording):
    options = ["-f", "json", "--frames", "--transpose", 3, "--capo", 2, "--sharps", "--vocabulary", "majmin"]
    song = json.loads(chordsmith("transcribe", "-", *options, input=recording.read_bytes()))
    assert (song["format_version"], song["model"], song["duration"], song["capo"]) == (1, "default", 8, 2)
    assert {"title", "key", "tuning", "bars"} <= song.keys()
    assert {"times", "labels", "probabilities", "chroma"} <= song["frames"].keys()
    first = song["segments"][0]
    assert (first["start"], first["symbol"], first["harte"]) == (0, "C#", "C#:maj")
    assert {"end", "roman", "confidence"} <= first.keys()
    assert first["chord"] == {"root": "C#", "quality": "maj", "extensions": [], "omitted": [], "bass": None}


def test_tables_and_the_timeline(midi_file):
    assert chordsmith("transcribe", midi_file, "-f", "lab").split()[2] == "C:maj"
    assert chordsmith("transcribe", midi_file, "-f", "csv").splitlines()[0] == "start,end,symbol,harte,confidence"
    layers = json.loads(chordsmith("transcribe", midi_file, "-f", "jams"))["annotations"]
    assert {"chord", "key_mode"} <= {layer["namespace"] for layer in layers}
    assert "vi" in chordsmith("transcribe", midi_file, "--roman", "--flats").split()


def test_a_catalogue_and_its_scores(recording, midi_file, tmp_path):
    music, chords = tmp_path / "music", tmp_path / "chords"
    (music / "inner").mkdir(parents=True)
    shutil.copy(recording, music / "inner")
    shutil.copy(midi_file, music)
    chordsmith("transcribe", music, "-o", chords, "-j", 1, "--skip-existing", "--overwrite")
    assert (chords / "inner/take.lab").exists() and (chords / "take.lab").exists()
    scores = json.loads(chordsmith("evaluate", chords, chords, "--json"))
    assert {scores[name] for name in ("root", "majmin", "majmin_inv", "sevenths", "sevenths_inv", "mirex")} == {100}
    assert scores["files"] == len(scores["by_file"]) == 2 and {"seconds", "confusion"} <= scores.keys()


def test_exit_codes(tmp_path):
    assert command("chordsmith", "transcribe", tmp_path / "absent.mp3", check=False).returncode == 1
    assert command("chordsmith", "transcribe", "--no-such-flag", check=False).returncode == 2


def test_name():
    assert chordsmith("name", "E G Bb C", "--key", "F major", "--top", 1).split() == ["C7/E", "V7/3", "C:7/3"]
    best = json.loads(chordsmith("name", "C,E,G", "--engine", "interpreter", "--weight", "ninth=0.5", "--json"))[0]
    assert {"symbol", "harte", "roman", "root", "bass", "score", "terms", "rule"} <= best.keys()


def test_listen(tones, tmp_path):
    options = ["--rate", RATE, "--channels", 1, "--encoding", "f32le", "--key", "C", "--save", tmp_path / "take.lab"]
    lines = chordsmith("listen", "--stdin", "--json", *options, input=tones.tobytes()).splitlines()
    events = [json.loads(line) for line in lines]
    assert set(CHORDS) <= {event["symbol"] for event in events}
    assert {"time", "start", "harte", "confidence"} <= events[0].keys()
    assert "A:min" in (tmp_path / "take.lab").read_text()


@pytest.mark.parametrize(
    "program",
    ["pipeline.finetune.demo", "pipeline.network.ablate"]
    + [f"pipeline.benchmark {name}" for name in ("audio", "robustness", "live", "server", "midi", "names", "speed")],
)
def test_the_pipeline_commands_exist(program):
    assert b"usage" in command(*program.split(), "--help", cwd=ROOT).stdout.lower()


def test_make_targets_and_parameters_exist():
    targets = {line.split(":")[0] for line in (ROOT / "Makefile").read_text().splitlines()}
    assert {"setup", "reproduce", "test", "train", "finetune"} <= targets
    for name, paths in CONFIGS.items():
        params = yaml.safe_load((ROOT / "configs" / f"{name}.yaml").read_text())
        for section, _, key in (path.partition(".") for path in paths.split()):
            assert not key or key in params[section]
            assert section in params
