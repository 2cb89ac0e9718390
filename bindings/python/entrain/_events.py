"""What a tracker returns. The events have the fields of the program's JSON lines, with None for those left out."""

from __future__ import annotations

import sys
from dataclasses import dataclass, field
from typing import Union

from ._library import CEvent, CTimeline

if sys.version_info >= (3, 8):
    from typing import Literal


@dataclass(frozen=True)
class BeatEvent:
    """A beat, announced about 60 ms before it sounds at t, plus the tracker's lead."""

    type: Literal["beat"] = field(default="beat", init=False, repr=False)
    t: float
    n: int  # the count, from 1
    bpm: float
    confidence: float  # the chance, 0 to 1, that the beat is right
    kappa: float  # the oscillator's focus
    beat_in_bar: int | None  # from 1
    beats_per_bar: int | None
    bar_in_phrase: int | None  # 1 to 8
    changed: bool  # the first beat at a new tempo or phase


@dataclass(frozen=True)
class TempoEvent:
    """The tracker has locked, or the tempo has really moved."""

    type: Literal["tempo"] = field(default="tempo", init=False, repr=False)
    t: float
    bpm: float
    confidence: float


@dataclass(frozen=True)
class StateEvent:
    """The state is now silent, searching, locked, coasting or disconnected. Beats come while locked or coasting."""

    type: Literal["state"] = field(default="state", init=False, repr=False)
    t: float
    state: str


@dataclass(frozen=True)
class OnsetEvent:
    """A sound began at t, with a strength from 0 to 1."""

    type: Literal["onset"] = field(default="onset", init=False, repr=False)
    t: float
    strength: float


@dataclass(frozen=True)
class SectionEvent:
    """A "break", when the kick and bass are out, or its end: a "drop" after four bars or more, or else "resume"."""

    type: Literal["section"] = field(default="section", init=False, repr=False)
    t: float
    section: str


@dataclass(frozen=True)
class LevelsEvent:
    """The loudness of three bands, each from 0 to 1 against the last half minute of music."""

    type: Literal["levels"] = field(default="levels", init=False, repr=False)
    t: float
    bass: float
    mid: float
    high: float


Event = Union[BeatEvent, TempoEvent, StateEvent, OnsetEvent, SectionEvent, LevelsEvent]


@dataclass(frozen=True)
class Timeline:
    """The tracker's prediction at one moment."""

    now: float  # the input so far
    state: str

    # The first beat that is not yet announced. While there is no beat, period and bpm are 0.
    next_n: int
    next_t: float
    period: float
    bpm: float
    confidence: float
    kappa: float
    beat_in_bar: int | None
    beats_per_bar: int | None
    bar_in_phrase: int | None

    section: str | None  # if the tracker's events include "section"
    bass: float  # these three, if they include "levels"
    mid: float
    high: float
    novelty: float  # the onset detector's newest value

    # The manual overrides in force.
    tempo_factor: float  # 1 normally, 0.5 when halved, 2 when doubled
    nudge: float
    held: bool
    tapped: bool
    bar_marked: bool
    phrase_marked: bool
    manual: bool  # the beat is held, tapped or typed: while the input is gone, skip() keeps it coming

    def beat_at(self, t: float) -> float:
        """Returns the count of beats at t, whose fraction is the phase; or 0 while there is no beat."""
        return self.next_n + (t - self.next_t) / self.period if self.period > 0 else 0.0

    def time_of(self, beat: float) -> float:
        """Returns when a count of beats is reached."""
        return self.next_t + (beat - self.next_n) * self.period


# In the order of entrain.h's enumerations.
_BEAT, _TEMPO, _STATE, _ONSET, _SECTION, _LEVELS = range(1, 7)
_STATES = ("silent", "searching", "locked", "coasting", "disconnected")
_SECTIONS = ("", "break", "drop", "resume")


def event_from(e: CEvent) -> Event:
    if e.type == _BEAT:
        place = e.beat_in_bar or None, e.beats_per_bar or None, e.bar_in_phrase or None
        return BeatEvent(e.t, e.n, e.bpm, e.confidence, e.kappa, *place, e.changed)
    if e.type == _TEMPO:
        return TempoEvent(e.t, e.bpm, e.confidence)
    if e.type == _STATE:
        return StateEvent(e.t, _STATES[e.state])
    if e.type == _ONSET:
        return OnsetEvent(e.t, e.strength)
    if e.type == _SECTION:
        return SectionEvent(e.t, _SECTIONS[e.section])
    assert e.type == _LEVELS, "the library is not the one that came with this package"
    return LevelsEvent(e.t, e.bass, e.mid, e.high)


def timeline_from(line: CTimeline) -> Timeline:
    values = {name: getattr(line, name) for name, *_ in line._fields_}
    values.update(state=_STATES[line.state], section=_SECTIONS[line.section])
    for name in "beat_in_bar", "beats_per_bar", "bar_in_phrase", "section":
        values[name] = values[name] or None
    return Timeline(**values)
