"""The chart as a MusicXML lead sheet: a slash for each beat, under chord symbols."""

from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .. import __version__
from ..charts.chart import NO_CHORD, Bar, Chart, Line, Measure
from ..charts.layout import lay_out
from ..theory.chord import Chord
from ..theory.key import Key
from ..theory.meter import Meter
from ..theory.notation import suffix
from ..theory.pitch import alteration, degree_number, note_name
from ..theory.qualities import QUALITIES
from ..transcription import Transcription
from .style import BY_TIME, Style, clock, printable

_PROLOGUE = (
    '<?xml version="1.0" encoding="UTF-8"?>\n<!DOCTYPE score-partwise PUBLIC "-//Recordare//DTD MusicXML 3.1 '
    'Partwise//EN" "http://www.musicxml.org/dtds/partwise.dtd">\n'
)
_DIVISIONS = 16  # to the quarter note
_NOTE_TYPES = {1: "whole", 2: "half", 4: "quarter", 8: "eighth", 16: "16th", 32: "32nd", 64: "64th"}
_FREE = Meter(1, 1)  # the hidden meter of a chord with no pulse

#: MusicXML's kinds, by their degrees. Any other chord is the nearest of these, with degrees added and taken away.
_KINDS = {
    kind: set(degrees.split())
    for kind, degrees in {
        "major": "1 3 5", "minor": "1 b3 5", "diminished": "1 b3 b5", "augmented": "1 3 #5", "power": "1 5",
        "suspended-fourth": "1 4 5", "suspended-second": "1 2 5", "major-sixth": "1 3 5 6", "minor-sixth": "1 b3 5 6",
        "dominant": "1 3 5 b7", "major-seventh": "1 3 5 7", "minor-seventh": "1 b3 5 b7", "major-minor": "1 b3 5 7",
        "half-diminished": "1 b3 b5 b7", "diminished-seventh": "1 b3 b5 bb7", "augmented-seventh": "1 3 #5 b7",
        "dominant-ninth": "1 3 5 b7 9", "major-ninth": "1 3 5 7 9", "minor-ninth": "1 b3 5 b7 9",
    }.items()
}  # fmt: skip


def _add(parent: Element, tag: str, content: object = None, **attributes: str) -> Element:
    child = SubElement(parent, tag, {name.replace("_", "-"): value for name, value in attributes.items()})
    child.text = None if content is None else str(content)
    return child


def _fields(parent: Element, tag: str, **children: object) -> Element:
    element = _add(parent, tag)
    for name, text in children.items():
        if text is not None:
            _add(element, name.replace("_", "-"), text)
    return element


def _spelled(parent: Element, tag: str, note: int) -> None:
    _fields(parent, tag, **{f"{tag}_step": note_name(note)[0], f"{tag}_alter": alteration(note) or None})


def _degree(harmony: Element, degree: str, change: str) -> None:
    """Added degrees are measured from a dominant chord's, whose seventh is flat."""
    number = degree_number(degree)
    shift = degree.count("#") - degree.count("b") + (number == 7) if change == "add" else 0
    _fields(harmony, "degree", degree_value=number, degree_alter=shift, degree_type=change)


def _harmony(measure: Element, chord: Chord | None) -> None:
    harmony = _add(measure, "harmony")
    if chord is None:
        _add(_add(harmony, "root"), "root-step", "C", text="")
        _add(harmony, "kind", "none", text=NO_CHORD)
        return
    own, degrees = set(QUALITIES[chord.quality].degrees), set(chord.degrees)
    kind = min(_KINDS, key=lambda kind: (len(_KINDS[kind] - degrees - own), len(_KINDS[kind] ^ degrees)))
    _spelled(harmony, "root", chord.spelled_root)
    exact = _KINDS[kind] == degrees
    _add(harmony, "kind", kind, **({"text": suffix(chord.quality, chord.extensions, ())} if exact else {}))
    if chord.spelled_bass is not None:
        _spelled(harmony, "bass", chord.spelled_bass)
    for change, changed in (("subtract", _KINDS[kind] - degrees), ("add", degrees - _KINDS[kind])):
        for degree in sorted(changed, key=degree_number):
            _degree(harmony, degree, change)


