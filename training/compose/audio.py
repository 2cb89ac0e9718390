"""Small operations on mono single-precision audio."""

import numpy as np
from numpy.typing import NDArray
from scipy import signal

Audio = NDArray[np.float32]

RATE = 22050
CLIP_SECONDS = 30
CLIP_LENGTH = CLIP_SECONDS * RATE
ENVELOPE_BLOCK = 64  # samples
_DENORMAL_GUARD = np.float32(1e-12)  # keeps a filter's state out of the slow denormal range in silence


def samples(duration: float) -> int:
    return round(duration * RATE)


def silence(length: int) -> Audio:
    return np.zeros(length, np.float32)


def ramp(length: int) -> Audio:
    """Returns the time of each sample in seconds."""
    return np.arange(length, dtype=np.float32) / np.float32(RATE)


def decay(length: int, time_constant: float) -> Audio:
    return np.exp(np.maximum(ramp(length) / -time_constant, -30))


def gain(decibels: float) -> float:
    return float(10 ** (decibels / 20))


def hertz(pitch: float) -> float:
    """Converts a MIDI pitch to a frequency."""
    return float(440 * 2 ** ((pitch - 69) / 12))


def _filtered(sound: Audio, cutoff: float, kind: str, order: int) -> Audio:
    numerator, denominator = signal.butter(order, min(cutoff, 0.47 * RATE), kind, fs=RATE)
    return np.asarray(signal.lfilter(numerator, denominator, sound + _DENORMAL_GUARD), np.float32)


def lowpass(sound: Audio, cutoff: float, order: int = 2) -> Audio:
    return _filtered(sound, cutoff, "lowpass", order)


def highpass(sound: Audio, cutoff: float, order: int = 2) -> Audio:
    return _filtered(sound, cutoff, "highpass", order)


def bandpass(sound: Audio, low: float, high: float) -> Audio:
    return lowpass(highpass(sound, low), high)


def add_at(track: Audio, sound: Audio, start: int, level: float = 1.0) -> None:
    """Adds the part of sound that falls inside track."""
    first, last = max(start, 0), min(start + len(sound), len(track))
    if first < last:
        track[first:last] += level * sound[first - start:last - start]


def faded(sound: Audio, rise: float, fall: float) -> Audio:
    """Fades sound in and out over the given seconds."""
    time = ramp(len(sound))
    return sound * np.minimum(time / rise, 1) * np.minimum(time[::-1] / fall, 1)


def resampled(sound: Audio, speed: float) -> Audio:
    return np.interp(np.arange(0, len(sound) - 1, speed), np.arange(len(sound)), sound).astype(np.float32)


def peak_normalised(sound: Audio) -> Audio:
    return sound / max(float(np.abs(sound).max()), 1e-9)


def block_power(sound: Audio, block: int = ENVELOPE_BLOCK) -> Audio:
    blocks = sound[:len(sound) // block * block].reshape(-1, block)
    return np.asarray(np.einsum("ij,ij->i", blocks, blocks) / block, np.float32)


def loudness_normalised(sound: Audio) -> Audio:
    """Scales sound to unit RMS over its louder moments, so that its rests do not count."""
    power = block_power(sound, RATE // 4)
    return sound / max(float(np.sqrt(power[power >= 0.1 * power.max()].mean())), 1e-6)


def stretched(curve: Audio, length: int, block: int = ENVELOPE_BLOCK) -> Audio:
    """Interpolates a curve with one value a block to one value a sample."""
    padded = np.pad(curve, (0, max(length // block + 2 - len(curve), 1)), "edge").astype(np.float32)
    fraction = np.arange(block, dtype=np.float32) / block
    return np.asarray(padded[:-1, None] + np.diff(padded)[:, None] * fraction).ravel()[:length]


def saturated(sound: Audio, drive: float) -> Audio:
    return np.tanh(sound * drive)
