"""The styles as data: who plays, on what, and how. Every string is a weighted choice for `pick`."""

from dataclasses import dataclass

#: General MIDI programs, counted from 0. A `voice` is sung by sound/voice.py, and an `amp` is overdriven.
PROGRAMS = {
    "piano": "0*6 1*2 2 3",
    "keys": "4*3 5*2 7 6*.5 11 46 8*.2 10*.2 12*.3",
    "organ": "16*2 17 18*2 19 20 21*2 22*.5 23",
    "acoustic": "25*5 24*3 105*.3 15*.2 104*.1",
    "nylon": "24*4 25*2 26*2",
    "electric": "26*2 27*4 28*.5",
    "amp": "27*3 26 29*2 30*2",
    "strings": "48*3 49*2 40*2 41 42 44 45*.5 50",
    "pad": "48*2 49*2 50*2 51 52*2 53*2 54 88 89*2 90*2 91 92 94 95 62 63 80*.5 81",
    "winds": "61*2 56 57 60 65 66 68 69 70 71 73",
    "bass": "32*2 33*4 34*2 35 36 38*1.5 39",
    "upright": "32*4 33 43*.5",
    "low": "42*2 43*2 58 70 45*.5",
    "solo": "65*2 66*2 64 56*2 59 57 71*2 73*2 40*3 22*2 11 26 27 29*2 30 80 81 74 78 68 21 0*2 9*.4",
    "voice": "53",
}


@dataclass(frozen=True)
class Style:
    """Players are written sound/voicing/texture, or sound/manner for the bass; `-` is nobody."""

    idioms: str
    tempo: tuple[int, int]
    meters: str
    first: str
    second: str = "-"
    bass: str = "-"
    lead: str = "-"
    swing: float = 0.1
    drums: float = 0
    sevenths: float = 1


_GUITARS = "acoustic/strummed/strum*4 acoustic/strummed/arpeggio*2 electric/strummed/strum electric/strummed/arpeggio"
_PIANOS = "piano/two-handed/block*3 piano/two-handed/arpeggio*2 piano/two-handed/held"
_BEDS = (
    "pad/close/held*3 pad/spread/held*2 organ/close/held*1.5 keys/close/arpeggio keys/close/block winds/close/stabs*.4"
)
_AMPS = (
    "amp/power/strum*3 amp/strummed/strum*3 amp/power/riff*1.5 amp/strummed/riff amp/strummed/held amp/plucked/stabs"
)
_JAZZ_GUITARS = (
    "nylon/plucked/stabs*3 nylon/plucked/block*2 nylon/plucked/strum nylon/strummed/strum nylon/plucked/arpeggio"
)

STYLES = {
    "pop": Style(
        "song*12 vamp", (62, 150), "4*12 3",
        f"{_GUITARS} {_PIANOS} keys/close/block*2 pad/close/block electric/strummed/offbeat organ/close/offbeat*.4",
        f"-*4 {_BEDS} electric/strummed/arpeggio acoustic/strummed/strum",
        "bass/roots*5 bass/riff*2.5 bass/fifths -*.7", "voice*7 solo*1.5 -", drums=0.88, sevenths=0.75,
    ),
    "rock": Style(
        "song*4 blues vamp*1.3", (80, 180), "4",
        f"{_AMPS} electric/strummed/strum*2 electric/strummed/riff piano/two-handed/block",
        "-*4 amp/power/strum organ/close/held*1.5 acoustic/strummed/strum*1.5 piano/close/block "
        "electric/strummed/arpeggio",
        "bass/roots*4 bass/riff*3 bass/walking*.7", "voice*6 amp*2 solo*.5 -*1.5", swing=0.2, drums=0.97, sevenths=0.3,
    ),
    "funk": Style(
        "vamp*3 blues song", (80, 135), "4",
        "electric/plucked/stabs*2 keys/close/stabs*2 amp/power/riff*1.5 electric/strummed/offbeat organ/close/stabs "
        "electric/strummed/riff winds/close/stabs*.5",
        "-*5 organ/close/held keys/close/stabs", "bass/riff*5 bass/roots upright/walking", "voice*4 amp*2 solo*1.5 -*2",
        swing=0.25, drums=1,
    ),
    "folk": Style(
        "song*9 blues", (65, 170), "4*3 3",
        f"{_GUITARS} acoustic/strummed/oompah*2 organ/two-handed/oompah*.6 piano/two-handed/oompah",
        "-*6 acoustic/strummed/arpeggio*2 organ/close/held strings/close/held",
        "-*3 upright/fifths*3 bass/roots*2", "voice*6 solo*2.5 -", swing=0.2, drums=0.35, sevenths=0.5,
    ),
    "jazz": Style(
        "jazz*5 blues song", (70, 200), "4*8 3",
        f"{_JAZZ_GUITARS} piano/close/stabs*4 keys/close/stabs*3 piano/two-handed/stabs*2 organ/close/stabs",
        "-*8 winds/close/stabs strings/spread/held",
        "upright/walking*4 upright/fifths*1.5 bass/riff", "solo*5 voice*2 -*2", swing=0.75, drums=0.8, sevenths=1.7,
    ),
    "bossa": Style(
        "jazz*3 song", (100, 175), "4", "nylon/plucked/bossa*4 piano/two-handed/bossa keys/close/stabs",
        "-*5 strings/close/held", "-*2 upright/fifths*2", "-*2 voice*2 solo", swing=0, drums=0.4, sevenths=1.7,
    ),
    "classical": Style(
        "classical*3 song", (55, 170), "4*2 3",
        "strings/spread/held*3 strings/spread/block*2 strings/spread/oompah*1.5 "
        "strings/close/offbeat winds/spread/held "
        "organ/spread/held*.5 keys/two-handed/arpeggio piano/two-handed/arpeggio",
        "-*3 winds/close/held strings/close/arpeggio", "-*2 low/roots*2 low/fifths", "strings*4 "
        "winds*2 voice -", swing=0,
    ),
    "solo_guitar": Style(
        "song*6 blues*1.6 vamp*.5 jazz", (60, 180), "4*6 3",
        f"{_GUITARS} acoustic/strummed/strum*2 acoustic/plucked/arpeggio*1.5 acoustic/strummed/oompah "
        "acoustic/plucked/block acoustic/strummed/riff*.6 acoustic/power/strum*.4",
        lead="-*6 voice*3 same",
    ),
    "jazz_guitar": Style(
        "jazz*4 song*3 blues*1.3", (65, 190), "4*10 3",
        f"{_JAZZ_GUITARS} nylon/plucked/bossa*4 nylon/plucked/oompah*.6",
        lead="-*8 same", swing=0.4, sevenths=1.7,
    ),
    "solo_piano": Style(
        "song*4 classical*2.5 jazz*1.5", (55, 160), "4*3 3",
        f"{_PIANOS} piano/two-handed/oompah*2.5 piano/spread/arpeggio keys/two-handed/block*.7",
        lead="same*6 voice*2.5 -*1.5",
    ),
}  # fmt: skip
