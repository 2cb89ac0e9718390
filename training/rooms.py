"""Impulse responses of rooms, simulated and measured."""

import numpy as np
from scipy import signal

from .compose.chance import Chance
from .frontend import Floats

_DIRECT_SAMPLES = 110


def simulated(rate: int, chance: Chance) -> Floats:
    """Returns a response of unit energy: the direct sound, a few walls, and a tail."""
    seconds = chance.uniform(0.3, 3)
    time = np.arange(int(0.7 * seconds * rate), dtype=np.float32) / rate
    noise = chance.noise(len(time))
    low = signal.lfilter(*signal.butter(1, chance.log_uniform(200, 2500), fs=rate), noise)
    # The treble dies away sooner than the bass.
    tail = low * np.exp(-6.9 * time / seconds) + (noise - low) * np.exp(-6.9 * time / seconds / chance.uniform(0.4, 1))
    tail *= 1 - np.exp(-time / chance.log_uniform(0.001, 0.04))
    tail *= 10 ** (chance.uniform(-6, 13) / 20) / np.linalg.norm(tail)
    tail[0] += 1
    for _ in range(chance.choice((0, 0, 2, 5))):
        tail[int(chance.uniform(0.003, 0.12) * rate)] += chance.uniform(-0.7, 0.7)
    return np.asarray(tail / np.linalg.norm(tail), np.float32)


def varied(measured: Floats, chance: Chance) -> Floats:
    """Returns a room like a measured one, but larger or smaller, perhaps more damped, and heard from further off."""
    direct = int(np.argmax(np.abs(measured) > 0.2 * np.abs(measured).max()))
    at = np.round(np.arange(direct, len(measured) - 1, chance.log_uniform(0.75, 1.3))).astype(np.int64)
    response = measured[at] * np.exp(np.linspace(0, -chance.choice((0, 0, 0, 2, 5)), len(at)))
    response[:_DIRECT_SAMPLES] *= chance.choice((1, 1, chance.uniform(0.2, 1)))
    return np.asarray(response / np.linalg.norm(response), np.float32)
