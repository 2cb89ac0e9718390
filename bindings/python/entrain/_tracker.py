from __future__ import annotations

import ctypes
import math
import weakref
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Callable, Iterable, NoReturn

from numpy import ndarray

from . import _library
from ._events import Event, Timeline, event_from, timeline_from
from ._library import CEvent, CTimeline, whole
from ._samples import FORMATS, FRAMES_A_CALL, as_array, as_frames, channels_of, check_scale, parts_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

_SCALE_CHECK_SECONDS = 1
_EVENT_SIZE = ctypes.sizeof(CEvent)


@dataclass(frozen=True)
class Outcome:
    """What became of a command. It is true if the command took effect."""

    reason: str = ""  # why it did not

    def __bool__(self) -> bool:
        return not self.reason


class Tracker:
    """Follows the beat of one stream. The GIL is released while it tracks.

    One thread at a time should feed it. Any other may read its timeline and give commands.

    The keywords are the keys of a settings file, and None leaves one at its preset's value. lead is the seconds by
    which beats are announced sooner than usual. events names the types to return, of beat, tempo and state (the
    default), onset, section and levels. settings is the text of a settings file, for keys that no keyword gives.
    """

    def __init__(
        self,
        rate: float,
        channels: int = 1,
        *,
        preset: str | None = None,
        events: Iterable[str] | None = None,
        lead: float | None = None,
        min_bpm: float | None = None,
        max_bpm: float | None = None,
        start_bpm: float | None = None,
        beats_per_bar: int | None = None,
        novelty: str | None = None,
        agility: float | None = None,
        sensitivity: float | None = None,
        classic: bool | None = None,
        settings: str = "",
        **other_keys: object,
    ) -> None:
        keywords = dict(
            preset=preset, events=events, lead=lead, min_bpm=min_bpm, max_bpm=max_bpm, start_bpm=start_bpm,
            beats_per_bar=beats_per_bar, novelty=novelty, agility=agility, sensitivity=sensitivity, classic=classic,
            **other_keys,
        )
        self._library = _library.load()
        handle = _library.create(self._library.entrain_new, rate, channels, keywords, settings)
        self._rate, self._channels = int(rate), int(channels)
        self._handle, self._feed = ctypes.c_void_p.from_param(handle), self._library.entrain_feed
        self._free = weakref.finalize(self, self._library.entrain_free, self._handle)
        self._free.atexit = False  # a daemon thread may still be feeding it
        self._checked: tuple[object, ...] = (None,) * 4  # the last block's shape and type, in NumPy's terms and C's
        self._blocks_to_scale_check = 0
        self._event = CEvent()

    @property
    def rate(self) -> int:
        return self._rate

    @property
    def channels(self) -> int:
        return self._channels

    def process(self, block: ArrayLike) -> list[Event]:
        """Tracks a block of any length, and returns its events. How the input is cut into blocks changes nothing.

        The shape is (frames, channels), or one dimension of interleaved samples. Floats have their full scale at 1,
        and integers of 8, 16 or 32 bits at their type's.
        """
        # Checking a short block takes about as long as tracking it, so one that is like the last is let through.
        shape, dtype, count, sample_format = self._checked
        self._blocks_to_scale_check -= 1
        if type(block) is ndarray and block.dtype is dtype and block.shape == shape and self._blocks_to_scale_check > 0:
            queued = self._feed(self._handle, block.tobytes(), count, sample_format)
            return self._take_events(queued) if queued else []
        return self._check_and_process(block)

    def _check_and_process(self, block: ArrayLike) -> list[Event]:
        array = as_array(block)
        frames = as_frames(array, self._channels)
        events = []
        for part in parts_of(frames):
            if (self._blocks_to_scale_check <= 0 or len(frames) > FRAMES_A_CALL) and check_scale(part, stacklevel=3):
                self._blocks_to_scale_check = _SCALE_CHECK_SECONDS * self._rate // max(len(part), 256)
            count = ctypes.c_size_t.from_param(len(part))
            events += self._take_events(self._feed(self._handle, part.tobytes(), count, FORMATS[part.dtype]))
        if len(frames) <= FRAMES_A_CALL and array.dtype in FORMATS:
            self._checked = array.shape, array.dtype, count, FORMATS[array.dtype]
        return events

    def skip(self, frames: int) -> list[Event]:
        """Moves time on over frames that were lost. They count as silence, and the beats within them are left out."""
        problem = f"cannot skip {frames} frames; the limits are 0 and a year's"
        self._call(self._library.entrain_skip, whole("frames", frames, bits=64), bad_argument=problem)
        return self._take_events()

    def disconnect(self) -> list[Event]:
        """Reports that the input is gone. The state is "disconnected" until more is processed."""
        self._call(self._library.entrain_disconnect)
        return self._take_events()

    def timeline(self) -> Timeline:
        """Returns the present prediction."""
        line = CTimeline()
        self._call(self._library.entrain_get_timeline, line, ctypes.sizeof(line))
        return timeline_from(line)

    def command(self, name: str, value: float | None = None, t: float | None = None) -> Outcome:
        """Gives a command of docs/remote.md, such as "earlier" or "offset", at t or now."""
        if "\0" in name:
            raise ValueError(f"unknown command {name!r}")
        message = ctypes.create_string_buffer(_library.MESSAGE_SIZE)
        arguments = name.encode(), _optional("the value", value), _optional("t", t), message, len(message)
        result = self._library.entrain_command(self._handle, *arguments)
        if result < 0 and result != _library.ERROR_NO_EFFECT:
            raise _library.error(result, message.value.decode())
        return Outcome(message.value.decode())

    def tap(self, t: float | None = None) -> Outcome:
        """A beat sounded at t, or now. From the third tap in a row, the tracker takes their tempo and phase."""
        return self.command("tap", t=t)

    def set_bpm(self, bpm: float) -> Outcome:
        """Sets the tempo, which stands for 8 s as a tapped one does."""
        return self.command("bpm", bpm)

    def halve(self) -> Outcome:
        """Sends every second beat, until other music begins."""
        return self.command("halve")

    def double(self) -> Outcome:
        """Sends a beat between every two, until other music begins."""
        return self.command("double")

    def hold(self, on: bool = True) -> Outcome:
        """Keeps the tempo, and keeps the beats coming, whatever is heard."""
        return self.command("hold", bool(on))

    def nudge(self, seconds: float) -> Outcome:
        """Moves all later beats, later if positive. Nudges add up."""
        return self.command("nudge", seconds)

    def mark_bar_start(self, t: float | None = None) -> Outcome:
        """The beat nearest to t, or to now, began a bar."""
        return self.command("one", t=t)

    def mark_phrase_start(self, t: float | None = None) -> Outcome:
        """The beat nearest to t, or to now, began a phrase."""
        return self.command("phrase", t=t)

    def reset_overrides(self) -> Outcome:
        """Undoes tap, set_bpm, halve, double, hold, nudge and the marks."""
        return self.command("reset")

    def expect_song(self, bpm: float | None = None, beats_per_bar: int | None = None) -> None:
        """Makes the next song's tempo and metre the tracker's prior, as a set list does. None is unknown."""
        message = ctypes.create_string_buffer(_library.MESSAGE_SIZE)
        arguments = float(bpm or 0), whole("beats_per_bar", beats_per_bar or 0, bits=32), message, len(message)
        result = self._library.entrain_expect_song(self._handle, *arguments)
        if result < 0:
            raise _library.error(result, message.value.decode())

    def close(self) -> None:
        """Frees the tracker now, as the end of a with block or of its last reference would."""
        self._free()

    def __enter__(self) -> Tracker:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __reduce__(self) -> NoReturn:
        raise TypeError("a Tracker cannot be copied or pickled; make one in each process")

    def _call(self, function: Callable[..., int], *arguments: object, bad_argument: str = "") -> None:
        result = function(self._handle, *arguments)
        if result < 0:
            raise _library.error(result, bad_argument)

    def _take_events(self, result: int = 0) -> list[Event]:
        if result < 0:
            raise _library.error(result)
        events = []
        while self._library.entrain_next(self._handle, self._event, _EVENT_SIZE):
            events.append(event_from(self._event))
        return events


def track(samples: ArrayLike, rate: float, channels: int | None = None, **settings: Any) -> list[Event]:
    """Returns the events of a whole recording, as a Tracker with those settings would give them live.

    The shape is (frames, channels), or one dimension, which is mono unless channels says that it is interleaved.
    """
    array = as_array(samples)
    with Tracker(rate, channels_of(array) if channels is None else channels, **settings) as tracker:
        return tracker.process(array)


def _optional(name: str, number: float | None) -> float:
    """Returns the number as entrain_command takes it, where NaN stands for none."""
    if number is None:
        return math.nan
    if math.isnan(number):
        raise ValueError(f"{name} is not a number")
    return float(number)
