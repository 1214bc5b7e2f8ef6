"""How a user wants chords written."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from ..transcription import Transcription

if TYPE_CHECKING:
    from .annotations import Annotation


@dataclass(frozen=True)
class Style:
    """`accidentals` is flats or sharps. `reference` is drawn under a picture."""

    vocabulary: str = "full"
    transpose: int = 0
    capo: int | None = None
    accidentals: str | None = None
    roman: bool = False
    reference: tuple["Annotation", ...] = ()

    def apply(self, transcription: Transcription) -> Transcription:
        changed = transcription.simplify(self.vocabulary).transpose(self.transpose)
        changed = changed if self.capo is None else changed.with_capo(self.capo)
        return changed.respell(self.accidentals) if self.accidentals else changed


def clock(seconds: float, decimals: int = 1) -> str:
    """Minutes and seconds, such as 3:07.5."""
    minutes, rest = divmod(round(seconds, decimals), 60)
    return f"{minutes:.0f}:{rest:0{3 + decimals if decimals else 2}.{decimals}f}"


def printable(text: str) -> str:
    """Users' text on one line, with nothing that a terminal or a file format would act on."""
    return "".join(c if c.isprintable() or c in "\u00a0\u200d\u3000" else "?" for c in text)


def summary(transcription: Transcription) -> list[str]:
    """The facts that head a chart."""
    key, tuning, capo = transcription.key, round(transcription.tuning or 0), transcription.capo
    facts = [key and f"Key: {key}", capo and f"Capo: {capo}", abs(tuning) >= 5 and f"Tuning: {tuning:+} cents"]
    return [fact for fact in facts if isinstance(fact, str)]
