"""Makes the grids that the meter model learns from."""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from ..compose.chance import Chance
from ..frontend import STEP_RATE, Floats
from ..recordings import Times
from ..takes import Take
from ..targets import UNKNOWN
from . import cells, grids

LEAST_BEATS = 10


@dataclass(frozen=True)
class Example:
    features: Tensor  # in half precision, since tens of thousands are kept
    labels: Tensor
    beats_per_bar: int  # 0 unless the model is told


def is_usable(take: Take) -> bool:
    return min(len(side) for side in grids.sides(take)) >= LEAST_BEATS


def plain(take: Take, steps: Floats, edges: Times) -> Example:
    return _example(steps, edges, grids.label(take, edges), 0)


def varied(take: Take, steps: Floats, edges: Times, ending: Floats | None, chance: Chance) -> Example:
    """Writes over the steps. The music gives way to the steps of an ending, if there are any."""
    meter = _told_meter(take, chance)
    labels = grids.label(take, edges, meter)
    if take.set != "clicks":
        _rearrange(steps, edges, chance)
    if ending is not None:
        _end_music(steps, labels, edges, ending, chance)
    _disguise(steps, chance)
    return _example(steps, edges, labels, meter)


def _example(steps: Floats, edges: Times, labels: np.ndarray, meter: int) -> Example:
    return Example(torch.from_numpy(cells.describe(steps, edges)).half(), torch.from_numpy(labels).char(), meter)


def _told_meter(take: Take, chance: Chance) -> int:
    """Bars of three and four are now and then counted as those of any other length are."""
    meter = int(np.median(take.meters))
    if meter in (3, 4):
        return chance.choice((meter, meter, 2 if meter == 4 else 3)) if chance.odds(0.06) else 0
    return meter if meter > 1 and chance.odds(0.85) else 0


def _rearrange(steps: Floats, edges: Times, chance: Chance) -> None:
    """Takes a register out for a while, or changes the key, from anywhere in a bar. The count goes on, so the model
    learns that a change of arrangement is no edit."""
    for _ in range(int(chance.random() ** 2 * (1 + len(edges) / 90))):
        first = chance.randrange(len(edges) - 1)
        last = min(first + round(chance.log_uniform(2, 128)), len(edges) - 1)
        part = steps[round(edges[first] * STEP_RATE):round(edges[last] * STEP_RATE)]
        low, high = chance.choice(((0, 1), (0, 2), (0, 3), (2, 5), (3, 6), (5, 8), (4, 8), (2, 8)))
        part[:, 2 * low:2 * high] *= chance.uniform(0.25, 0.8)
        part[:, cells.RISES.start + low:cells.RISES.start + high] *= chance.uniform(0.15, 1)
        if chance.odds(0.2):
            notes = part[:, cells.CHROMA].reshape(-1, 2, 12)
            part[:, cells.CHROMA] = np.roll(notes, chance.randrange(1, 12), 2).reshape(-1, 24)


def _disguise(steps: Floats, chance: Chance) -> None:
    """Changes the balance of the bands, and hides some of what is heard, so that no one cue is trusted."""
    balance = np.exp(np.interp(np.arange(16), (0, 5, 10, 15), 0.12 * chance.noise(4)))
    steps[:, cells.LEVELS] *= balance.astype(np.float32)
    steps[:, cells.RISES] *= np.exp(0.2 * chance.noise(8))
    if chance.odds(0.15):
        steps[:, cells.OPINION] = 0
    if chance.odds(0.15):
        low = cells.CHROMA.start + 12 * chance.randrange(2)
        steps[:, low:low + 12] = 0
    if chance.odds(0.25):
        low = chance.randrange(7)
        steps[:, 2 * low:2 * low + 4] = steps[:, cells.RISES.start + low:cells.RISES.start + low + 2] = 0


def _end_music(steps: Floats, labels: np.ndarray, edges: Times, other: Floats, chance: Chance) -> None:
    """Puts other sound in the place of the last cells. The grid runs on through it, and fits nothing."""
    cell = max(len(labels) - chance.randint(16, 48), len(labels) // 2)
    rest = steps[round(edges[cell] * STEP_RATE):]
    rest[:] = other.take(np.arange(len(rest)) + chance.randrange(len(other)), 0, mode="wrap")
    labels[cell:] = UNKNOWN
    labels[cell:, grids.Label.OFF_GRID] = 1
