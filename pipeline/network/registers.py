"""Stage: drills of close triads at the very bottom and top of the range, which songs almost never reach."""

import io
import zipfile
from random import Random

from chordsmith import workers
from chordsmith.files import write_atomically

from ..common import Params, load_params, progress
from . import DATA
from .arrange import to_midi
from .corpus.music.score import Note, Part, Span, above, pick
from .corpus.music.songs import Song
from .corpus.music.styles import PROGRAMS
from .corpus.stems import Shard, render

FOLDER = DATA / "registers"
_RANGES = ((14, 24), (14, 34), (76, 100), (88, 101))  # where the octave that holds the bass may start


def drill(rng: Random, seconds: float) -> Song:
    sound, lowest = pick(rng, "piano*4 strings*3 nylon*2 keys organ"), rng.choice(_RANGES)
    notes, spans, time = [], [], rng.uniform(0, 0.5)
    while time < seconds:
        root = rng.randrange(12)
        triad = Span(time, rng.uniform(0.7, 3.5), root, rng.choice(("maj", "min")), root)
        bass = above(rng.choice(triad.tones), rng.randint(*lowest))
        notes += [Note(time, triad.length, above(tone, bass), rng.gauss(95, 8)) for tone in triad.tones]
        spans.append(Span(time, triad.length, root, triad.quality, bass % 12))
        time += triad.length + rng.choice((0, rng.uniform(0, 0.8)))
    return Song(None, spans, [Part("harmony", sound, int(pick(rng, PROGRAMS[sound])), notes)])


def _shard(index: int, params: Params) -> Shard:
    shape, file = params["arrange"], io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        for song in range(shape["songs_per_shard"]):
            midi = to_midi(drill(Random(f"{shape['seed']}/registers/{index}/{song}"), shape["seconds"]))
            archive.writestr(zipfile.ZipInfo(f"{song:03}.mid"), midi)
    return Shard(f"train-{index:03}.npz", file.getvalue(), params["render"]["soundfonts"]["train"], shape["seconds"])


def main() -> None:
    params = load_params("network")
    shards = [_shard(index, params) for index in range(params["registers"]["shards"])]
    for name, data in progress(workers.run(render, shards), "shards", len(shards)):
        write_atomically(FOLDER / name, data)


if __name__ == "__main__":
    main()
