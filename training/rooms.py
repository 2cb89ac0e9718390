"""Impulse responses of rooms, simulated and measured."""

import numpy as np
from scipy import signal

from .compose.chance import Chance
from .frontend import Floats


def simulated(rate: int, chance: Chance) -> Floats:
    """Returns a response of unit energy: the direct sound, a few walls, and a tail."""
    seconds = chance.uniform(0.3, 2.2)
    time = np.arange(int(0.7 * seconds * rate)) / rate
    tail = chance.noise(len(time)) * np.exp(-6.9 * time / seconds)
    if chance.odds(0.5):
        tail = signal.lfilter([1], [1, -chance.uniform(0, 0.7)], tail)
        tail[:int(chance.uniform(0, 0.02) * rate)] = 0
    tail *= 10 ** (chance.uniform(-7, 8) / 20) / np.linalg.norm(tail)
    tail[0] += 1
    for _ in range(chance.choice((0, 0, 2, 5))):
        tail[int(chance.uniform(0.003, 0.07) * rate)] += chance.uniform(-0.5, 0.5)
    return np.asarray(tail / np.linalg.norm(tail), np.float32)


def varied(measured: Floats, chance: Chance) -> Floats:
    """Returns a room like a measured one, but larger or smaller, and perhaps more damped."""
    direct = int(np.argmax(np.abs(measured) > 0.2 * np.abs(measured).max()))
    at = np.round(np.arange(direct, len(measured) - 1, chance.log_uniform(0.75, 1.3))).astype(np.int64)
    response = measured[at] * np.exp(np.linspace(0, -chance.choice((0, 0, 2, 5)), len(at)))
    return np.asarray(response / np.linalg.norm(response), np.float32)
