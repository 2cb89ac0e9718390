from __future__ import annotations

import ctypes
import numbers
import weakref
from typing import TYPE_CHECKING, Any, Callable, Iterable, NoReturn

from numpy import ndarray

from . import _library
from ._events import Event, Timeline, event_from, timeline_from
from ._library import CEvent, CTimeline
from ._samples import FORMATS, as_array, as_float32, as_frames, channels_of, warn_if_unscaled
from ._settings import settings_text, without_keyword_lines

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

# A longer block goes to the library in parts, so that its copies stay small and Ctrl-C is heeded.
_FRAMES_A_CALL = 1 << 16
_SCALE_CHECK_SECONDS = 3
_EVENT_SIZE = ctypes.sizeof(CEvent)


class Tracker:
    """Follows the beat of one stream. The GIL is released while it tracks.

    One thread at a time should feed it. Any other may read its timeline and use the overrides.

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
    ) -> None:
        keywords = dict(
            preset=preset, events=events, lead=lead, min_bpm=min_bpm, max_bpm=max_bpm, start_bpm=start_bpm,
            beats_per_bar=beats_per_bar, novelty=novelty, agility=agility, sensitivity=sensitivity, classic=classic,
        )
        given = {key: value for key, value in keywords.items() if value is not None}
        text = settings_text(given, settings).encode()
        self._rate, self._channels = _whole("rate", rate, bits=32), _whole("channels", channels, bits=32)
        self._library = _library.load()
        message = ctypes.create_string_buffer(1024)
        handle = self._library.entrain_new(self._rate, self._channels, text, message, len(message))
        if not handle:
            if message.value == self._library.entrain_strerror(_library.ERROR_FORKED):
                raise _library.error(_library.ERROR_FORKED)
            raise ValueError(without_keyword_lines(message.value.decode(), len(given)))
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
        for start in range(0, max(len(frames), 1), _FRAMES_A_CALL):
            part = frames[start:start + _FRAMES_A_CALL]
            if part.dtype not in FORMATS:
                part = as_float32(part)
            if self._blocks_to_scale_check <= 0:
                self._blocks_to_scale_check = _SCALE_CHECK_SECONDS * self._rate // max(len(part), 256)
                warn_if_unscaled(part)
            count = ctypes.c_size_t.from_param(len(part))
            events += self._take_events(self._feed(self._handle, part.tobytes(), count, FORMATS[part.dtype]))
        if len(frames) <= _FRAMES_A_CALL and array.dtype in FORMATS:
            self._checked = array.shape, array.dtype, count, FORMATS[array.dtype]
        return events

    def skip(self, frames: int) -> list[Event]:
        """Moves time on over frames that were lost. They count as silence, and the beats within them are left out."""
        problem = f"cannot skip {frames} frames; the limits are 0 and a year's"
        self._call(self._library.entrain_skip, _whole("frames", frames, bits=64), bad_argument=problem)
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

    def tap(self, t: float | None = None) -> None:
        """A beat sounded at t, or now. From the third tap in a row, the tracker takes their tempo and phase."""
        self._call_at(self._library.entrain_tap, t)

    def halve(self) -> None:
        """Sends every second beat, until other music begins."""
        self._call(self._library.entrain_halve)

    def double(self) -> None:
        """Sends a beat between every two, until other music begins."""
        self._call(self._library.entrain_double)

    def hold(self, on: bool = True) -> None:
        """Keeps the tempo, and keeps the beats coming, whatever is heard."""
        self._call(self._library.entrain_hold, bool(on))

    def nudge(self, seconds: float) -> None:
        """Moves all later beats, later if positive. Nudges add up."""
        problem = f"a nudge of {seconds} s is outside -2 to 2 s"
        self._call(self._library.entrain_nudge, float(seconds), bad_argument=problem)

    def mark_bar_start(self, t: float | None = None) -> None:
        """The beat nearest to t, or to now, began a bar."""
        self._call_at(self._library.entrain_mark_bar_start, t)

    def mark_phrase_start(self, t: float | None = None) -> None:
        """The beat nearest to t, or to now, began a phrase."""
        self._call_at(self._library.entrain_mark_phrase_start, t)

    def reset_overrides(self) -> None:
        """Undoes tap, halve, double, hold, nudge and the marks."""
        self._call(self._library.entrain_reset_overrides)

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

    def _call_at(self, function: Callable[..., int], t: float | None) -> None:
        now = self.timeline().now
        problem = f"t is {t}, but must be seconds of input, less than 8 from the timeline's now ({now:.3f})"
        self._call(function, now if t is None else float(t), bad_argument=problem)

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


def _whole(name: str, value: float, bits: int) -> int:
    """Returns a C integer, which ctypes would wrap in silence. Audio libraries give rates as floats."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not abs(value) < 2 ** (bits - 1):
        raise ValueError(f"{name} {value} is far out of range")
    if value != int(value):
        raise ValueError(f"{name} must be a whole number, not {value}")
    return int(value)
