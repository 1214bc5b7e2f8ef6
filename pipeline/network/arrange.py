"""Stage: compose the corpus as MIDI files, packed in one zip archive for each shard.

A file's markers hold its labels: `key=A minor`, `drums`, and a Harte label at each change. Its tracks are
named stem/sound. Ticks are milliseconds.
"""

import zipfile
from random import Random

import symusic

from chordsmith.theory.chord import Chord

from ..common import load_params, progress
from . import DATA
from .corpus.music.score import Part
from .corpus.music.songs import Song, arrange, drill

SPLITS = ("train", "validation")


def _track(part: Part) -> symusic.types.Track:
    track = symusic.Track(f"{part.stem}/{part.sound}", part.program)
    next_start: dict[int, int] = {}
    for note in sorted(part.notes, reverse=True):  # a key struck again stops ringing
        start = round(note.start * 1000)
        length = min(round(note.length * 1000), next_start.get(note.pitch, 10**9) - start - 2)
        if length > 0:
            track.notes.append(symusic.Note(start, length, note.pitch, min(127, max(20, round(note.velocity)))))
            next_start[note.pitch] = start
    return track.sort()


def to_midi(song: Song) -> bytes:
    score = symusic.Score(500)
    score.tempos.append(symusic.Tempo(0, 120))
    labels = {0: "N"}
    for span in song.spans:  # a chord that starts where the last one ended overwrites that N
        labels[round(round(span.start * 1000, 3))] = Chord.of(span.root, span.quality, bass=span.bass).harte
        labels[round(round(span.end * 1000, 3))] = "N"
    markers = list(labels.items())
    markers += [(0, f"key={song.key}")] * bool(song.key) + [(0, "drums")] * song.drums
    score.markers.extend([symusic.TextMeta(time, text) for time, text in sorted(markers)])
    score.tracks.extend([_track(part) for part in song.parts])
    return bytes(score.dumps_midi())


def compose(seed: str, styles: dict[str, float], seconds: float) -> bytes:
    rng = Random(seed)
    style = rng.choices(list(styles), list(styles.values()))[0]
    return to_midi(drill(rng, seconds) if style == "drill" else arrange(rng, style, seconds))


def main() -> None:
    params = load_params("network")["arrange"]
    (DATA / "midi").mkdir(parents=True, exist_ok=True)
    shards = [f"{split}-{index:03}" for split in SPLITS for index in range(params["shards"][split])]
    for shard in progress(shards, "shards"):
        with zipfile.ZipFile(DATA / "midi" / f"{shard}.zip", "w") as archive:
            for index in range(params["songs_per_shard"]):
                song = compose(f"{params['seed']}/{shard}/{index}", params["styles"], params["seconds"])
                archive.writestr(zipfile.ZipInfo(f"{index:03}.mid"), song)


if __name__ == "__main__":
    main()
