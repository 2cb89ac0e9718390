"""The meter model, and the two hidden Markov models that it drives. tracker/internal/meter/states.go is their twin."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import torch
from torch import Tensor

from ..network import Network
from .cells import CELL_FEATURES
from .chain import Chain

_CHANNELS = 96
_DILATIONS = (1, 2, 4, 8, 16, 1, 32, 3)

# The outputs: log likelihoods for the cell's place in a beat, a bar of four or of three, four bars and eight; for
# the first six and the last two cells of a bar of any length; for being off the grid; and for each level. Then
# the log odds of a new phrase, a new count, a new grid and a new level.
_SIZES = {"half": 2, "four": 8, "three": 6, "group": 32, "phrase": 64, "first": 6, "last": 2, "off grid": 1, "level": 3,
          "hazards": 4}
_HALF, _FOUR, _THREE, _GROUP, _PHRASE, _FIRST, _LAST, _OFF_GRID, _LEVEL, _HAZARDS, _OUTPUTS = np.cumsum(
    (0, *_SIZES.values())).tolist()
_GAIN, _OFF_GRID_GAIN, _HAZARD_BIAS = 0.2, 0.5, -6

_OFF_GRID_PRIOR, _THREE_PRIOR = 0.3, 0.15
_LEVELS = Chain(range(3), [[0] * 3], [1 / 3] * 3)


def meter_model(dropout: float = 0) -> Network:
    return Network(torch.zeros(CELL_FEATURES), torch.ones(CELL_FEATURES), _CHANNELS, _DILATIONS, _OUTPUTS, dropout)


def split(outputs: Tensor) -> dict[str, Tensor]:
    """Takes [..., output], and returns each kind of output by its name."""
    return dict(zip(_SIZES, outputs.split(list(_SIZES.values()), -1)))


@dataclass(frozen=True)
class Places:
    """The states are the cells of a phrase in four and of a bar of three, or those of a bar of a given length.
    The last state is off the grid."""

    chain: Chain
    gains: Tensor  # [output, state]: what each output adds to each state's log likelihood
    labels: Tensor  # [state, column]: its values in the columns of grids.Label from OFF_GRID on


@cache
def places(beats_per_bar: int) -> Places:
    """A length of 0 is three or four."""
    # Each state: the one before, its prior, its place in the bar, and its outputs beside that for the half-beat.
    states: list[tuple[int, float, int, list[int]]]
    if cells := 2 * beats_per_bar:
        states = [((n - 1) % cells, 1 / cells, n, [_LAST + n - cells + 2] if n >= cells - 2 else [_FIRST + n] * (n < 6))
                  for n in range(cells)]
    else:
        states = [((n - 1) % 64, (1 - _THREE_PRIOR) / 64, n % 8, [_FOUR + n % 8, _GROUP + n % 32, _PHRASE + n])
                  for n in range(64)]
        states += [(64 + (n - 1) % 6, _THREE_PRIOR / 6, 8 + n, [_THREE + n]) for n in range(6)]
    before, prior, bar, outputs = zip(*states)
    count = len(states)
    gains = torch.zeros(_OUTPUTS, count + 1, dtype=torch.float64)
    for n in range(count):
        gains[[_HALF + n % 2, *outputs[n]], n] = _GAIN
    gains[_OFF_GRID, count] = _OFF_GRID_GAIN
    groups = [[*bar, count], [*(n % 2 for n in range(count)), count], [0] * (count + 1)]
    labels = [[0, n % 2, bar[n], *((n % 32, n) if n < 64 and not cells else (-2, -2))] for n in range(count)]
    return Places(Chain([*before, count], groups, [*((1 - _OFF_GRID_PRIOR) * p for p in prior), _OFF_GRID_PRIOR]),
                  gains, torch.tensor([*labels, [1, -2, -2, -2, -2]]))


def posteriors(outputs: Tensor, beats_per_bar: int) -> tuple[Tensor, Tensor]:
    """Takes [cell, output], and returns [cell, state] for the places and for the levels."""
    outputs, states = outputs.double(), places(beats_per_bar)
    hazards = torch.sigmoid(outputs[:, _HAZARDS:] + _HAZARD_BIAS)
    return (states.chain.filter(outputs @ states.gains, hazards[:, :3]),
            _LEVELS.filter(_GAIN * outputs[:, _LEVEL:_HAZARDS], hazards[:, 3:]))
