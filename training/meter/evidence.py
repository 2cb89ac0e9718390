"""The meter model, and the sums of its evidence along the grid, on which it is judged."""

from typing import Any

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from ..network import EXPORTED, Network
from ..targets import UNKNOWN
from .cells import CELL_FEATURES
from .grids import LEVEL_SHARES, Label

_CHANNELS = 48
_DILATIONS = (1, 2, 4, 8, 1, 16, 3)

# The outputs: evidence for the cell's place in each cycle, evidence for each level, how much of the
# earlier evidence to keep, and the log odds that the cell is off the grid.
_CYCLES = (2, 8, 6, 32, 64)
_HALF, _FOUR, _THREE, _GROUP, _PHRASE, _LEVEL = np.cumsum((0, *_CYCLES)).tolist()
_KEEP = _LEVEL + len(LEVEL_SHARES)
_OFF_GRID = _KEEP + 5
_KEEP_OF_OUTPUT = _KEEP + np.repeat((0, 1, 1, 2, 3, 4), (*_CYCLES, len(LEVEL_SHARES)))
_GAIN, _KEEP_BIAS = 0.125, 4

_WEIGHTS = {"half": 1.0, "bar": 1.0, "group": 0.5, "phrase": 0.25, "level": 0.5, "off_grid": 1.0}


def meter_model(dropout: float = 0) -> Network:
    return Network(torch.zeros(CELL_FEATURES), torch.ones(CELL_FEATURES), _CHANNELS, _DILATIONS, EXPORTED, dropout)


# For each place, the one that the cell before had.
_BEFORE = np.concatenate([start + np.roll(np.arange(size), 1) for start, size in zip(np.cumsum((0, *_CYCLES)), _CYCLES)]
                         + [np.arange(_LEVEL, _KEEP)])
_AFTER = np.argsort(_BEFORE)


class _Accumulation(torch.autograd.Function):
    """sums[t] = keep[t] · sums[t − 1], moved on by one place, + evidence[t]. Tensors are [cell, sequence, place]."""

    @staticmethod
    def forward(ctx: Any, *arguments: Any, **_: Any) -> Tensor:
        evidence, ctx.keep = (tensor.detach().numpy() for tensor in arguments)
        ctx.sums = sums = evidence.copy()
        for t in range(1, len(sums)):
            sums[t] += ctx.keep[t] * sums[t - 1].take(_BEFORE, 1)
        return torch.from_numpy(sums)

    @staticmethod
    def backward(ctx: Any, *by_sums: Tensor) -> tuple[Tensor, Tensor]:
        by_evidence = by_sums[0].numpy().copy()
        for t in range(len(by_evidence) - 1, 0, -1):
            by_evidence[t - 1] += (ctx.keep[t] * by_evidence[t]).take(_AFTER, 1)
        by_keep = np.zeros_like(by_evidence)
        by_keep[1:] = by_evidence[1:] * ctx.sums[:-1].take(_BEFORE, 2)
        return torch.from_numpy(by_evidence), torch.from_numpy(by_keep)


def accumulate(outputs: Tensor) -> Tensor:
    """Takes and returns [sequence, cell, output]."""
    outputs = outputs.transpose(0, 1)
    spread = functional.one_hot(torch.from_numpy(_KEEP_OF_OUTPUT - _KEEP)).T.float()
    keep = torch.sigmoid(outputs[..., _KEEP:_OFF_GRID] + _KEEP_BIAS) @ spread
    return _Accumulation.apply(_GAIN * outputs[..., :_KEEP], keep).transpose(0, 1)


def losses(outputs: Tensor, labels: Tensor) -> tuple[Tensor, dict[str, float]]:
    """Each choice is judged given the right answer to the one before: the half-beat, the bar, four bars, eight."""
    sums = accumulate(outputs)
    off_grid, level, half, bar, phrase = (labels[..., label, None] for label in Label)
    # For each choice: its labels, the outputs among which it chooses, and which of them is right.
    choices = {
        "half": (half, _HALF + torch.arange(2).expand(*half.shape[:2], 2), half),
        "bar": (bar, _FOUR + bar % 2 + 2 * torch.arange(7), bar.div(2, rounding_mode="floor")),
        "group": (phrase, _GROUP + phrase % 8 + 8 * torch.arange(4), phrase.div(8, rounding_mode="floor") % 4),
        "phrase": (phrase, _PHRASE + phrase % 32 + 32 * torch.arange(2), phrase.div(32, rounding_mode="floor")),
        "level": (level, _LEVEL + torch.arange(3).expand(*level.shape[:2], 3), level),
    }
    candidates = sums.gather(2, torch.cat([among for _, among, _ in choices.values()], 2))
    parts, figures = {}, {}
    for (name, (label, _, right)), scores in zip(choices.items(), candidates.split([2, 7, 4, 2, 3], 2)):
        known = label[..., 0] != UNKNOWN
        scores, right = scores[known], right[..., 0][known]
        if name == "level":  # so that the sums do not learn how often each level was drawn
            scores = scores + torch.tensor(LEVEL_SHARES).log()
        parts[name] = functional.cross_entropy(scores, right, reduction="sum")
        if len(right):
            figures[name] = float((scores.argmax(1) == right).float().mean())
    known = off_grid[..., 0] != UNKNOWN
    parts["off_grid"] = functional.binary_cross_entropy_with_logits(
        outputs[..., _OFF_GRID][known], off_grid[..., 0][known].float(), reduction="sum")
    loss = torch.stack([_WEIGHTS[name] * part for name, part in parts.items()]).sum() / known.numel()
    return loss, figures | {"off_grid": parts["off_grid"].item() / known.numel(), "loss": loss.item()}
