"""Accompaniment textures: the rhythm in which a player sounds each chord."""

from collections.abc import Callable, Iterator
from random import Random

from .grooves import Groove
from .score import Chart, Note, Span, above, pick
from .voicings import Voicer, faint_thirds

Texture = Callable[[Random, Groove, Chart, Span, list[int]], Iterator[Note]]


def _chord(start: float, length: float, pitches: list[int], velocity: float, spread: float) -> Iterator[Note]:
    for index, pitch in enumerate(pitches):
        yield Note(start + index * spread, max(0.08, length - index * spread), pitch, velocity)


def _held(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    yield from _chord(span.start, span.length, pitches, rng.gauss(85, 8), groove.spread)


def _block(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    for start, room in groove.strokes(span):
        yield from _chord(start, min(room, 4 * groove.legato**2) * groove.legato, pitches, rng.gauss(82, 9), 0.005)


def _strum(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    """Down strokes favour the low strings and up strokes the high; strings that are missed ring on."""
    for start, room in groove.strokes(span):
        up = round(start / groove.step) % 2 == 1
        count = rng.randint(min(3, len(pitches)), len(pitches)) if start > span.start else len(pitches)
        strings = pitches[::-1][:count] if up else pitches[:count]
        length = span.end - start if groove.legato == 1 else room * groove.legato
        if start > span.start and rng.random() < 0.08:
            length = 0.05  # a muted scratch
        if up and start + groove.step >= span.end and rng.random() < 0.2:
            strings, length = [55, 59, 64][: rng.randint(1, 3)], room  # open strings while the hand moves
        yield from _chord(start, length, strings, rng.gauss(72 if up else 88, 9), groove.spread)


def _arpeggio(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    upper = pitches[1:]
    waiting = sorted(upper) if groove.order[0] < 0.5 else rng.sample(upper, len(upper))
    strokes = groove.strokes(span)
    for index, (start, room) in enumerate(strokes):
        chosen = [pitches[0]] if index == 0 or start % chart.bar == 0 else []
        if not chosen or groove.order[1] < 0.35:
            chosen.append(
                waiting.pop(0) if waiting else upper[int(groove.order[index % len(groove.order)] * len(upper))]
            )
        if len(waiting) > len(strokes) - index - 1:  # a short chord must still sound all its notes
            chosen.append(waiting.pop())
        length = span.end - start if groove.legato > 0.7 else room * 1.1
        yield from _chord(start, length, chosen, rng.gauss(80, 9), 0)


def _low_note(span: Span, pitches: list[int], turn: int) -> int:
    """The bass of a voicing, or on odd turns the fifth beside it."""
    if turn % 2 and pitches[0] % 12 == span.root and len(span.tones) > 2:
        return above(span.tones[2], max(38, pitches[0] - 6))
    return pitches[0]


def _oompah(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    in_threes = chart.meter.beats == 3 or chart.meter.compound
    in_eighths = chart.meter.compound or chart.meter.beats == 2 or (chart.quarter > 0.55 and not in_threes)
    pulse, cycle = 0.5 if in_eighths else 1, 3 if in_threes else 2
    for index in range(round(span.length / pulse)):
        start = span.start + index * pulse
        turn, after_bass = divmod(round(start / pulse), cycle)
        if after_bass or span.length == pulse:
            yield from _chord(start, pulse * groove.legato, pitches[1:], rng.gauss(75, 8), groove.spread)
        if not after_bass or index == 0:
            low = _low_note(span, pitches, turn * (groove.order[0] < 0.7 and index > 0))
            yield Note(start, min(pulse * cycle * groove.legato, span.end - start), low, 92)


def _stabs(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    """Short chords, which need not fall on the change."""
    for start, room in groove.strokes(span, on_change=groove.order[0] < 0.6):
        yield from _chord(start, min(room, 4 * groove.legato**2) * groove.legato, pitches, rng.gauss(82, 9), 0.005)


def _bossa(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    """The thumb keeps half notes while the fingers syncopate."""
    for turn in range(max(1, int(span.length // 2))):
        yield Note(
            span.start + 2 * turn, min(1.9, span.length), _low_note(span, pitches, turn * (groove.order[0] < 0.6))
        )
    yield from _stabs(rng, groove, chart, span, pitches[1:])


def _offbeat(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    """Between the beats, or at a fast tempo on the second and the fourth."""
    period = 2 if chart.quarter < 0.52 and span.length > 1 and chart.bar == 4 else chart.pulse
    for index in range(int(span.length // period)):
        start = span.start + index * period + (0.5 if period == 1 else 1)
        yield from _chord(start, 0.1 + 0.25 * groove.legato, pitches[-4:], 90, groove.spread / 2)


def _riff(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    """The chord on the bar line, then a boogie figure or a pentatonic line, whose passing sevenths change no label."""
    root, minor = above(span.root, 40), "min" in span.quality
    steps = (0, 0, 0, 3, 5, 7, 10, 12) if minor or chart.bluesy else (0, 0, 2, 4, 7, 9, 12)
    boogie = (7, 10, 7, 10) if minor else (7, 9, 10 if groove.order[1] < 0.4 else 7, 9)
    for index, (start, room) in enumerate(groove.strokes(span)):
        has_seventh = len(span.tones) > 3 and start % 2 == 0
        if index == 0 or start % chart.bar == 0 or has_seventh or span.quality not in ("maj", "min", "7", "min7"):
            sounded = pitches
        elif groove.order[0] < 0.35:
            sounded = [root, root + boogie[int(start / chart.pulse) % 4]]
        else:
            sounded = [root + steps[int(groove.order[index % len(groove.order)] * len(steps))]]
        yield from _chord(start, room * max(0.6, groove.legato), sounded, rng.gauss(88, 8), groove.spread / 2)


def _chug(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    """The chord on accents, and its palm-muted low strings between them."""
    for index, (start, room) in enumerate(groove.strokes(span)):
        if index == 0 or groove.order[round(start / groove.step) % len(groove.order)] < 0.3:
            yield from _chord(start, room, pitches, 100, 0)
        else:
            yield from _chord(start, min(room, 0.1 / chart.quarter), pitches[:2], 75, 0)


def _sequence(rng: Random, groove: Groove, chart: Chart, span: Span, pitches: list[int]) -> Iterator[Note]:
    """An arpeggiator: one note at a time, up the chord and round again."""
    step = 0.25 if chart.quarter > 0.4 else 0.5
    for index in range(round(span.length / step)):
        yield Note(span.start + index * step, step * max(0.6, groove.legato), pitches[index % len(pitches)])


#: Each texture with its family of figures, and the least and the most of the grid that it fills.
TEXTURES: dict[str, tuple[Texture, str, tuple[float, float]]] = {
    "held": (_held, "", (0, 0)),
    "block": (_block, "block", (0.1, 0.9)),
    "stabs": (_stabs, "stabs", (0.15, 0.45)),
    "strum": (_strum, "strum", (0.35, 1.1)),
    "arpeggio": (_arpeggio, "", (0.75, 1.4)),
    "oompah": (_oompah, "", (0, 0)),
    "bossa": (_bossa, "bossa", (0.3, 0.55)),
    "offbeat": (_offbeat, "", (0, 0)),
    "riff": (_riff, "", (0.6, 1.2)),
    "chug": (_chug, "", (0.9, 1.7)),
    "sequence": (_sequence, "", (0, 0)),
}


def pushed(earlier: list[Note], notes: list[Note], change: float) -> tuple[list[Note], list[Note]]:
    """Strike the first notes of a chord an eighth before its `change`, and cut the earlier notes short."""
    push = change - 0.5
    return (
        [n._replace(length=min(n.length, push - n.start)) for n in earlier if n.start < push],
        [n._replace(start=n.start - 0.5, length=n.length + 0.5) if n.start < change + 0.2 else n for n in notes],
    )


def _embellish(rng: Random, span: Span, notes: list[Note]) -> list[Note]:
    """For a moment, move one upper voice to its neighbour: a suspension or a hammer-on that changes no label."""
    voices = sorted({note.pitch for note in notes})[1:]
    if not voices or span.length < 2:
        return notes
    voice, scale = rng.choice(voices), span.scale
    neighbour = rng.choice([p for p in (voice - 2, voice - 1, voice + 1, voice + 2) if p % 12 in scale] or [voice])
    start = span.start + rng.randrange(int(span.length * 2)) / 2
    end = start + min(span.length / 3, rng.choice((0.5, 1, 1.5)))
    return [
        note._replace(pitch=neighbour, length=min(note.length, end - note.start))
        if note.pitch == voice and start <= note.start < end and len(notes) > len(voices) + 1
        else note
        for note in notes
    ]


def _neighbour_chord(rng: Random, span: Span, notes: list[Note]) -> list[Note]:
    """Between the strong beats, move the upper voices a step together, as from I to IV and back."""
    scale, side, lowest = span.scale, rng.choice((1, 1, -1)), min(note.pitch for note in notes)
    moves = {note.pitch: 0 for note in notes}
    for pitch in moves:
        if pitch > lowest and rng.random() < 0.7:
            moves[pitch] = next((side * step for step in (1, 2) if (pitch + side * step) % 12 in scale), 0)
    start, length = rng.choice((1, 1.5, 2, 3)), rng.choice((0.5, 1, 1, 1.5))
    return [
        note._replace(pitch=note.pitch + moves[note.pitch], length=min(note.length, length))
        if start <= (note.start - span.start) % 4 < start + length
        else note
        for note in notes
    ]


def _uneven(rng: Random, notes: list[Note], carelessness: float) -> list[Note]:
    """Some strings or fingers are weaker throughout a chord, and later strokes miss notes."""
    weights = {note.pitch: rng.gauss(0, 45 * carelessness) for note in notes}
    kept = [note for note in notes if note.start < notes[0].start + 0.3 or rng.random() > carelessness]
    return [note._replace(velocity=note.velocity + max(-30, weights[note.pitch])) for note in kept]


def comp(rng: Random, chart: Chart, texture: str, voice: Voicer, guitar: bool, sparse: bool) -> list[Note]:
    """Play the whole chart in one texture. A `sparse` player sometimes leaves a repeated chord to the bassist."""
    play, family, density = TEXTURES[texture]
    groove = Groove.invent(rng, chart, family, density, strum=rng.uniform(0.003, 0.022) if guitar else 0)
    ornaments, early = rng.choice((0, 0.2, 0.6)), float(pick(rng, "0*5 .15 .5"))
    carelessness, restless = rng.choice((0, 0.1, 0.2, 0.35)), float(pick(rng, "0*4 .3 .9"))
    blur = float(pick(rng, "0*4 .1 .3")) / chart.quarter  # a late pedal, or strings left ringing
    damped = rng.uniform(10, 40) * (guitar and rng.random() < 0.25)  # a bass string muted by the palm or thumb
    notes: list[Note] = []
    for before, span in zip([None, *chart.spans], chart.spans, strict=False):
        if sparse and before and before.root == span.root and before.quality == span.quality and rng.random() < 0.5:
            continue
        played = list(play(rng, groove, chart, span, voice(span)))
        if not played:
            continue
        if span.length >= 4 and rng.random() < restless:
            played = _neighbour_chord(rng, span, played)
        elif rng.random() < ornaments:
            played = _embellish(rng, span, played)
        played = _uneven(rng, faint_thirds(rng, span, played) if guitar else played, carelessness)
        if damped:
            lowest = min(note.pitch for note in played)
            played = [
                n._replace(length=n.length / 2, velocity=n.velocity - damped) if n.pitch == lowest else n
                for n in played
            ]
        if span.length >= 3 and rng.random() < 1.5 * carelessness and texture != "held":  # a fresh voicing half way
            half = span.start + span.length // (2 * chart.pulse) * chart.pulse
            played = [n._replace(length=min(n.length, half - n.start)) for n in played if n.start < half]
            played += [n for n in play(rng, groove, chart, span, voice(span)) if n.start >= half]
        alone = span.length >= 2 and texture in ("stabs", "bossa", "strum", "block") and rng.random() < early
        if notes and (alone or span.start in chart.pushes) and any(n.start < span.start + 0.2 for n in played):
            notes, played = pushed(notes, played, span.start)
        notes += [n._replace(length=n.length + blur) if n.start + n.length > span.end - 0.05 else n for n in played]
    return notes
