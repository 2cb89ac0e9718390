"""Reads arrays as the library takes them."""

from __future__ import annotations

import warnings
from array import array as typed_array
from typing import TYPE_CHECKING, Any, Iterator

import numpy as np

if TYPE_CHECKING:
    from numpy.typing import ArrayLike, NDArray

FORMATS: dict[object, int] = {np.dtype("f4"): 1, np.dtype("f8"): 2, np.dtype("i2"): 3, np.dtype("i4"): 4}  # entrain.h
CLIPPED_ABOVE = 4  # where the tracker clips its input

# A longer block goes to the library in parts, so that its copies stay small and Ctrl-C is heeded.
FRAMES_A_CALL = 1 << 16
_FRAMES_CHECKED, _LEAST_SOUNDING = 2048, 8


def as_array(samples: ArrayLike) -> NDArray[Any]:
    if _is_bytes(samples):
        raise TypeError("bytes do not say what their samples are; pass numpy.frombuffer(data, 'int16'), or the like")
    array = np.asarray(samples)
    if array.dtype.kind not in "fiu":
        raise TypeError(f"samples must be an array of real numbers, not {type(samples).__name__} of {array.dtype}")
    if array.dtype.kind != "f" and array.itemsize > 4:
        raise TypeError(f"{array.dtype} samples have no usual full scale; use int16, int32, or floats of -1 to 1")
    return array


def _is_bytes(samples: Any) -> bool:
    """Tells a buffer of no particular type, such as an mmap, from an array that is meant to hold 8-bit samples."""
    if isinstance(samples, (np.ndarray, typed_array)):
        return False
    try:
        return memoryview(samples).itemsize == 1
    except TypeError:
        return False


def channels_of(array: NDArray[Any]) -> int:
    """Returns the channels of a whole recording, which has more frames than channels."""
    if array.ndim != 2:
        return 1
    if 0 < array.shape[0] < array.shape[1]:
        raise _channels_first(array)
    return int(array.shape[1])


def as_frames(array: NDArray[Any], channels: int) -> NDArray[Any]:
    """Returns the array in the shape (frames, channels), or says why it has another."""
    if array.ndim == 1:
        if len(array) % channels:
            raise ValueError(f"{len(array)} interleaved samples are not whole frames of {channels} channels")
        return array.reshape(-1, channels)
    if array.ndim == 2 and array.shape[1] == channels:
        return array
    if array.ndim == 2 and array.shape[0] == channels:
        raise _channels_first(array)
    raise ValueError(
        f"the samples have the shape {array.shape}, but a tracker made with channels={channels} "
        f"takes (frames, {channels}) or one dimension"
    )


def _channels_first(array: NDArray[Any]) -> ValueError:
    return ValueError(f"the shape {array.shape} has channels first; pass the transpose, .T, for (frames, channels)")


def parts_of(frames: NDArray[Any]) -> Iterator[NDArray[Any]]:
    """Yields at least one part, of a type in FORMATS."""
    for start in range(0, max(len(frames), 1), FRAMES_A_CALL):
        part = frames[start:start + FRAMES_A_CALL]
        yield part if part.dtype in FORMATS else _as_float32(part)


def _as_float32(array: NDArray[Any]) -> NDArray[np.float32]:
    floats = array.astype(np.float32)
    if array.dtype.kind != "f":
        floats *= 2.0 ** (1 - 8 * array.itemsize)
    if array.dtype.kind == "u":  # silence is the middle of the range, as in a WAV file of 8 bits
        floats -= 1
    return floats


def check_scale(part: NDArray[Any], stacklevel: int) -> bool:
    """Warns of integers that were cast to float and not divided. It only warns, since a glitch can look the same.

    Returns False if the part tells nothing of the scale, because it is silent.
    """
    if part.dtype.kind != "f":
        return True
    magnitudes = np.abs(part[::len(part) // _FRAMES_CHECKED + 1])
    sounding = np.count_nonzero(magnitudes)
    if 2 * np.count_nonzero(magnitudes > CLIPPED_ABOVE) > sounding >= _LEAST_SOUNDING:
        message = "float samples are far outside -1 to 1 and are clipped; divide by full scale, or pass the integers"
        warnings.warn(message, RuntimeWarning, stacklevel=stacklevel + 1)
    return bool(sounding >= _LEAST_SOUNDING)
