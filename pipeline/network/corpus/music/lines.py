"""Single lines: bass parts and melodies, with the passing notes that a recogniser must learn to hear past."""

from bisect import bisect_right
from random import Random

from .comping import Groove
from .score import Chart, Note, above, pick


def bass_line(rng: Random, chart: Chart, manner: str) -> list[Note]:
    """`manner` is roots, fifths, walking or riff."""
    groove = Groove.invent(rng, chart, (0.4, 1) if manner == "riff" else (0, 1))
    lowest, approach = rng.randint(26, 36), rng.choice((0, 0.2, 0.6))
    notes = []
    for span, following in zip(chart.spans, [*chart.spans[1:], chart.spans[0]], strict=True):
        home, scale = above(span.bass, lowest), chart.scale(span)
        pulse = {"walking": 1, "fifths": 2}.get(manner)
        strokes = groove.strokes(span)
        if pulse:
            strokes = [(span.start + t, min(pulse, span.length - t)) for t in range(0, int(span.length), pulse)]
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
            elif manner == "riff":
                blue = [(span.root + step) % 12 for step in (0, 3, 5, 7, 10)]
                near = [p for p in range(home - 5, home + 13) if p % 12 in (blue if chart.bluesy else scale)]
                near += [p for p in near if p % 12 in span.tones] + [home] * 6
                pitch = near[int(groove.order[index % len(groove.order)] * len(near))]
            else:
                pitch = home + 12 * (rng.random() < 0.08)
            notes.append(Note(start, room * max(0.5, groove.legato) * 0.95, pitch, rng.gauss(95, 7)))
    return notes


def melody(rng: Random, chart: Chart, centre: int, fast: bool) -> list[Note]:
    """Phrases and rests that move mostly by step. How closely they follow the chords differs from song to song."""
    starts = [span.start for span in chart.spans]
    loyalty, blue = rng.uniform(0.05, 0.75), chart.bluesy
    lengths = pick(rng, ".25,.25,.5,.5,1 .5,.5,.5,1" if fast else ".25,.5,.5,.5,1,1.5 .5,.5,1,1,2 .5,1,2,3")
    notes: list[Note] = []
    time, pitch = rng.choice((0, 0.5, 1, 4)), centre
    while time < chart.spans[-1].end:
        count = rng.randint(4, 14)
        for index in range(count):
            length = rng.choice((1, 2, 3, 4)) if index == count - 1 else float(rng.choice(lengths.split(",")))
            span = chart.spans[bisect_right(starts, time + min(0.5, length / 2)) - 1]
            allowed = span.tones if rng.random() < loyalty + 0.15 * (length >= 1) else chart.scale(span)
            if length >= 1:  # held notes avoid the semitone above a chord tone
                allowed = [p for p in allowed if p in span.tones or (p - 1) % 12 not in span.tones]
            if blue and chart.key and rng.random() < 0.6:
                allowed = [(chart.key.tonic + step) % 12 for step in (0, 3, 5, 7, 10)]
            near = [p for p in range(centre - 9, centre + 11) if p % 12 in allowed]
            pitch = rng.choices(near, [1 / (1 + abs(p - pitch)) ** 1.7 * (0.5 if p == pitch else 1) for p in near])[0]
            chromatic = fast and length <= 0.5 and rng.random() < 0.08
            notes.append(Note(time, length * rng.uniform(0.8, 1), pitch - chromatic, rng.gauss(95, 9)))
            time += length
        time += rng.choice((0.5, 1, 1, 2, 4, 6))
    return notes


def drone(rng: Random, chart: Chart) -> list[Note]:
    """A held note or a short figure from the key, repeated whatever the chord."""
    tonic = chart.key.tonic if chart.key else 0
    steps = (0, 0, 7, 7, 2, 3 if chart.key and chart.key.minor else 4)
    figure = [above(tonic + rng.choice(steps), 60) for _ in range(rng.choice((1, 1, 2, 3, 4)))]
    length = rng.choice((0.5, 1, 4) if len(figure) == 1 else (0.5, 1))
    return [Note(i * length, length, figure[i % len(figure)], 75) for i in range(int(chart.spans[-1].end / length))]


def harmonise(rng: Random, chart: Chart, tune: list[Note]) -> list[Note]:
    """A second voice, a third or so from the tune."""
    starts, side = [span.start for span in chart.spans], rng.choice((-1, 1))
    notes = []
    for note in tune:
        span = chart.spans[bisect_right(starts, note.start) - 1]
        allowed = span.tones if note.pitch % 12 in span.tones else chart.scale(span)
        step = next((s for s in (3, 4, 5) if (note.pitch + side * s) % 12 in allowed), 12)
        notes.append(note._replace(pitch=note.pitch + side * step, velocity=note.velocity - 10))
    return notes
