"""A real-time beat tracker.

    tracker = entrain.Tracker(48000, channels=2, preset="dj")
    for event in tracker.process(block):
        if event.type == "beat":
            print(event.t, event.bpm)

    beats = entrain.grid(samples, 44100).beats  # a whole recording, with hindsight

Time is in seconds of input: the frames processed and skipped so far, divided by the rate.
"""

from ._events import BeatEvent, Event, LevelsEvent, OnsetEvent, SectionEvent, StateEvent, TempoEvent, Timeline
from ._grid import Grid, NoGridError, Stretch, grid
from ._tracker import Outcome, Tracker, track

__all__ = [
    "BeatEvent",
    "Event",
    "Grid",
    "LevelsEvent",
    "NoGridError",
    "OnsetEvent",
    "Outcome",
    "SectionEvent",
    "StateEvent",
    "Stretch",
    "TempoEvent",
    "Timeline",
    "Tracker",
    "grid",
    "track",
]
