import json

import mir_eval
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from chordsmith import ChordsmithError
from chordsmith.evaluation import MEASURES, align, score
from chordsmith.formats.annotations import Annotation, read_annotations

from .helpers import cli, refused

EXPECTED = [(0, 1.5, "N"), (1.5, 3, "F#:min7/b3"), (3, 64.25, "C:7(b9,#11)")]


@pytest.mark.parametrize(
    "text",
    [
        "0 1.5 N\n1.5 3 F#:min7/b3\n3 64.25 C:7(b9,#11)",
        "0,0\t1,5\tN.C.\r\n1,5\t3\tF♯m7/A\r\n\r\n3\t64,25\tC7(b9,#11)\r\n",
        "0,0 1,5 N\n1,5 3 F#m7/A\n3 64,25 C7(b9,#11)\n",
        "My song\nStart;End;Chord\n0;1,5;N\n1,5;3;F#m7/A\n3;64,25;C7(b9,#11)\n;;\n",
        'chord,time,duration\nN,0,"1,5"\nF#m7/A,1.5,1.5\n"C7(b9,#11)",3,61.25\n',
        "# a comment\n3, 1:04.25, C7(b9,#11)\n0, 1.5, N\n1.5, 3, F#m7/A\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_annotations_as_people_save_them(tmp_path, text, encoding):
    (tmp_path / "song.csv").write_bytes(text.encode(encoding))
    assert read_annotations(tmp_path / "song.csv") == EXPECTED


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("2 3 Hm", "unknown chord 'Hm'"),
        ("2 x C", "'x' is not a time"),
        ("3 2 C", "before it starts"),
        ("2 C", "expected"),
        ("#N/A 3 C", "not a time"),
    ],
)
def test_an_error_names_the_line(tmp_path, line, cause):
    (tmp_path / "song.lab").write_text(f"0 2 C\n\n{line}\n")
    with pytest.raises(ChordsmithError, match=f"song.lab, line 3: .*{cause}"):
        read_annotations(tmp_path / "song.lab")


labels = st.sampled_from(["N", "C:maj", "C:maj/3", "C:7", "A:min7", "A:min", "G:sus4", "B:hdim7", "X"])
timelines = st.lists(st.tuples(st.integers(1, 9), labels), min_size=1, max_size=8).map(
    lambda rows: [
        Annotation(end - n, end, label) for end, (n, label) in zip(np.cumsum([n for n, _ in rows]), rows, strict=True)
    ]
)


@pytest.mark.filterwarnings("ignore:No reference chords")
@given(timelines, timelines)
def test_scores_are_mir_evals(reference, estimate):
    sides = [
        part
        for side in (reference, estimate)
        for part in (np.array([a[:2] for a in side], float), [a.label for a in side])
    ]
    estimated = mir_eval.util.adjust_intervals(*sides[2:], 0, reference[-1].end, "N", "N")
    spans, truth, guess = mir_eval.util.merge_labeled_intervals(*sides[:2], *estimated)
    for measure, value in score(align(reference, estimate)).items():
        expected = mir_eval.chord.weighted_accuracy(
            getattr(mir_eval.chord, measure)(truth, guess), np.diff(spans)[:, 0]
        )
        assert (value or 0) == pytest.approx(100 * expected, abs=0.051)


def test_the_command_on_files_and_folders(tmp_path):
    files = {"true/a.lab": "0 3 C\n3 4 Am", "true/in/b.lab": "0 4 G", "guess/a.csv": "0,3,C7\n3,4,A"}
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(content)
    printed = cli("evaluate", "true/a.lab", "guess/a.csv", cwd=tmp_path).stdout
    assert [line.split() for line in printed.splitlines()[1:3]] == [["root", "100.0"], ["majmin", "75.0"]]
    assert all(word in printed for word in (*MEASURES, "Confusion"))
    done = cli("evaluate", "true", "guess", "--json", cwd=tmp_path)
    assert json.loads(done.stdout)["root"] == 50  # a missing estimate counts against the score
    assert json.loads(done.stdout)["confusion"] == {"maj": {"7": 3, "N": 4}, "min": {"maj": 1}}
    assert "b.lab: has no estimate" in done.stderr
    assert "nowhere" in refused("evaluate", "true", "nowhere", cwd=tmp_path)
