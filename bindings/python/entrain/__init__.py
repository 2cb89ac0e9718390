"""A real-time beat tracker.

    tracker = entrain.Tracker(48000, channels=2, preset="dj")
    for event in tracker.process(block):
        if event.type == "beat":
            print(event.t, event.bpm)

Time is in seconds of input: the frames processed and skipped so far, divided by the rate.
"""

from ._events import BeatEvent, Event, LevelsEvent, OnsetEvent, SectionEvent, StateEvent, TempoEvent, Timeline
from ._tracker import Tracker, track

__all__ = [
    "BeatEvent",
    "Event",
    "LevelsEvent",
    "OnsetEvent",
    "SectionEvent",
    "StateEvent",
    "TempoEvent",
    "Timeline",
    "Tracker",
    "track",
]
