"""The declarations of entrain.h, for ctypes."""

from __future__ import annotations

import ctypes
import functools
import mmap
import numbers
import sys
from ctypes import c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any, Callable, Mapping

from ._settings import settings_text, without_keyword_lines

ERROR_TRACKER, ERROR_ARGUMENT, ERROR_FORKED, ERROR_NO_EFFECT = -1, -2, -3, -5
MESSAGE_SIZE = 1024
_LEAST_ADDRESS_SPACE = 900_000_000


def _fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    return [(name, kind) for kind, names in groups for name in names.split()]


class CEvent(ctypes.Structure):
    _fields_ = _fields(
        (c_int, "type"),
        (c_double, "t bpm confidence"),
        (c_int64, "n"),
        (c_double, "kappa"),
        (c_int, "beat_in_bar beats_per_bar bar_in_phrase"),
        (c_bool, "changed"),
        (c_int, "state section"),
        (c_double, "strength bass mid high"),
    )


class CTimeline(ctypes.Structure):
    _fields_ = _fields(
        (c_double, "now"),
        (c_int, "state"),
        (c_int64, "next_n"),
        (c_double, "next_t period bpm confidence kappa"),
        (c_int, "beat_in_bar beats_per_bar bar_in_phrase section"),
        (c_double, "bass mid high novelty tempo_factor nudge"),
        (c_bool, "held tapped bar_marked phrase_marked manual"),
    )


class CStretch(ctypes.Structure):
    _fields_ = _fields(
        (c_double, "start end"),
        (c_size_t, "first_beat beat_count"),
        (c_double, "bpm"),
        (c_bool, "constant"),
    )


class CGrid(ctypes.Structure):
    _fields_ = _fields(
        (c_double, "bpm"),
        (c_bool, "constant"),
        (c_double, "confidence seconds"),
        (c_size_t, "beat_count"),
        (ctypes.POINTER(c_double), "beats beat_bpm beat_confidence"),
        (ctypes.POINTER(c_int), "beat_in_bar beats_per_bar"),
        (c_size_t, "stretch_count"),
        (ctypes.POINTER(CStretch), "stretches"),
    )


# entrain_feed is left out: it is quicker with arguments that from_param has converted already.
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "new": (c_void_p, c_int, c_int, c_char_p, c_char_p, c_size_t),
    "next": (c_bool, c_void_p, ctypes.POINTER(CEvent), c_size_t),
    "skip": (c_int, c_void_p, c_int64),
    "disconnect": (c_int, c_void_p),
    "get_timeline": (c_int, c_void_p, ctypes.POINTER(CTimeline), c_size_t),
    "free": (None, c_void_p),
    "command": (c_int, c_void_p, c_char_p, c_double, c_double, c_char_p, c_size_t),
    "expect_song": (c_int, c_void_p, c_double, c_int, c_char_p, c_size_t),
    "analyzer_new": (c_void_p, c_int, c_int, c_char_p, c_char_p, c_size_t),
    "analyzer_feed": (c_int, c_void_p, c_char_p, c_size_t, c_int),
    "analyzer_grid": (ctypes.POINTER(CGrid), c_void_p, c_char_p, c_size_t),
    "analyzer_free": (None, c_void_p),
    "grid_free": (None, ctypes.POINTER(CGrid)),
    "strerror": (c_char_p, c_int),
}


def _check_address_space() -> None:
    """Go's runtime ends the process if it cannot reserve what it starts with."""
    try:
        mmap.mmap(-1, _LEAST_ADDRESS_SPACE, flags=mmap.MAP_PRIVATE, prot=0).close()
    except OSError:
        raise MemoryError("Entrain reserves 1.6 GB of address space, though it uses little; raise ulimit -v") from None


@functools.lru_cache(maxsize=None)
def load() -> ctypes.CDLL:
    """Loads the library. That waits for the first tracker, so that a process which has only imported it can fork."""
    _check_address_space()
    path = str(Path(__file__).with_name("libentrain.1.dylib" if sys.platform == "darwin" else "libentrain.so.1"))
    library = ctypes.CDLL(path)
    # This call is too short to release the GIL for: getting it back from a busy thread takes 5 ms.
    setattr(library, "entrain_next", ctypes.PyDLL(path).entrain_next)
    for name, (result, *arguments) in _SIGNATURES.items():
        function = getattr(library, f"entrain_{name}")
        function.restype, function.argtypes = result, arguments
    return library


def create(new: Callable[..., int], rate: float, channels: int, keywords: Mapping[str, object], settings: str) -> int:
    """Returns the handle that entrain_new or entrain_analyzer_new gives, or raises the reason that there is none."""
    given = {key: value for key, value in keywords.items() if value is not None}
    text, message = settings_text(given, settings).encode(), ctypes.create_string_buffer(MESSAGE_SIZE)
    handle = new(whole("rate", rate, bits=32), whole("channels", channels, bits=32), text, message, len(message))
    if handle:
        return handle
    if message.value == load().entrain_strerror(ERROR_FORKED):
        raise error(ERROR_FORKED)
    raise ValueError(without_keyword_lines(message.value.decode(), len(given)))


def whole(name: str, value: float, bits: int) -> int:
    """Returns a C integer, which ctypes would wrap in silence. Audio libraries give rates as floats."""
    if not isinstance(value, numbers.Real):
        raise TypeError(f"{name} must be a number, not {type(value).__name__}")
    if not abs(value) < 2 ** (bits - 1):
        raise ValueError(f"{name} {value} is far out of range")
    if value != int(value):
        raise ValueError(f"{name} must be a whole number, not {value}")
    return int(value)


def error(result: int, bad_argument: str = "") -> Exception:
    """Returns the exception for a function's negative result."""
    if result == ERROR_TRACKER:
        return ValueError("the tracker is closed")
    if result == ERROR_ARGUMENT and bad_argument:
        return ValueError(bad_argument)
    if result == ERROR_FORKED:
        return RuntimeError(
            "Entrain cannot run in a process that was forked after a tracker or a grid was made. "
            'Fork before making one, or use multiprocessing.get_context("spawn").'
        )
    return RuntimeError(load().entrain_strerror(result).decode())
