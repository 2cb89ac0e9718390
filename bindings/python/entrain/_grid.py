"""The beats and bars of a whole recording, found with hindsight."""

from __future__ import annotations

import ctypes
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _library
from ._samples import FORMATS, as_array, as_frames, channels_of, check_scale, parts_of

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray


class NoGridError(ValueError):
    """The recording has no beat. The message gives the reason."""


@dataclass(frozen=True)
class Stretch:
    """A part of a grid that has one tempo, steady or drifting."""

    start: float  # the times of its first and last beats
    end: float
    first_beat: int  # an index into the grid's arrays
    beat_count: int
    bpm: float
    constant: bool


@dataclass(frozen=True, eq=False)
class Grid:
    """Every beat and bar of a recording. Each array has an item for each beat."""

    bpm: float
    constant: bool  # one exact tempo throughout, as in a sequenced track
    confidence: float  # 0 to 1
    seconds: float  # the recording's length
    beats: NDArray[np.float64]  # seconds
    beat_bpm: NDArray[np.float64]
    beat_confidence: NDArray[np.float64]
    beat_in_bar: NDArray[np.int32]  # from 1
    beats_per_bar: NDArray[np.int32]
    stretches: tuple[Stretch, ...]

    @property
    def downbeats(self) -> NDArray[np.float64]:
        """The times of the beats that begin a bar."""
        return np.compress(self.beat_in_bar == 1, self.beats)


def grid(samples: ArrayLike, rate: float, channels: int | None = None, *, settings: str = "", **keys: object) -> Grid:
    """Returns the grid of a whole recording, as "entrain grid" does, or raises NoGridError. The GIL is released.

    The samples and channels are as for track(). The keywords are a Tracker's, such as preset, min_bpm, max_bpm and
    beats_per_bar.
    """
    array, library = as_array(samples), _library.load()
    channels = channels_of(array) if channels is None else channels
    analyzer = _library.create(library.entrain_analyzer_new, rate, channels, keys, settings)
    try:
        for part in parts_of(as_frames(array, int(channels))):
            check_scale(part, stacklevel=2)
            result = library.entrain_analyzer_feed(analyzer, part.tobytes(), len(part), FORMATS[part.dtype])
            if result < 0:
                raise _library.error(result)
        message = ctypes.create_string_buffer(_library.MESSAGE_SIZE)
        found = library.entrain_analyzer_grid(analyzer, message, len(message))
    finally:
        library.entrain_analyzer_free(analyzer)
    if not found:
        reason = message.value.decode()
        raise NoGridError(reason) if reason.startswith("no grid: ") else RuntimeError(reason)
    try:
        return _grid_from(found.contents)
    finally:
        library.entrain_grid_free(found)


def _grid_from(g: _library.CGrid) -> Grid:
    def copy(pointer: Any) -> NDArray[Any]:
        return np.array(pointer[:g.beat_count], dtype=pointer._type_)

    stretches = tuple(
        Stretch(s.start, s.end, s.first_beat, s.beat_count, s.bpm, s.constant) for s in g.stretches[:g.stretch_count]
    )
    return Grid(
        g.bpm, g.constant, g.confidence, g.seconds, copy(g.beats), copy(g.beat_bpm), copy(g.beat_confidence),
        copy(g.beat_in_bar), copy(g.beats_per_bar), stretches,
    )
