"""The JSON form of a Transcription, the one format that loads back whole (docs/formats.md)."""

import json
import math
import os
from dataclasses import asdict
from typing import Any

from ..errors import ChordsmithError
from ..files import read_text
from ..theory.chord import Chord
from ..theory.key import Key
from ..theory.meter import Meter
from ..theory.pitch import note_name, parse_note
from ..transcription import Frames, KeySpan, MeterSpan, Section, Segment, Transcription
from .style import Style

FORMAT_VERSION = 1


def _chord_fields(chord: Chord) -> dict[str, Any]:
    return {
        "root": note_name(chord.spelled_root),
        "quality": chord.quality,
        "extensions": list(chord.extensions),
        "omitted": list(chord.omitted),
        "bass": None if chord.spelled_bass is None else note_name(chord.spelled_bass),
    }


def _chord(fields: dict[str, Any]) -> Chord:
    root, bass = parse_note(fields["root"])[0], parse_note(fields["bass"])[0] if fields["bass"] else None
    chord = Chord(root, fields["quality"], tuple(fields["extensions"]), tuple(fields["omitted"]), bass)
    _ = chord.pitch_classes  # raises now for an unknown quality or degree
    return chord


def to_dict(transcription: Transcription) -> dict[str, Any]:
    segments = [
        {
            "start": s.start,
            "end": s.end,
            "symbol": s.symbol,
            "harte": s.harte,
            "roman": numeral if s.chord and transcription.key else None,
            "confidence": s.confidence,
            "chord": _chord_fields(s.chord) if s.chord else None,
        }
        for s, numeral in zip(transcription, transcription.names(roman=True), strict=True)
    ]
    content = {
        "format_version": FORMAT_VERSION,
        "title": transcription.title,
        "model": transcription.model,
        "duration": transcription.duration,
        "key": str(transcription.key) if transcription.key else None,
        "tuning": transcription.tuning,
        "capo": transcription.capo,
        "tempo": transcription.tempo,
        "meter": transcription.meter,
        "beats": list(transcription.beats),
        "bars": list(transcription.bars),
        "keys": [{"start": span.start, "end": span.end, "key": str(span.key)} for span in transcription.keys],
        "meters": [asdict(span) for span in transcription.meters],
        "sections": [asdict(section) for section in transcription.sections],
        "segments": segments,
    }
    if frames := transcription.frames:
        arrays = {name: getattr(frames, name) for name in ("times", "probabilities", "chroma")}
        content["frames"] = {"labels": frames.labels} | {
            k: v.astype(float).round(5).tolist() for k, v in arrays.items()
        }
    return content


def _number(value: Any) -> float:
    if not 0 <= float(value) < math.inf:
        raise ValueError(f"{value!r} is negative or not finite")
    return float(value)


def _spans(content: dict[str, Any], name: str, field: str) -> list[tuple[float, float, str]]:
    """A list that files from the first release lack, in order of time."""
    return sorted((_number(row["start"]), _number(row["end"]), str(row[field])) for row in content.get(name) or ())


def _meter(text: str) -> str:
    return str(Meter.parse(text))


def _frames(fields: dict[str, Any]) -> Frames:
    import numpy as np

    probabilities, chroma = (np.array(fields[name], np.float32) for name in ("probabilities", "chroma"))
    return Frames(np.array(fields["times"], float), tuple(fields["labels"]), probabilities, chroma)


def from_dict(content: Any, name: str) -> Transcription:
    try:
        if content["format_version"] > FORMAT_VERSION:
            raise ChordsmithError(
                f"{name}: format version {content['format_version']} is newer than the {FORMAT_VERSION} "
                "that this release reads; upgrade Chordsmith"
            )
        segments = tuple(
            Segment(_number(s["start"]), _number(s["end"]), s["chord"] and _chord(s["chord"]), _number(s["confidence"]))
            for s in content["segments"]
        )
        if any(segment.duration < 0 for segment in segments):
            raise ValueError("a segment ends before it starts")
        return Transcription(
            segments,
            key=Key.parse(content["key"]) if content["key"] else None,
            tuning=None if content["tuning"] is None else float(content["tuning"]),
            model=str(content["model"]),
            title=str(content["title"]),
            bars=tuple(map(_number, content["bars"])),
            capo=int(content["capo"]),
            frames=_frames(content["frames"]) if "frames" in content else None,
            beats=tuple(sorted(set(map(_number, content.get("beats") or ())))),
            tempo=_number(content["tempo"]) if content.get("tempo") else None,
            meter=_meter(content["meter"]) if content.get("meter") else None,
            keys=tuple(KeySpan(start, end, Key.parse(key)) for start, end, key in _spans(content, "keys", "key")),
            sections=tuple(Section(*row) for row in _spans(content, "sections", "name")),
            meters=tuple(
                MeterSpan(start, end, _meter(text)) for start, end, text in _spans(content, "meters", "meter")
            ),
        )
    except ChordsmithError:
        raise
    except (AttributeError, KeyError, OverflowError, TypeError, ValueError) as error:
        cause = f"{error} is missing or unknown" if isinstance(error, KeyError) else error
        raise ChordsmithError(f"{name}: not a valid Chordsmith transcription: {cause}") from error


def parse_json(name: object, text: str) -> Any:
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise ChordsmithError(f"{name}, line {error.lineno}: not valid JSON: {error.msg}") from error
    except (RecursionError, ValueError) as error:
        raise ChordsmithError(f"{name}: the JSON is nested too deeply or holds too long a number") from error


def load(path: str | os.PathLike[str]) -> Transcription:
    return from_dict(parse_json(path, read_text(path, limit=2**31)), str(path))


def write(transcription: Transcription, style: Style) -> bytes:
    return (json.dumps(to_dict(transcription), indent=None if transcription.frames else 2) + "\n").encode()
