"""Recordings that a DJ can cue and pitch."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .compose.chance import Chance
from .frontend import Floats
from .recordings import PHRASE_BEATS, RATE, Recording

_MOST_PITCH = 0.08
_LEAST_SECONDS = 50


@dataclass(frozen=True)
class Track:
    """Music in 4/4 at one tempo, and at unit power."""

    sound: Floats
    start: float  # seconds: the first beat of the first bar
    period: float
    bars: int
    phrased: bool  # its phrases can be counted from that bar

    def cue(self, beats: int, chance: Chance) -> int:
        """Returns a bar's first beat with so many after it. One in three starts a phrase."""
        return chance.randrange(0, max(4 * self.bars - beats, 1), PHRASE_BEATS if chance.odds(0.3) else 4)

    def play(self, period: float, first: int, beats: int, late: float = 0) -> Recording:
        """Returns some beats, pitched to a period and some seconds late."""
        length = round(beats * period * RATE)
        at = np.arange(length) * (self.period / period) + (self.start + first * self.period - late) * RATE
        below = np.clip(at.astype(np.int64), 0, len(self.sound) - 2)
        left, right = self.sound[below].astype(np.float32), self.sound[below + 1].astype(np.float32)
        sound = left + np.clip(at - below, 0, 1).astype(np.float32) * (right - left)
        counts = (first + np.arange(beats)) % PHRASE_BEATS
        return Recording(sound, RATE, np.arange(beats) * period, counts % 4 + 1, np.full(beats, 4),
                         counts if self.phrased else np.full(beats, -1), np.zeros((0, 2)), np.zeros((0, 2)),
                         (0, length / RATE))


def steady_track(recording: Recording) -> Track | None:
    """Returns nothing for a recording that cannot be mixed on a fixed grid."""
    places = recording.places[(first := int(np.argmax(recording.places == 1))):]
    beats = recording.beats[first:][np.logical_and.accumulate(places == np.arange(len(places)) % 4 + 1)]
    if len(beats) < 2 or beats[-1] - beats[0] < _LEAST_SECONDS:
        return None
    period, start = np.polyfit(np.arange(len(beats)), beats, 1)
    if np.abs(start + period * np.arange(len(beats)) - beats).max() > 0.01:
        return None
    sound = (recording.sound / recording.sound[::101].std()).astype(np.float16)
    return Track(sound, start, period, (len(beats) - 1) // 4, recording.counts[first] == 0)


def matching(crate: Sequence[Track], period: float) -> list[Track]:
    return [track for track in crate if abs(track.period / period - 1) <= _MOST_PITCH]
