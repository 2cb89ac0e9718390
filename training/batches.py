"""Draws batches from the takes that training.prepare stored."""

import json
import zlib
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .compose.chance import Chance
from .frontend import BANDS, FEATURES, STEP_RATE, Floats
from .targets import Column

FOLDS = 4
SHARES = {"composed": 0.38, "genres": 0.27, "mixed": 0.10, "tapped": 0.09, "dance": 0.07, "no-music": 0.04,
          "composed-no-music": 0.05}
_CUT_ODDS = 0.12
_SETTLING_STEPS = 3 * STEP_RATE  # nobody can know the beat at once


@dataclass(frozen=True)
class Take:
    set: str
    genre: str
    name: str
    number: int
    start: int
    steps: int

    def is_in(self, group: str) -> bool:
        """A group is a genre, or fold0 to fold3: a quarter of the recordings of every genre."""
        return group in (self.genre, f"fold{zlib.crc32(self.name.encode()) % FOLDS}")


@dataclass(frozen=True)
class Batch:
    features: Tensor
    targets: Floats
    weights: Floats  # of each step


class Store:
    def __init__(self, folder: Path) -> None:
        self.takes = [Take(**entry) for entry in json.loads((folder / "takes.json").read_text())]
        self._features = np.memmap(folder / "features.bin", np.int16, "r").reshape(-1, FEATURES)  # bfloat16
        self._targets = np.memmap(folder / "targets.bin", np.float32, "r").reshape(-1, len(Column))

    def read(self, take: Take, first: int, steps: int) -> tuple[np.ndarray, Floats, Floats]:
        rows = slice(take.start + first, take.start + first + steps)
        weights = np.minimum(0.1 + np.arange(steps, dtype=np.float32) / _SETTLING_STEPS, 1)
        return np.array(self._features[rows]), np.array(self._targets[rows]), weights

    def whole(self, take: Take) -> Batch:
        return _stack([self.read(take, 0, take.steps)])


def _stack(sequences: list[tuple[np.ndarray, Floats, Floats]]) -> Batch:
    features, targets, weights = (np.stack(part) for part in zip(*sequences))
    return Batch(torch.from_numpy(features).view(torch.bfloat16), targets, weights)


class Sampler:
    def __init__(self, store: Store, takes: list[Take], seed: int) -> None:
        self._store, self._chance = store, Chance(f"batches {seed}")
        self._sets = {name: chosen for name in SHARES if (chosen := [take for take in takes if take.set == name])}

    def batch(self, sequences: int, steps: int) -> Batch:
        return _stack([self._sequence(steps) for _ in range(sequences)])

    def _sequence(self, steps: int) -> tuple[np.ndarray, Floats, Floats]:
        """Fills the steps with one take, or with several that are cut together as in a DJ's set."""
        chance, pieces = self._chance, []
        wanted = chance.randrange(steps // 4, 3 * steps // 4) if chance.odds(_CUT_ODDS) else steps
        while steps:
            name = chance.choices(list(self._sets), [SHARES[name] for name in self._sets])[0]
            take = chance.choice(self._sets[name])
            length = min(wanted, take.steps)
            # Overshooting favours the ends, which a plain draw would seldom reach.
            spare = take.steps - length
            first = min(max(chance.randint(-spare // 4, spare + spare // 4), 0), spare)
            features, targets, weights = self._store.read(take, first, length)
            pieces.append((self._disguise(features), targets, weights))
            wanted = steps = steps - length
        features, targets, weights = (np.concatenate(part) for part in zip(*pieces))
        return features, targets, weights

    def _disguise(self, features: np.ndarray) -> np.ndarray:
        """Shifts the bands, which frees pitch from tempo, and hides some, so that no one band is trusted."""
        chance = self._chance
        bands = np.clip(np.arange(BANDS) + round(chance.gauss(0, 1.8)), 0, BANDS - 1)
        features = features.take(np.concatenate([bands, BANDS + bands, np.arange(2 * BANDS, FEATURES)]), 1)
        for _ in range(chance.choice((0, 0, 1, 2))):
            low = chance.randrange(BANDS)
            high = min(low + chance.randint(2, 12), BANDS)
            features[:, low:high] = features[:, BANDS + low:BANDS + high] = 0
        return features
