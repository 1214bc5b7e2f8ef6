"""JAMS, the annotation format of music information retrieval."""

import json
from typing import Any

from .. import __version__
from ..transcription import Transcription
from .style import Style


def write(transcription: Transcription, style: Style) -> bytes:
    def layer(namespace: str, rows: list[tuple[float, float, str, float | None]]) -> dict[str, Any]:
        return {
            "namespace": namespace,
            "annotation_metadata": {
                "annotation_tools": f"Chordsmith {__version__}",
                "data_source": transcription.model,
            },
            "data": [dict(zip(("time", "duration", "value", "confidence"), row, strict=True)) for row in rows],
            "time": 0,
            "duration": transcription.duration,
            "sandbox": {},
        }

    layers = [layer("chord", [(s.start, round(s.duration, 6), s.harte, s.confidence) for s in transcription])]
    if key := transcription.key:
        layers.append(layer("key_mode", [(0, transcription.duration, str(key).replace(" ", ":"), None)]))
    about = {"title": transcription.title, "duration": transcription.duration, "jams_version": "0.3.4"}
    return (json.dumps({"file_metadata": about, "annotations": layers, "sandbox": {}}, indent=2) + "\n").encode()
