"""The hum of a ground loop and the buzz of a dimmer."""

import numpy as np

from .audio import Audio
from .chance import Chance

_CYCLE = 2048  # samples in the table of one cycle
_HIGHEST_HZ = 8000


def interference(length: int, rate: int, chance: Chance) -> Audio:
    """Returns it at unit power."""
    hertz = chance.choice((50, 60)) + chance.gauss(0, 0.03)
    number = np.arange(1, int(_HIGHEST_HZ / hertz))
    levels = np.abs(1 + chance.uniform(0, 1) * chance.noise(len(number))) / number ** chance.uniform(0.2, 2.5)
    if chance.odds(0.6):
        levels[chance.randrange(2)::2] *= chance.log_uniform(0.01, 0.5)  # rectifiers leave even harmonics, iron odd
    phases = chance.noise(len(number)) * chance.choice((0, 3))  # in phase, they are a spike
    cycle = np.fft.irfft(np.append(0, levels * np.exp(1j * phases)), _CYCLE)
    at = (np.arange(length) * (hertz * _CYCLE / rate)).astype(np.int64) % _CYCLE
    return np.asarray(cycle / cycle.std(), np.float32)[at]
