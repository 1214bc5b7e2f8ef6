"""An easy guitar fingering for a chord, in standard tuning."""

from functools import lru_cache
from itertools import product

from .chord import Chord

STRINGS = (40, 45, 50, 55, 59, 64)
Shape = tuple[int | None, ...]  # a fret for each string from the lowest; 0 is open, None is not played


def _effort(frets: tuple[int, ...]) -> float | None:
    """How hard these frets are on the top strings; None if four fingers cannot hold them."""
    stopped = [fret for fret in frets if fret]
    low, high = min(stopped, default=0), max(stopped, default=0)
    fingers = len(stopped)
    if low and 0 not in frets[frets.index(low) :]:  # a barre
        fingers -= stopped.count(low) - 1
    if fingers > 4:
        return None
    mixed = 0 in frets and high > 3  # open strings far from the hand
    return 0.6 * high + 0.5 * (high - low) + 0.3 * fingers + 1.1 * (6 - len(frets)) + 2.5 * mixed


@lru_cache(maxsize=1024)
def guitar_shape(chord: Chord) -> Shape | None:
    """The easiest shape on four or more neighbouring strings with the right bass. A big chord may lose its fifth."""
    tones = chord.pitch_classes
    fifth = (chord.root + 7) % 12
    options: list[tuple[float, Shape]] = []
    for position, skipped in product(range(1, 11), range(3)):
        strings = STRINGS[skipped:]
        choices = [[f for f in (0, *range(position, position + 4)) if (string + f) % 12 in tones] for string in strings]
        choices[0] = [fret for fret in choices[0] if (strings[0] + fret) % 12 == chord.bass]
        for frets in product(*choices):
            missing = tones - {(string + fret) % 12 for string, fret in zip(strings, frets, strict=True)}
            if missing <= ({fifth} if len(tones) > 3 else set()) and (effort := _effort(frets)) is not None:
                options.append((effort + 0.5 * len(missing), (*[None] * skipped, *frets)))
    return min(options, key=lambda option: option[0])[1] if options else None
