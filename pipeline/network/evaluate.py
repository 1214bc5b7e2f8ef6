"""Stage: the exported bundles, decoding included, on validation songs played by an unheard soundfont."""

import numpy as np

from chordsmith.audio.bundle import load_model
from chordsmith.audio.model import Model
from chordsmith.audio.recognise import features_to_scores, scores_to_segments
from chordsmith.evaluation import Overlap, score

from ..common import load_params, write_json
from . import DATA, IGNORED, LABELS, REPORTS
from .corpus.mixing import Example
from .train import VARIANTS, validation_batches


def measure(model: Model, batches: list[Example]) -> dict[str, float | None]:
    """Percent of frames right by mir_eval's measures; of frames given a slash whose bass is right; and of keys."""
    overlaps, slashes, keys = [], [], []
    for spectrum, chords, basses, key in (example for batch in batches for example in zip(*batch, strict=True)):
        segments, found = scores_to_segments(
            model, features_to_scores(model, spectrum), len(chords) * model.frame_seconds
        )
        owners = np.searchsorted([s.start for s in segments], np.arange(len(chords)) * model.frame_seconds, "right") - 1
        for truth, bass, segment in zip(chords, basses, (segments[owner] for owner in owners), strict=True):
            if truth != IGNORED:
                overlaps.append(Overlap(LABELS[truth], segment.harte, 1))
            if segment.chord and segment.chord.bass != segment.chord.root and bass != IGNORED:
                slashes.append(segment.chord.bass == bass)
        if key.max() != IGNORED:
            keys.append(found is not None and 2 * found.tonic + found.minor == key.max())
    shares = {"slash_bass": slashes, "key": keys}
    extra = {name: round(100 * float(np.mean(right)), 1) if right else None for name, right in shares.items()}
    return score(overlaps, ("root", "majmin", "sevenths", "tetrads")) | extra


def main() -> None:
    recipe = load_params("network")["recipe"]
    batches = validation_batches(recipe["mix"], 4 * recipe["validation_batches"])
    write_json(REPORTS / "metrics.json", {v: measure(load_model(DATA / "bundles" / v), batches) for v in VARIANTS})


if __name__ == "__main__":
    main()
