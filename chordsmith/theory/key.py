"""Major and minor keys."""

import re
from dataclasses import dataclass

from .pitch import note_name, parse_note, pitch_class, plain_text

_KEY = re.compile(r"([A-Ga-g][#b]?)[ :_-]*((?i:major|minor|maj|min)|m|M|)")


@dataclass(frozen=True)
class Key:
    """A key. `spelled_tonic` is on the line of fifths, so F# major and Gb major differ."""

    spelled_tonic: int
    minor: bool = False

    @classmethod
    def parse(cls, text: str) -> "Key":
        """Read `F major`, `f# minor`, `Bb`, `Am` or `E-flat major`."""
        plain = re.sub(r"(?i)[ -]?sharp", "#", re.sub(r"(?i)[ -]?flat", "b", plain_text(text)))
        match = _KEY.fullmatch(plain)
        if not match:
            raise ValueError(f"unknown key {text!r}: write it like 'F major' or 'C# minor'")
        return cls(parse_note(match[1])[0], match[2] == "m" or match[2].lower().startswith("min"))

    @classmethod
    def of(cls, tonic: int, minor: bool = False) -> "Key":
        """The key on a pitch class, with at most five flats or six sharps (Eb minor has six flats)."""
        flattest = -3 if minor else -5
        return cls((tonic * 7 - flattest) % 12 + flattest, minor)

    @property
    def tonic(self) -> int:
        return pitch_class(self.spelled_tonic)

    @property
    def signature(self) -> int:
        """Sharps (positive) or flats (negative) in the key signature."""
        return self.spelled_tonic - 3 * self.minor

    @property
    def scale(self) -> frozenset[int]:
        """Pitch classes of the major or natural minor scale."""
        return frozenset(pitch_class(self.signature + step) for step in range(-1, 6))

    def transpose(self, steps: int) -> "Key":
        return Key.of(self.tonic + steps, self.minor) if steps % 12 else self

    def __str__(self) -> str:
        return f"{note_name(self.spelled_tonic)} {'minor' if self.minor else 'major'}"
