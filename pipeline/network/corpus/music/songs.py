"""Whole songs: a style's players over a progression, or a drill of separate chords."""

import math
from dataclasses import dataclass, replace
from random import Random

from chordsmith.theory.key import Key

from .comping import comp
from .lines import bass_line, drone, harmonise, melody
from .progressions import progression
from .score import Chart, Note, Part, Span, pick
from .styles import PROGRAMS, STYLES
from .voicings import anchored, coloured, voicer

_GUITAR_VOICINGS = ("strummed", "plucked", "power")


@dataclass(frozen=True)
class Song:
    """Performed parts and their chords, all in seconds."""

    key: Key | None
    spans: list[Span]
    parts: list[Part]
    drums: bool = False


def _part(rng: Random, stem: str, sound: str, notes: list[Note]) -> Part:
    return Part(stem, sound, int(pick(rng, PROGRAMS[sound])), notes)


def _perform(rng: Random, notes: list[Note], beat: float, swing: float, offset: float) -> list[Note]:
    """From beats to seconds, with swing and an imperfect hand."""
    timing, touch = rng.uniform(0.002, 0.016), rng.uniform(3, 13)

    def seconds(time: float) -> float:
        return offset + beat * (time + swing * abs(math.sin(math.pi * time)))

    return [
        Note(
            max(0, seconds(note.start) + rng.gauss(0, timing)),
            seconds(note.start + note.length) - seconds(note.start),
            note.pitch,
            note.velocity + rng.gauss(0, touch),
        )
        for note in notes
    ]


def arrange(rng: Random, name: str, seconds: float) -> Song:
    """A song in one of STYLES. Some start late or stop early, which leaves time with no chord."""
    style, key = STYLES[name], Key.of(rng.randrange(12), rng.random() < 0.3)
    idiom, meter, beat = pick(rng, style.idioms), int(pick(rng, style.meters)), 60 / rng.uniform(*style.tempo)
    offset = rng.uniform(0, 3) if rng.random() < 0.2 else 0
    beats = (seconds - offset - (rng.uniform(2, 6) if rng.random() < 0.12 else 0)) / beat
    bluesy = rng.random() < {"blues": 0.7, "vamp": 0.55, "song": 0.07}.get(idiom, 0)
    chart = Chart(key, meter, beat, progression(rng, idiom, key, meter, beat, beats, style.sevenths), bluesy)
    bassist, lead = pick(rng, style.bass), pick(rng, style.lead)
    parts: list[Part] = []
    for player in (pick(rng, style.first), pick(rng, style.second)):
        if player != "-":
            sound, kind, texture = player.split("/")
            voice = voicer(rng, kind, idiom == "jazz" or style.sevenths > 1, bassist != "-")
            if parts and idiom != "jazz" and rng.random() < 0.45:
                voice = coloured(rng, chart, voice)
            elif idiom == "song" and style.sevenths <= 1 and rng.random() < (0.1 if bassist == "-" else 0.25):
                voice = anchored(rng, chart, voice, bassist != "-")
            sparse = bassist != "-" and rng.random() < 0.4
            notes = comp(rng, chart, texture, voice, kind in _GUITAR_VOICINGS, sparse)
            parts.append(_part(rng, "harmony", sound, notes))
    if bassist != "-":
        sound, manner = bassist.split("/")
        parts.append(_part(rng, "bass", sound, bass_line(rng, chart, manner)))
    if lead != "-":
        sung = lead == "voice"
        tune = melody(rng, chart, rng.randint(53, 71) if sung else rng.randint(62, 80), not sung and rng.random() < 0.6)
        first = replace(parts[0], stem="lead", notes=tune) if lead == "same" else _part(rng, "lead", lead, tune)
        parts.append(first)
        if rng.random() < 0.3:
            parts.append(replace(first, notes=harmonise(rng, chart, tune)))
        elif not sung and rng.random() < 0.25:
            parts.append(replace(first, notes=[note._replace(pitch=note.pitch - 12) for note in tune]))
    if style.drums and rng.random() < 0.25:  # fills and counter-melodies
        parts.append(_part(rng, "lead", pick(rng, "solo electric*2 piano strings"), melody(rng, chart, 70, True)))
    if style.drums and idiom == "song" and rng.random() < 0.15:
        parts.append(_part(rng, "lead", pick(rng, "pad*2 electric keys acoustic"), drone(rng, chart)))
    swing = rng.uniform(0.08, 0.17) if rng.random() < style.swing else 0
    end = chart.spans[-1].end
    for part in parts:
        part.notes = _perform(rng, [note for note in part.notes if note.start < end], beat, swing, offset)
    spans = [replace(span, start=offset + span.start * beat, length=span.length * beat) for span in chart.spans]
    return Song(key, spans, parts, rng.random() < style.drums)


def drill(rng: Random, seconds: float) -> Song:
    """Unrelated chords played one at a time, as when someone tries out an instrument; some in extreme registers."""
    guitar = rng.random() < 0.45
    sound = pick(rng, "acoustic*4 electric nylon" if guitar else "piano*3 keys organ*2 strings*2.5 pad winds nylon")
    kind = pick(rng, "strummed*4 plucked" if guitar else "close*3 two-handed spread*.5 anywhere*3.5")
    voice = voicer(rng, kind, jazz=False, has_bassist=False, plain=True)
    notes, spans, time = [], [], rng.uniform(0, 1)
    for span in progression(rng, "free", Key(0), 4, 0.5, 160, 0):
        length = math.exp(rng.uniform(math.log(0.35), math.log(4)))
        pitches = voice(span)
        spread = rng.uniform(0.004, 0.05) if guitar else rng.choice((0, 0, 0.01))
        spread = min(spread, length / 12)
        loudness = rng.gauss(88, 14)
        notes += [
            Note(time + i * spread, length - i * spread, p, loudness + rng.gauss(0, 7)) for i, p in enumerate(pitches)
        ]
        spans.append(replace(span, start=time, length=length))
        time += length + rng.choice((0, rng.uniform(0, 0.3), rng.uniform(0.3, 1.5)))
        if time > seconds:
            break
    return Song(None, spans, [_part(rng, "harmony", sound, notes)])
