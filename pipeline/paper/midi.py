"""Stage: one MIDI file for each chord, octave and inversion, and the side of the split that it is on."""

import numpy as np
import pandas as pd
import pretty_midi

from chordsmith.theory.pitch import semitones

from ..common import load_params, progress, write_text
from . import CHORDS, DATA


def voicing(label: int, octave: int, inversion: int, lowest_bass: int) -> list[int]:
    """A close triad whose bass lies in the given octave above `lowest_bass`."""
    chord = CHORDS[label]
    tones = [chord.root + semitones(degree) for degree in chord.degrees]
    bass = lowest_bass + 12 * octave + (tones[inversion] - lowest_bass) % 12
    return sorted(bass + (tone - bass) % 12 for tone in tones)


def held_out(labels: np.ndarray, share: float, seed: int) -> np.ndarray:
    """Choose `share` of the items at random, spread evenly over the labels."""
    shuffled = pd.Series(labels).sample(frac=1, random_state=seed)
    turn = shuffled.groupby(shuffled).cumcount().sort_values(kind="stable")
    return np.isin(np.arange(len(labels)), turn.index[: round(share * len(labels))])


def main() -> None:
    params = load_params("paper")
    shape = params["voicings"]
    (DATA / "midi").mkdir(parents=True, exist_ok=True)
    rows = []
    for label, octave, inversion in progress(list(np.ndindex(len(CHORDS), shape["octaves"], 3)), "MIDI files"):
        name = f"{CHORDS[label].harte.replace(':', '_').replace('#', 's')}_oct{octave}_inv{inversion}"
        part = pretty_midi.Instrument(0)
        pitches = voicing(label, octave, inversion, shape["lowest_bass"])
        part.notes = [pretty_midi.Note(shape["velocity"], pitch, 0, shape["seconds"]) for pitch in pitches]
        song = pretty_midi.PrettyMIDI()
        song.instruments.append(part)
        song.write(str(DATA / "midi" / f"{name}.mid"))
        rows.append({"voicing": name, "label": label, "octave": octave, "inversion": inversion})
    table = pd.DataFrame(rows)
    table["test"] = held_out(table["label"].to_numpy(), params["split"]["test_share"], params["split"]["seed"])
    write_text(DATA / "voicings.csv", table.to_csv(index=False))


if __name__ == "__main__":
    main()
