"""The wheel, the set-up script, the notebooks and the docs' links."""

import re
import shutil
import sys
import zipfile

import nbformat
import pytest
from nbclient import NotebookClient

from .helpers import ENVIRONMENT, ROOT, run


def test_the_wheel_works_alone_in_a_new_environment(tmp_path, wav):
    run(sys.executable, "-m", "build", "--wheel", "--outdir", tmp_path, ROOT)
    (wheel,) = tmp_path.glob("*.whl")
    names = zipfile.ZipFile(wheel).namelist()
    assert all(name.startswith("chordsmith") for name in names)
    assert "chordsmith/web/page/index.html" in names
    assert wheel.stat().st_size < 5e6
    run(sys.executable, "-m", "venv", "--without-pip", tmp_path / "env")
    pip = [sys.executable, "-m", "pip", "--python", tmp_path / "env/bin/python"]
    run(*pip, "install", "--no-compile", "-c", ROOT / "constraints.txt", wheel)

    def installed(*arguments):
        return run(
            tmp_path / "env/bin/chordsmith", *arguments, cwd=tmp_path, check=False, env=ENVIRONMENT | {"PYTHONPATH": ""}
        )

    for model in ("default", "paper"):
        assert "A:min" in installed("transcribe", wav, "--format", "lab", "--model", model).stdout
    assert installed("name", "C", "E", "G").stdout.startswith("C ")
    assert "'live' extra" in installed("serve").stderr
    assert "'analysis' extra" in installed("transcribe", wav, "-o", "song.png").stderr
    assert "'cluster' extra" in installed("transcribe", wav, "--scheduler", "127.0.0.1:0").stderr


@pytest.mark.parametrize(
    ("tools", "user", "expected"),
    [
        ("apt-get sudo", 0, "ran apt-get install -y -qq --no-install-recommends espeak-ng ffmpeg npm chromium"),
        ("apt-get sudo", 1000, "ran sudo env"),
        ("apt-get", 1000, "Ask an administrator to run: apt-get install espeak-ng"),
        ("brew", 501, "ran brew install espeak-ng ffmpeg node"),
        ("", 1000, "Missing: ffmpeg"),
    ],
)
def test_set_up_on_a_bare_machine(tmp_path, tools, user, expected):
    for name in ("dirname", "env"):
        (tmp_path / name).symlink_to(shutil.which(name))
    for name, body in ({tool: f'echo ran {tool} "$@"' for tool in tools.split()} | {"id": f"echo {user}"}).items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{body}\n")
        (tmp_path / name).chmod(0o755)
    done = run(
        shutil.which("bash"), ROOT / "scripts/system-packages.sh", "test", env={"PATH": str(tmp_path)}, check=False
    )
    assert expected in done.stdout + done.stderr
    assert (done.returncode == 0) == expected.startswith("ran")
    assert ("ran sudo" in done.stdout) == expected.startswith("ran sudo")


@pytest.mark.parametrize("name", ["paper", "naming", "errors"])
def test_notebooks_run(name):
    notebook = nbformat.read(ROOT / "notebooks" / f"{name}.ipynb", as_version=4)
    NotebookClient(notebook, timeout=120, resources={"metadata": {"path": ROOT / "notebooks"}}).execute(env=ENVIRONMENT)
    assert all(cell.outputs for cell in notebook.cells[2:] if cell.cell_type == "code")


def test_links_in_the_docs_lead_somewhere():
    pages = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    links = [(page, link) for page in pages for link in re.findall(r"\]\(([^)#]+)", page.read_text())]
    assert len(links) > 10
    assert [link for page, link in links if not (page.parent / link).exists()] == []
