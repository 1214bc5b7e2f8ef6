"""Stage: render every shard that is not yet up to date, on all cores or on a Dask cluster."""

import argparse
import hashlib
import os
from pathlib import Path

from chordsmith import workers
from chordsmith.audio import framing, spectrum
from chordsmith.files import write_atomically

from ..common import load_params, progress
from . import DATA
from .corpus.stems import Shard, render

STEMS_FOLDER = DATA / "stems"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--scheduler", default=os.environ.get("CHORDSMITH_SCHEDULER"), help="a Dask scheduler")
    parser.add_argument("--jobs", type=int, help="processes to use (default: one for each core)")
    options = parser.parse_args()
    params, here = load_params("network"), Path(__file__).parent
    sources = [here / "corpus/stems.py", here.parent / "synth.py", *sorted(here.glob("corpus/sound/*.py"))]
    code = b"".join(Path(str(path)).read_bytes() for path in (*sources, framing.__file__, spectrum.__file__))
    shards = {}
    for path in sorted((DATA / "midi").glob("*.zip")):
        recipe = (
            path.read_bytes(),
            params["render"]["soundfonts"][path.stem.split("-")[0]],
            params["arrange"]["seconds"],
        )
        # A shard is named for all that went into it, so a rerun keeps exactly what still holds.
        name = f"{path.stem}-{hashlib.sha256(code + repr(recipe).encode()).hexdigest()[:10]}.npz"
        shards[name] = Shard(name, *recipe)
    for path in STEMS_FOLDER.glob("*"):
        if shards.pop(path.name, None) is None:
            path.unlink()
    results = workers.run(render, shards.values(), options.jobs, options.scheduler)
    for name, data in progress(results, "shards", len(shards)):
        write_atomically(STEMS_FOLDER / name, data)


if __name__ == "__main__":
    main()
