"""Stage: a trained network to a bundle."""

import argparse
from pathlib import Path
from typing import Any

from chordsmith.audio.model import Decoder

from ..common import Params, load_params
from . import CHORD_FRONT_ENDS, DATA, FRONT_ENDS
from .chords.bundle import write_chord_bundle
from .rhythm.bundle import write_rhythm_bundle
from .training.recipes import recipe_for, saved_network, validation_batches


def export(folder: Path, variant: str, network: Any, recipe: Params, params: Params) -> None:
    licence, sources = params["provenance"]["licence"], params["provenance"]["training_data"]
    if variant not in CHORD_FRONT_ENDS:
        write_rhythm_bundle(folder, network, recipe["network"], licence=licence, training_data=sources)
        return
    decoder = Decoder(**params["decoders"][variant], lead_frames=recipe["lead_frames"])
    held_out, front_end = validation_batches(variant, recipe, times=2), CHORD_FRONT_ENDS[variant]
    about = {"licence": licence, "training_data": [*sources, params["provenance"]["recordings"]]}
    write_chord_bundle(folder, network, recipe["network"], front_end, decoder, held_out, **about)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("variant", choices=FRONT_ENDS)
    parser.add_argument("weights", help="their name in data/network/weights")
    options, params = parser.parse_args(), load_params("network")
    variant, recipe = options.variant, recipe_for(params, options.variant)
    export(DATA / "bundles" / variant, variant, saved_network(variant, recipe, options.weights), recipe, params)


if __name__ == "__main__":
    main()
