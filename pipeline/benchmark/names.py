"""The naming engines beside music21 and pychord, on outside sets of voicings (JSON lines)."""

import json
import statistics
import time
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import pandas as pd

from chordsmith.errors import ChordsmithError
from chordsmith.files import read_text
from chordsmith.naming import ENGINES, name_chord
from chordsmith.naming.notes import read_notes
from chordsmith.theory.pitch import note_name, parse_note, pitch_class
from chordsmith.theory.spelling import spell_root

from ..common import progress

Namer = Callable[[list[Any], str | None], list[int]]  # notes and key to roots, best first


def _ours(engine: str) -> Namer:
    return lambda notes, key: [candidate.root for candidate in name_chord(notes, key, engine)[:3]]


def _names(notes: list[Any]) -> list[str]:
    return [note if isinstance(note, str) else note_name(spell_root(note % 12, "1")) for note in notes]


def _music21(notes: list[Any], key: str | None) -> list[int]:
    """Its root. The symbol is asked for too, as a user would, and counts only towards the time."""
    stacked, last = [], 35
    for note, name in zip(notes, _names(notes), strict=True):
        pitch = import_module("music21.pitch").Pitch(name[0] + name[1:].replace("b", "-") + "1")
        while pitch.midi < (note if isinstance(note, int) else last + 1):
            pitch.octave += 1
        stacked.append(pitch)
        last = pitch.midi
    chord = import_module("music21.chord").Chord(stacked)
    chord.simplifyEnharmonics(inPlace=True)  # its root depends on spelling, which these sets do not vouch for
    root = chord.root().pitchClass
    with suppress(Exception):
        import_module("music21.harmony").chordSymbolFigureFromChord(chord)
    return [root]


def _pychord(notes: list[Any], key: str | None) -> list[int]:
    """It matches notes in order, so it is offered both the voicing as played and its close position."""
    played = list(dict.fromkeys(pitch_class(parse_note(name)[0]) for name in _names(notes)))
    find = import_module("pychord").find_chords_from_notes
    found = find(_names(played)) or find(_names(sorted(played, key=lambda pitch: (pitch - played[0]) % 12)))
    return [pitch_class(parse_note(chord.root)[0]) for chord in found[:3]]


def _cases(path: Path) -> list[tuple[list[Any], str | None, int]]:
    cases = []
    for number, line in enumerate(read_text(path).splitlines(), 1):
        try:
            if line.strip() and not (row := json.loads(line)).get("rootless"):
                notes = row.get("midi") or row["notes"] + row["notes"][:1] * (
                    row.get("note_count", 0) - len(row["notes"])
                )
                read_notes(notes)
                cases.append((notes, row.get("key"), row["root"]))
        except (AttributeError, KeyError, TypeError, ValueError) as error:
            raise ChordsmithError(f"{path}, line {number}: not a case with notes and a root ({error})") from error
    return cases


def _timed(namer: Namer, notes: list[Any], key: str | None) -> tuple[list[int], float]:
    began = time.perf_counter()
    try:
        roots = namer(notes, key)
    except ChordsmithError:
        raise
    except Exception:  # a peer that raises has given no answer
        roots = []
    return roots, 1e6 * (time.perf_counter() - began)


def measure(folder: Path) -> pd.DataFrame:
    """Top-1 and top-3 root accuracy by set, and the median microseconds for a first and a repeated call."""
    sets = {path.stem: _cases(path) for path in sorted(folder.glob("*.jsonl"))}
    if not sets:
        raise ChordsmithError(f"{folder}: no .jsonl files")
    peers = {name: namer for name, namer in (("music21", _music21), ("pychord", _pychord)) if find_spec(name)}
    rows = []
    for engine, namer in progress(({name: _ours(name) for name in ENGINES} | peers).items(), "namers"):
        seen, new, repeated = {}, [], []
        row: dict[str, Any] = {"engine": engine}
        for name, cases in sets.items():
            for notes, key, _ in cases:
                if (tuple(notes), key) not in seen:
                    seen[tuple(notes), key], microseconds = _timed(namer, notes, key)
                    new.append(microseconds)
                    if len(new) % 10 == 1:
                        repeated.append(_timed(namer, notes, key)[1])
            for label, top in ((name, 1), (f"{name} top 3", 3)):
                row[label] = 100 * statistics.mean(root in seen[tuple(notes), key][:top] for notes, key, root in cases)
        rows.append(row | {"new us": statistics.median(new), "repeated us": statistics.median(repeated)})
    return pd.DataFrame(rows)
