"""Single lines: bass parts and melodies, with the passing notes that a recogniser must learn to hear past."""

from random import Random

from .comping import pushed
from .grooves import Groove
from .score import Chart, Note, above

_BLUES_SCALE = (0, 3, 5, 7, 10)


def bass_line(rng: Random, chart: Chart, manner: str) -> list[Note]:
    """`manner` is roots, fifths, walking, octaves, offbeat or riff."""
    groove = Groove.invent(rng, chart, *(("", (0.4, 1)) if manner == "riff" else ("bass", (0, 1))))
    lowest, approach = rng.randint(26, 36), rng.choice((0, 0.2, 0.6))
    half_bar = chart.bar if chart.meter.beats == 3 else chart.bar / 2
    pulse = {"walking": chart.pulse, "fifths": half_bar, "octaves": 0.5, "offbeat": 0.5}.get(manner)
    notes: list[Note] = []
    for span, following in zip(chart.spans, [*chart.spans[1:], chart.spans[0]], strict=True):
        home, scale, played = above(span.bass, lowest), span.scale, []
        strokes = groove.strokes(span)
        if pulse:
            strokes = [
                (span.start + n * pulse, min(pulse, span.length)) for n in range(max(1, int(span.length / pulse)))
            ]
        if manner == "offbeat":
            strokes = strokes[1::2]
        pitch = home
        for index, (start, room) in enumerate(strokes):
            if index == 0:
                pitch = home
            elif start + 1 >= span.end and (manner == "walking" or rng.random() < approach):
                goal = above(following.bass, lowest)
                pitch = rng.choice([p for p in range(goal - 2, goal + 3) if p % 12 in scale] + [goal - 1])
            elif manner == "walking":
                near = [p for p in range(max(28, pitch - 4), min(55, pitch + 5)) if p != pitch and p % 12 in scale]
                pitch = rng.choice(near + [p for p in near if p % 12 in span.tones] * 2 or [home])
            elif manner == "fifths":
                pitch = above(span.tones[2], lowest) if index % 2 and span.bass == span.root else home
            elif manner == "octaves":
                pitch = home + 12 * (index % 2)
            elif manner == "riff":
                blue = [(span.root + step) % 12 for step in _BLUES_SCALE]
                near = [p for p in range(home - 5, home + 13) if p % 12 in (blue if chart.bluesy else scale)]
                near += [p for p in near if p % 12 in span.tones] + [home] * 6
                pitch = near[int(groove.order[index % len(groove.order)] * len(near))]
            else:
                pitch = home + 12 * (rng.random() < 0.08)
            played.append(Note(start, room * max(0.5, groove.legato) * 0.95, pitch, rng.gauss(95, 7)))
        if span.start in chart.pushes and not pulse:
            notes, played = pushed(notes, played, span.start)
        notes += played
    return notes


def _motif(rng: Random, chart: Chart, fast: bool, syncopation: float) -> list[tuple[float, float]]:
    """(start, length) for the notes of a two-bar phrase. It may begin before its bar line, and it ends in a rest."""
    step = 0.25 if chart.quarter > 0.45 and rng.random() < (0.7 if fast else 0.35) else 0.5
    density = rng.uniform(0.6, 1.2) if fast else rng.uniform(0.25, 0.8)
    first, last = rng.choice((-1, -0.5, 0, 0, 0, 0.5, 1)), chart.bar + chart.pulse * rng.randrange(chart.meter.beats)
    starts = []
    for slot in range(round(first / step), round(last / step) + 1):
        time = slot * step
        weight = 2.5 if time % chart.bar == 0 else 1.5 if time % chart.pulse == 0 else 0.8 if time % 0.5 == 0 else 0.5
        if rng.random() < density * weight:
            starts.append(time - step * (time % chart.pulse == 0 and rng.random() < syncopation))
    starts = sorted(set(starts)) or [0]
    ends = [*starts[1:], min(starts[-1] + rng.choice((1, 2, 3, 4)), max(starts[-1] + step, 2 * chart.bar - 1))]
    return [(start, end - start) for start, end in zip(starts, ends, strict=True)]


def melody(rng: Random, chart: Chart, centre: int, fast: bool) -> list[Note]:
    """Phrases that move mostly by step. How closely they follow the chords differs from song to song."""
    loyalty, syncopation = rng.uniform(0.05, 0.75), rng.choice((0, 0.2, 0.5)) * (not chart.meter.compound)
    motifs = [_motif(rng, chart, fast, syncopation) for _ in range(rng.randint(2, 5))]
    notes, pitch = [], centre
    for bar in range(1, int(chart.end / chart.bar), 2):
        for offset, length in rng.choice(motifs) if rng.random() < 0.88 else ():
            time = bar * chart.bar + offset
            span = chart.span_at(time + min(0.5, length / 2))
            allowed = span.tones if rng.random() < loyalty + 0.15 * (length >= 1) else span.scale
            if length >= 1:  # held notes avoid the semitone above a chord tone
                allowed = [p for p in allowed if p in span.tones or (p - 1) % 12 not in span.tones]
            if chart.bluesy and rng.random() < 0.65:
                allowed = [(span.home.tonic + step) % 12 for step in _BLUES_SCALE]
            near = [p for p in range(centre - 9, centre + 11) if p % 12 in allowed]
            pitch = rng.choices(near, [1 / (1 + abs(p - pitch)) ** 1.7 * (0.5 if p == pitch else 1) for p in near])[0]
            chromatic = fast and length <= 0.5 and rng.random() < 0.08
            notes.append(Note(time, length * rng.uniform(0.8, 1), pitch - chromatic, rng.gauss(95, 9)))
    return notes


def drone(rng: Random, chart: Chart) -> list[Note]:
    """A held note or a short figure from the key, repeated whatever the chord."""
    steps = (0, 0, 7, 7, 2, 3 if chart.spans[0].home.minor else 4)
    figure = rng.choices(steps, k=rng.choice((1, 1, 2, 3, 4)))
    length = rng.choice((0.5, chart.pulse, chart.bar) if len(figure) == 1 else (0.5, chart.pulse))
    lowest = rng.choice((48, 60, 60))
    return [
        Note(n * length, length, above(chart.span_at(n * length).home.tonic + figure[n % len(figure)], lowest), 75)
        for n in range(int(chart.end / length))
    ]


def harmonise(rng: Random, chart: Chart, tune: list[Note]) -> list[Note]:
    """A second voice, a third or so from the tune."""
    side = rng.choice((-1, 1))
    notes = []
    for note in tune:
        span = chart.span_at(note.start)
        allowed = span.tones if note.pitch % 12 in span.tones else span.scale
        step = next((s for s in (3, 4, 5) if (note.pitch + side * s) % 12 in allowed), 12)
        notes.append(note._replace(pitch=note.pitch + side * step, velocity=note.velocity - 10))
    return notes
