"""The declarations of entrain.h, for ctypes."""

from __future__ import annotations

import ctypes
import functools
import mmap
import sys
from ctypes import c_bool, c_char_p, c_double, c_int, c_int64, c_size_t, c_void_p
from pathlib import Path
from typing import Any

ERROR_TRACKER, ERROR_ARGUMENT, ERROR_FORKED = -1, -2, -3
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
        (c_bool, "held tapped bar_marked phrase_marked"),
    )


# entrain_feed is left out: it is quicker with arguments that from_param has converted already.
_SIGNATURES: dict[str, tuple[Any, ...]] = {  # the result, then the arguments
    "new": (c_void_p, c_int, c_int, c_char_p, c_char_p, c_size_t),
    "next": (c_bool, c_void_p, ctypes.POINTER(CEvent), c_size_t),
    "skip": (c_int, c_void_p, c_int64),
    "disconnect": (c_int, c_void_p),
    "get_timeline": (c_int, c_void_p, ctypes.POINTER(CTimeline), c_size_t),
    "free": (None, c_void_p),
    "tap": (c_int, c_void_p, c_double),
    "halve": (c_int, c_void_p),
    "double": (c_int, c_void_p),
    "hold": (c_int, c_void_p, c_bool),
    "nudge": (c_int, c_void_p, c_double),
    "mark_bar_start": (c_int, c_void_p, c_double),
    "mark_phrase_start": (c_int, c_void_p, c_double),
    "reset_overrides": (c_int, c_void_p),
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


def error(result: int, bad_argument: str = "") -> Exception:
    """Returns the exception for a function's negative result."""
    if result == ERROR_TRACKER:
        return ValueError("the tracker is closed")
    if result == ERROR_ARGUMENT and bad_argument:
        return ValueError(bad_argument)
    if result == ERROR_FORKED:
        return RuntimeError(
            "Entrain cannot run in a process that was forked after a tracker was made. "
            'Fork before making one, or use multiprocessing.get_context("spawn").'
        )
    return RuntimeError(load().entrain_strerror(result).decode())
