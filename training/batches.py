"""Draws batches from the takes that training.prepare stored."""

from dataclasses import dataclass

import numpy as np
import torch
from torch import Tensor

from .compose.chance import Chance
from .frontend import BANDS, FEATURES, STEP_RATE, Floats
from .model import equalised
from .takes import Shares, Take

# Music that is played by hand is the hardest and the scarcest, so it is heard most often. Compound time needs far more
# than its share of real music, or the model pairs all eighths.
_SHARES = {"composed": 0.155, "compound": 0.06, "genres": 0.125, "played": 0.1, "doubtful": 0.008, "sung": 0.1,
           "mixed": 0.06, "tapped": 0.022, "dance": 0.027, "produced": 0.078, "modules": 0.04, "sets": 0.05,
           "edits": 0.055, "clicks": 0.035, "no-music": 0.03, "composed-no-music": 0.035, "clicks-no-music": 0.02}
_CUT_ODDS = 0.08
_MOST_OVERSHOOT = 6 * STEP_RATE
_SETTLING_STEPS = 3 * STEP_RATE  # nobody can know the beat at once
_RUN_IN_STEPS = 3 * STEP_RATE  # by which the equaliser has settled


@dataclass(frozen=True)
class Batch:
    features: Tensor
    targets: Floats
    weights: Floats  # of each step


def _read(take: Take, first: int, steps: int) -> tuple[Floats, Floats, Floats]:
    weights = np.minimum(0.1 + np.arange(steps, dtype=np.float32) / _SETTLING_STEPS, 1)
    features = equalised(take.features(range(max(first - _RUN_IN_STEPS, 0), first + steps)))
    return features[-steps:], take.targets(range(first, first + steps)), weights


def whole(take: Take) -> Batch:
    return _stack([_read(take, 0, take.steps)])


def _stack(sequences: list[tuple[Floats, Floats, Floats]]) -> Batch:
    features, targets, weights = (np.stack(part) for part in zip(*sequences))
    return Batch(torch.from_numpy(features), targets, weights)


class Sampler:
    def __init__(self, takes: list[Take]) -> None:
        self._takes = Shares(takes, _SHARES)

    def batch(self, sequences: int, steps: int, chance: Chance) -> Batch:
        return _stack([self._sequence(steps, chance) for _ in range(sequences)])

    def _sequence(self, steps: int, chance: Chance) -> tuple[Floats, Floats, Floats]:
        """Fills the steps with one take, or with several that are cut together as in a DJ's set."""
        pieces = []
        wanted = chance.randrange(steps // 4, 3 * steps // 4) if chance.odds(_CUT_ODDS) else steps
        while steps:
            take = self._takes.draw(chance)
            length = min(wanted, take.steps)
            # Overshooting favours the ends, which a plain draw would seldom reach.
            spare = take.steps - length
            margin = min(spare // 4, _MOST_OVERSHOOT)
            first = min(max(chance.randint(-margin, spare + margin), 0), spare)
            features, targets, weights = _read(take, first, length)
            pieces.append((_disguise(features, chance), targets, weights))
            wanted = steps = steps - length
        features, targets, weights = (np.concatenate(part) for part in zip(*pieces))
        return features, targets, weights


def _disguise(features: Floats, chance: Chance) -> Floats:
    """Shifts the bands, which frees pitch from tempo, and hides some, so that no one band is trusted."""
    bands = np.clip(np.arange(BANDS) + round(chance.gauss(0, 1.8)), 0, BANDS - 1)
    features = features.take(np.concatenate([bands, BANDS + bands, np.arange(2 * BANDS, FEATURES)]), 1)
    for _ in range(chance.choice((0, 0, 1, 2))):
        low = chance.randrange(BANDS)
        high = min(low + chance.randint(2, 12), BANDS)
        features[:, low:high] = features[:, BANDS + low:BANDS + high] = 0
    return features
