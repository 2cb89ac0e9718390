"""A song as it is handed from the arranger to the players."""

from dataclasses import dataclass
from typing import NamedTuple

# A General MIDI programme (from 0), or the name of one of our own synthesisers.
Sound = int | str


class Note(NamedTuple):
    """Start and length are in beats while composing, and in seconds once performed."""

    start: float
    length: float
    pitch: int
    velocity: float  # 0 to 1


@dataclass
class Part:
    role: str  # bass, chords, lead, pad or drone
    sound: Sound
    notes: list[Note]


@dataclass
class Song:
    """Times are seconds from the clip's start; notes may begin before it."""

    parts: list[Part]
    drums: dict[str, list[Note]]
    beats: list[tuple[float, int]]  # time, and place in the bar from 1
    rests: list[tuple[float, float]]  # spans with no audible pulse
    period: float
