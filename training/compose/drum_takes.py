"""Drums as drummers played them to a click, from MIDI files."""

import csv
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np

from . import midi
from .chance import Chance
from .drumkit import DRUM_OF_KEY
from .score import Note
from .style import Style

# The recordings are of a Roland kit, which has these keys beside General MIDI's, or in their place.
_ROLAND_KEYS = {22: "hat", 26: "open", 58: "tom"}
_LEAST_SECONDS = 30
_TEMPO_SPREAD = 1.12


@dataclass(frozen=True)
class DrumTake:
    path: Path
    genre: str
    bpm: float
    beats_per_bar: int


@cache
def _catalogue(folder: Path) -> list[DrumTake]:
    with open(folder / "sources.tsv", encoding="utf-8") as file:
        return [DrumTake(folder / f"{row['name']}.mid", row["style"].split("/")[0], float(row["bpm"]),
                         int(row["metre"][0]))
                for row in csv.DictReader(file, delimiter="\t")
                if row["metre"].endswith("/4") and float(row["seconds"]) >= _LEAST_SECONDS]


def choose(folder: Path, style: Style, chance: Chance) -> DrumTake | None:
    """The style's range of tempi leaves out the takes whose click was at half or double the felt beat."""
    fitting = [take for take in _catalogue(folder) if take.genre in style.drummers.split()
               and take.beats_per_bar == style.beats_per_bar and style.bpm[0] <= take.bpm <= style.bpm[1]]
    return chance.choice(fitting) if fitting else None


def tempo_range(take: DrumTake, style: Style) -> tuple[int, int]:
    return max(round(take.bpm / _TEMPO_SPREAD), style.bpm[0]), min(round(take.bpm * _TEMPO_SPREAD), style.bpm[1])


def hits(take: DrumTake, beats: int, chance: Chance) -> dict[str, list[Note]]:
    """Returns so many beats from the start of some group of four bars. A short take is played again."""
    notes = [note for track in midi.read(take.path) for note in track.notes]
    group = 4 * take.beats_per_bar
    length = max(int(max(note.start for note in notes) // group), 1) * group
    first = chance.randrange(0, max(length - beats, 0) + 1, group)
    drums: dict[str, list[Note]] = defaultdict(list)
    for note in notes:
        if (drum := _ROLAND_KEYS.get(note.pitch) or DRUM_OF_KEY.get(note.pitch)) and note.start < length - 0.1:
            drums[drum] += [Note(start, 0, 0, note.velocity) for start in np.arange(note.start - first, beats, length)
                            if start > -0.1]
    return drums


def is_swung(notes: list[Note], span: float) -> bool:
    """Tells whether the notes that divide a span of beats fall nearer two thirds of it than a half."""
    within = np.array([note.start / span % 1 for note in notes])
    straight, swung = ((np.abs(within - at) < 0.055).sum() for at in (0.49, 0.65))
    return bool(swung > max(straight, len(notes) / 20))