def _beat_type(meter: Meter) -> str:
    return _NOTE_TYPES[meter.unit // 2 if meter.compound else meter.unit]


def _slash(measure: Element, meter: Meter, key: Key | None) -> None:
    """On the middle line, with the key's own B so that no accidental shows."""
    note = _add(measure, "note")
    signature = _signature(key) if key else 0
    _fields(note, "pitch", step="B", alter=-1 if signature < 0 else 1 if signature == 7 else None, octave=4)
    _add(note, "duration", round(_DIVISIONS * meter.beat_quarters))
    _add(note, "type", _beat_type(meter))
    if meter.compound:
        _add(note, "dot")
    _add(note, "stem", "none")
    _add(note, "notehead", "slash")
    note.set("dynamics", "0")


def _signature(key: Key) -> int:
    return key.signature if abs(key.signature) <= 7 else Key.of(key.tonic, key.minor).signature


def _direction(measure: Element, tag: str, text: object = None) -> Element:
    return _add(_add(_add(measure, "direction", placement="above"), "direction-type"), tag, text)


def _attributes(measure: Element, bar: Bar, before: Bar | None, restate_meter: bool) -> None:
    attributes = _add(measure, "attributes")
    if before is None:
        _add(attributes, "divisions", _DIVISIONS)
    if bar.key and (before is None or bar.key != before.key):
        _fields(attributes, "key", fifths=_signature(bar.key), mode="minor" if bar.key.minor else "major")
    if before is None or bar.meter != before.meter or restate_meter:
        meter = bar.meter or _FREE
        time = _fields(attributes, "time", beats=meter.count, beat_type=meter.unit)
        time.set("print-object", "yes" if bar.meter else "no")
    if before is None:
        _fields(attributes, "clef", sign="G", line=2)
    if not len(attributes):
        measure.remove(attributes)


def _tempo(measure: Element, tempo: float, meter: Meter) -> None:
    metronome = _direction(measure, "metronome")
    _add(metronome, "beat-unit", _beat_type(meter))
    if meter.compound:
        _add(metronome, "beat-unit-dot")
    _add(metronome, "per-minute", round(tempo))
    _add(measure[-1], "sound", tempo=f"{tempo * meter.beat_quarters:g}")


def _bar_line(measure: Element, location: str, look: str, **repeat: str) -> None:
    line = _add(measure, "barline", location=location)
    _add(line, "bar-style", look)
    if repeat:
        _add(line, "repeat", **repeat)


def _contents(measure: Element, written: Measure, is_last: bool) -> None:
    bar = written.bar
    if bar.meter is None:
        _direction(measure, "words", clock(bar.start, 0))
    for place, cell in enumerate(bar.on_beats()):
        if written.times > 2 and place == bar.count - 1:
            _direction(measure, "words", f"x{written.times}")
        if cell:
            _harmony(measure, cell.chord)
        _slash(measure, bar.meter or _FREE, bar.key)
    if written.times:
        _bar_line(measure, "right", "light-heavy", direction="backward", times=str(written.times))
    elif is_last or bar.meter is None:
        _bar_line(measure, "right", "light-heavy" if is_last else "none")


def _part(part: Element, chart: Chart) -> None:
    before: Bar | None = None
    placed: list[tuple[Line, Measure]] = [(line, measure) for line in chart.lines for measure in line.measures]
    first_in_time = next((measure for _, measure in placed if measure.bar.meter), None)
    for number, (line, written) in enumerate(placed, 0 if placed[0][1].bar.is_pickup else 1):
        measure, bar = _add(part, "measure", number=str(number)), written.bar
        if bar.is_pickup:
            measure.set("implicit", "yes")
        if before and written is line.measures[0]:
            _add(measure, "print", new_system="yes")
        if written.opens_repeat:
            _bar_line(measure, "left", "heavy-light", direction="forward")
        _attributes(measure, bar, before, written.new_meter is not None)
        if line.section and written is next((m for m in line.measures if not m.bar.is_pickup), None):
            _direction(measure, "rehearsal", printable(line.section))
        if chart.capo and before is None:
            _direction(measure, "words", f"Capo {chart.capo}")
        if bar.meter is None and (before is None or before.meter):
            _direction(measure, "words", BY_TIME)
        if chart.tempo and bar.meter and written is first_in_time:
            _tempo(measure, chart.tempo, bar.meter)
        _contents(measure, written, written is placed[-1][1])
        before = bar


def write(transcription: Transcription, style: Style) -> bytes:
    chart, score = lay_out(transcription), Element("score-partwise", version="3.1")
    _fields(score, "work", work_title=printable(chart.title) or "Untitled")
    _fields(_add(score, "identification"), "encoding", software=f"Chordsmith {__version__}")
    listed = _add(_add(score, "part-list"), "score-part", id="P1")
    _add(listed, "part-name", "Chords", print_object="no")
    _add(_add(listed, "score-instrument", id="P1-I1"), "instrument-name", "Piano")
    part = _add(score, "part", id="P1")
    if chart.lines:
        _part(part, chart)
    else:
        _add(part, "measure", number="1")
    indent(score)
    return (_PROLOGUE + tostring(score, encoding="unicode") + "\n").encode()
