"""Stage: every MIDI file on every instrument, with a check that each note sounds at its pitch."""

from functools import cache

import numpy as np
import pandas as pd
import pretty_midi
import soundfile
import soxr

from chordsmith.audio import Floats
from chordsmith.audio.framing import frequency, hann
from chordsmith.errors import ChordsmithError

from ..common import Params, load_params, progress, write_text
from ..synth import Synth
from . import DATA

RENDER_RATE = 88200  # high notes alias if FluidSynth plays them at the corpus's own rate


def sounds(samples: Floats, pitch: int, sample_rate: int, quietest_db: float) -> bool:
    """Whether a note's first second is loud enough, with most of its energy at harmonics of `pitch`."""
    head = samples[:sample_rate]
    if head.std() < 10 ** (quietest_db / 20):
        return False
    # The flat start of the taper keeps the attack, which is all there is of a high piano note.
    power = np.abs(np.fft.rfft(head * hann(2 * len(head))[len(head) :])) ** 2
    harmonic = np.fft.rfftfreq(len(head), 1 / sample_rate) / frequency(np.array(pitch))
    nearest = np.maximum(1, np.round(harmonic))
    on_pitch = np.abs(harmonic - nearest) < np.minimum(0.015 * nearest, 0.2)
    return bool(power[on_pitch].sum() > 0.5 * power.sum())


def render_note(synth: Synth, program: int, pitch: int, velocity: int, params: Params) -> Floats:
    """Play a key; where the soundfont has no good sample for it, bend the nearest key that has one."""
    seconds, rate = params["voicings"]["seconds"], params["audio"]["sample_rate"]
    for bend in sorted(range(-36, 37), key=abs):
        if 0 <= pitch - bend < 128:
            played = synth.play([(0, seconds, pitch - bend, velocity)], program, seconds, cents=100 * bend)
            samples = soxr.resample(played, synth.sample_rate, rate)
            if sounds(samples, pitch, rate, params["audio"]["quietest_note_db"]):
                return np.asarray(samples / samples[:rate].std())  # equal levels: no note masks another
    raise ChordsmithError(f"MIDI note {pitch} does not sound on program {program}")


def main() -> None:
    params = load_params("paper")
    audio = params["audio"]
    synth = Synth(audio["soundfont"], RENDER_RATE)

    @cache
    def note(program: int, pitch: int, velocity: int) -> Floats:
        return render_note(synth, program, pitch, velocity, params)

    files = pd.read_csv(DATA / "voicings.csv").merge(pd.DataFrame({"instrument": list(audio["instruments"])}), "cross")
    files["file"] = files["instrument"] + "_" + files["voicing"] + ".wav"
    (DATA / "audio").mkdir(exist_ok=True)
    for row in progress(files.itertuples(), "WAV files", len(files)):
        notes = pretty_midi.PrettyMIDI(str(DATA / "midi" / f"{row.voicing}.mid")).instruments[0].notes
        # With no effects the synthesizer is linear, so a chord is the sum of its checked notes.
        chord = np.sum([note(audio["instruments"][row.instrument], n.pitch, n.velocity) for n in notes], axis=0)
        soundfile.write(DATA / "audio" / row.file, 0.5 * chord / np.abs(chord).max(), audio["sample_rate"])
    write_text(DATA / "files.csv", files.to_csv(index=False))


if __name__ == "__main__":
    main()
