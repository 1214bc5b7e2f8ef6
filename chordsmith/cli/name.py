"""`chordsmith name`."""

import json
import math
from dataclasses import fields, replace
from typing import Annotated

import typer
from typer import Option

from ..errors import ChordsmithError
from ..naming import ENGINES, name_chord
from ..naming.interpreter import Interpreter
from .console import print_table


def _weighted(engine: str, settings: list[str]) -> Interpreter:
    preset, names = ENGINES.get(engine), [field.name for field in fields(Interpreter)]
    if not isinstance(preset, Interpreter):
        raise ChordsmithError("--weight is for --engine interpreter and interpreter-jazz")
    for setting in settings:
        name, _, value = setting.partition("=")
        try:
            if not math.isfinite(float(value)):
                raise ValueError
            preset = replace(preset, **{name: float(value)})
        except (TypeError, ValueError):
            raise ChordsmithError(f"bad weight {setting!r}: write NAME=NUMBER, for {', '.join(names)}") from None
    return preset


def name(
    notes: Annotated[
        list[str], typer.Argument(metavar="NOTE...", help="Bass first: C E G Bb, c,e,g, F♯3 A3 C♯4, or 60 64 67.")
    ],
    key: Annotated[
        str | None, Option("--key", metavar="KEY", help="Such as 'F major' or Dm. Adds Roman numerals.")
    ] = None,
    engine: Annotated[str, Option(metavar="NAME", help=f"{', '.join(ENGINES)}.")] = "default",
    rootless: Annotated[bool, Option("--rootless", help="Also try roots that are not played.")] = False,
    top: Annotated[int, Option(min=1, metavar="COUNT", help="The most names to show.")] = 3,
    explain: Annotated[bool, Option("--explain", help="Show each name's score terms, and what placed it.")] = False,
    as_json: Annotated[bool, Option("--json", help="Print a JSON list, best first.")] = False,
    weight: Annotated[list[str] | None, Option(metavar="NAME=NUMBER", help="Change an interpreter weight.")] = None,
) -> None:
    """Name the chord that some notes make, best name first."""
    candidates = name_chord(notes, key, _weighted(engine, weight) if weight else engine, rootless=rootless)[:top]
    if as_json:
        print(json.dumps([candidate.to_dict() for candidate in candidates], indent=2))
    elif explain:
        for place, c in enumerate(candidates, 1):
            print("  ".join(filter(None, [f"{place}. {c.symbol}", c.roman, c.harte, f"score {c.score:.2f}"])))
            print(f"   notes: {' '.join(c.chord.notes)}")
            for term, value in c.terms:
                print(f"   {value + 0.0:+6.2f}  {term}")
            print(f"   placed by: {c.rule}")
    else:
        print_table([[c.symbol, *[c.roman or ""] * bool(key), c.harte] for c in candidates], "<")
