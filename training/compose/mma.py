"""Has MMA, the Musical MIDI Accompaniment program, play a song's chords in grooves that musicians wrote."""

import re
import subprocess
import tempfile
from collections import defaultdict
from functools import cache
from pathlib import Path

from . import midi
from .chance import Chance
from .drumkit import DRUM_OF_KEY
from .form import THEMES, Section
from .harmony import Progression
from .score import Note, Part
from .soundfont import MissingTool
from .style import Style

LIBRARY = Path("/usr/share/mma/lib")
_NOT_A_GROOVE = re.compile("intro|end|fill|break", re.IGNORECASE)
_ROOTS = "C Db D Eb E F Gb G Ab A Bb B".split()
_QUALITIES = {(4, 7): "", (3, 7): "m", (3, 6): "dim", (4, 8): "aug", (4, 7, 10): "7", (4, 7, 11): "M7",
              (3, 7, 10): "m7", (3, 6, 10): "m7b5", (3, 6, 9): "dim7", (3, 7, 11): "mM7"}
_MOST_PARTS = 4  # each is rendered by itself
_FIRST_SOUND_EFFECT = 120  # of the General MIDI programmes


@cache
def grooves_in(file: str) -> list[str]:
    try:
        text = (LIBRARY / f"{file}.mma").read_text(encoding="latin-1")
    except FileNotFoundError as error:
        raise MissingTool(f"{error.filename} was not found: install the package mma") from error
    return [name for name in re.findall(r"(?im)^\s*defgroove\s+(\S+)", text) if not _NOT_A_GROOVE.search(name)]


def _chord_name(harmony: Progression, beat: int) -> str:
    root, *others = (harmony.above_root(beat, 2 * third, 0) for third in range(harmony.chord_size))
    return _ROOTS[root] + _QUALITIES.get(tuple(pitch - root for pitch in others), "")


def _chart(style: Style, sections: list[Section], themes: list[Progression], chance: Chance) -> str:
    file, bar = chance.word(style.mma), style.beats_per_bar
    grooves = chance.choices(grooves_in(file), k=THEMES)
    lines = [f"RndSeed {chance.getrandbits(30)}", f"Use {file}"]
    for section in sections:
        lines += [f"Groove {grooves[section.theme]}", "Seq 1"]
        for start in range(0, section.end - section.start, bar):
            chords = " ".join(_chord_name(themes[section.theme], start + beat) for beat in range(bar))
            lines.append("z!" if section.breakdown else chords)
    return "\n".join(lines) + "\n"


def play(style: Style, sections: list[Section], themes: list[Progression],
         chance: Chance) -> tuple[list[Part], dict[str, list[Note]]]:
    """Returns the pitched parts and the drums, in beats."""
    with tempfile.TemporaryDirectory() as folder:
        chart, played = Path(folder, "song.mma"), Path(folder, "song.mid")
        chart.write_text(text := _chart(style, sections, themes, chance))
        done = subprocess.run(["mma", "-w", chart, "-f", played], capture_output=True, text=True)
        if done.returncode:
            raise MissingTool(f"mma refused a chart that begins {text[:60]!r}: {done.stdout.strip()}")
        tracks = midi.read(played)
    drums, parts = defaultdict(list), []
    for track in tracks:
        if track.is_drums:
            for note in track.notes:
                drums[DRUM_OF_KEY.get(note.pitch, "clave")].append(note._replace(length=0, pitch=0))
        elif track.programme < _FIRST_SOUND_EFFECT:
            held = sum(note.length for note in track.notes) > 2.5 * len(track.notes)
            role = "bass" if track.name.startswith(("Bass", "Walk")) else "pad" if held else "chords"
            parts.append(Part(role, track.programme, track.notes))
    return chance.sample(parts, min(len(parts), _MOST_PARTS)), drums
