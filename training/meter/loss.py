"""What the meter stage is asked to get right."""

import torch
from torch import Tensor

from ..loop import Figures
from ..targets import UNKNOWN
from . import states
from .grids import LEVEL_SHARES, Label

_WEIGHTS = torch.tensor([0.7, 1, 1.3, 1, 0.4, 0.25], dtype=torch.float64)  # by Label
_LABEL_DOUBT = 3e-4  # caps what a wrong label can cost


def loss(outputs: Tensor, labels: Tensor, beats_per_bar: int, doubt: float = _LABEL_DOUBT) -> tuple[Tensor, Figures]:
    """Returns the sum over one grid's cells of the filters' surprise at the truth. Each choice is judged given the
    right answer to the one before: the grid, the half-beat, the bar, four bars, eight."""
    places, levels = states.posteriors(outputs, beats_per_bar)
    levels = levels * torch.tensor(LEVEL_SHARES)  # so that the filter does not learn how often each level was drawn
    level = levels.gather(1, labels[:, :1].clamp(min=0)) / levels.sum(1, keepdim=True)
    agrees = states.places(beats_per_bar).labels.T == labels[:, Label.OFF_GRID:, None]
    nested = (agrees.double() @ places[..., None])[..., 0] + 1e-30
    right = torch.cat([level, nested[:, :1], nested[:, 1:] / nested[:, :-1]], 1)
    known = labels != UNKNOWN
    surprise = -(torch.where(known, right, torch.ones_like(right)) + doubt).log()
    counts, means = known.sum(0).tolist(), (surprise.detach().sum(0) / known.sum(0)).tolist()
    return surprise.sum(0) @ _WEIGHTS, {label.name.lower(): means[label] for label in Label if counts[label]}
