"""Reads the notes of a MIDI file."""

from dataclasses import dataclass, field
from pathlib import Path

import mido

from .score import Note

_DRUM_CHANNEL = 9


@dataclass
class Track:
    name: str
    programme: int = 0
    is_drums: bool = False
    notes: list[Note] = field(default_factory=list)  # in quarter notes


def read(path: Path) -> list[Track]:
    """Returns the tracks that have notes, each with its first programme."""
    file, tracks = mido.MidiFile(path), []
    for messages in file.tracks:
        track, ticks = Track(messages.name), 0
        sounding: dict[int, int] = {}
        for message in messages:
            ticks += message.time
            beat = ticks / file.ticks_per_beat
            if message.type == "program_change" and not track.notes:
                track.programme = message.program
            if message.type not in ("note_on", "note_off"):
                continue
            if (index := sounding.pop(message.note, None)) is not None:
                track.notes[index] = track.notes[index]._replace(length=beat - track.notes[index].start)
            if message.type == "note_on" and message.velocity:
                sounding[message.note], track.is_drums = len(track.notes), message.channel == _DRUM_CHANNEL
                track.notes.append(Note(beat, 0, message.note, message.velocity / 127))
        tracks += [track] if track.notes else []
    return tracks
