"""Who plays when: how a song starts, players who sit out a phrase, and breaks."""

from dataclasses import replace
from random import Random

from .drumming import count_in
from .score import Chart, Note, Part, pick

_SITS_OUT = 0.2  # the chance that a player misses the first or the last phrases
_BREAK = 0.15
_DRUMS_ALONE = 0.06


def _rest(part: Part, start: float, end: float) -> None:
    """Silence a part from `start`, except for a note that anticipates `end`."""
    before = [n._replace(length=min(n.length, start - n.start)) for n in part.notes if n.start < start]
    after = [n for n in part.notes if n.start >= end or (n.start >= end - 0.5 and n.start + n.length > end + 0.2)]
    part.notes = before + after


def shape(rng: Random, chart: Chart, parts: list[Part]) -> tuple[Chart, float]:
    """Thin out the parts in place. Returns the chart less what nobody plays, and the quarter of the first beat.

    The first bar is a lead-in, which holds a count-in, a pickup or nothing.
    """
    drums = next((part for part in parts if part.stem == "drums"), None)
    opening = pick(rng, "plain*6 pickup*2" + " count-in" * bool(drums))
    first = {"plain": chart.bar, "pickup": chart.bar - chart.pulse, "count-in": 0}[opening]
    entry = chart.bar * (3 if drums and rng.random() < _DRUMS_ALONE else 1)
    for part in parts:
        leads_in = opening == "pickup" and part.stem in ("lead", "drums")
        _rest(part, -1, first if leads_in else chart.bar)
        if part is not drums and entry > chart.bar:
            _rest(part, -1, entry)
        if part is not parts[0] and entry == chart.bar and rng.random() < _SITS_OUT:
            line = chart.bar * rng.choice((3, 5, 5, 9))
            _rest(part, *rng.choice(((-1, line), (line, chart.end))))
    if drums and opening == "count-in":
        drums.notes += count_in(chart)
    if drums and rng.random() < _BREAK:  # the band stops after a downbeat, and the singer goes on
        line = chart.bar * rng.choice((4, 6, 8))
        for part in (part for part in parts if part.stem != "lead"):
            _rest(part, line + chart.pulse / 2, line + chart.bar)
    spans = [
        replace(span, start=max(entry, span.start), length=span.end - max(entry, span.start))
        for span in chart.spans
        if span.end > entry
    ]
    if entry > chart.bar and spans:  # a chord that began under the drums is struck as the band comes in
        held = {note.pitch for note in parts[0].notes if note.start < spans[0].end}
        parts[0].notes += [Note(entry, spans[0].length, 48 + tone) for tone in spans[0].tones if not held]
    return replace(chart, spans=spans or chart.spans), first
