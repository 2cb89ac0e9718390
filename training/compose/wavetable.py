"""Band-limited oscillators given by the levels of their harmonics."""

import numpy as np

from .audio import RATE, Audio

_TABLE_SIZE = 4096


def harmonics(frequency: float) -> Audio:
    """Returns the numbers, from 1, of the harmonics that fit under the Nyquist frequency."""
    return np.arange(1, max(int(0.45 * RATE / frequency), 1) + 1, dtype=np.float32)


def table(levels: Audio) -> Audio:
    """Returns one cycle with those harmonic levels, at unit RMS."""
    cycle = np.fft.irfft(np.concatenate((np.zeros(1), -1j * levels)), _TABLE_SIZE)
    return np.asarray(cycle / max(cycle.std(), 1e-12), np.float32)


def positions(frequency: Audio, phase: float = 0.0) -> np.ndarray:
    """Returns where to read a table at each sample, to follow a frequency curve."""
    cycles = np.cumsum(frequency, dtype=np.float64) / RATE + phase
    return (cycles * _TABLE_SIZE).astype(np.int64) & (_TABLE_SIZE - 1)
