"""The chords as a piano part with a marker at each change, in step with the source."""

import io

from ..theory.chord import Chord
from ..transcription import Transcription
from .style import Style, printable

_TICKS_PER_SECOND = 960  # 480 to the beat at 120 beats a minute


def _voice(chord: Chord) -> list[int]:
    """The bass in the second octave, under a close voicing around middle C."""
    return [36 + chord.bass, *sorted(55 + (pitch - 55) % 12 for pitch in chord.pitch_classes)]


def write(transcription: Transcription, style: Style) -> bytes:
    import mido  # here, because it adds a tenth to every command's start-up

    def latin(text: str) -> str:
        return printable(text).encode("latin-1", "replace").decode("latin-1")

    track = mido.MidiTrack([mido.MetaMessage("track_name", name=latin(transcription.title or "Chords"))])
    written = 0

    def add(message: mido.Message, seconds: float) -> None:
        nonlocal written
        tick = max(written, round(seconds * _TICKS_PER_SECOND))
        track.append(message.copy(time=tick - written))
        written = tick

    for segment, name in zip(transcription, transcription.names(style.roman), strict=True):
        add(mido.MetaMessage("marker", text=latin(name)), segment.start)
        for velocity, seconds in ((80, segment.start), (0, segment.end)):
            for pitch in _voice(segment.chord) if segment.chord else ():
                add(mido.Message("note_on", note=pitch + transcription.capo, velocity=velocity), seconds)
    add(mido.MetaMessage("end_of_track"), transcription.duration)
    file = io.BytesIO()
    mido.MidiFile(type=0, ticks_per_beat=_TICKS_PER_SECOND // 2, tracks=[track]).save(file=file)
    return file.getvalue()
