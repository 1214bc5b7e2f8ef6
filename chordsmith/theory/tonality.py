"""Finding the key of a chord progression."""

from collections import defaultdict
from collections.abc import Iterable

from .chord import Chord
from .key import Key
from .qualities import QUALITIES

#: How strongly a triad (interval above the tonic, has a minor third) speaks for a major or a minor key.
_FUNCTIONS = {
    False: {(0, False): 1.0, (7, False): 0.7, (5, False): 0.6, (9, True): 0.45, (2, True): 0.45, (4, True): 0.35,
            (11, True): 0.1, (10, False): 0.15, (2, False): 0.1},
    True: {(0, True): 1.05, (7, False): 0.7, (5, True): 0.55, (8, False): 0.5, (10, False): 0.45, (3, False): 0.4,
           (7, True): 0.45, (2, True): 0.15, (11, True): 0.15, (5, False): 0.1},
}  # fmt: skip

KEYS = tuple(Key.of(tonic, minor) for tonic in range(12) for minor in (False, True))


def estimate_key(chords: Iterable[tuple[Chord, float]]) -> Key | None:
    """The key that best explains chords, each with its duration; None if there are none."""
    time: dict[tuple[int, bool], float] = defaultdict(float)
    for chord, duration in chords:
        time[chord.root, "b3" in QUALITIES[chord.quality].degrees] += duration

    def support(key: Key) -> float:
        weights = _FUNCTIONS[key.minor]
        return sum(t * weights.get(((root - key.tonic) % 12, minor), 0) for (root, minor), t in time.items())

    return max(KEYS, key=support) if time else None
