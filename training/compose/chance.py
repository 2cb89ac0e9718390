"""The random source that every choice is drawn from."""

import math
import random
from collections.abc import Sequence

import numpy as np

from .audio import Audio


class Chance(random.Random):
    """A seeded generator with the draws that composing needs."""

    def odds(self, probability: float) -> bool:
        return self.random() < probability

    def log_uniform(self, low: float, high: float) -> float:
        return math.exp(self.uniform(math.log(low), math.log(high)))

    def word(self, words: str) -> str:
        """Picks one of the space-separated words."""
        return self.choice(words.split())

    def subset(self, items: Sequence[int], probability: float) -> set[int]:
        return {item for item in items if self.odds(probability)}

    def noise(self, length: int) -> Audio:
        """Returns white noise of unit variance."""
        return np.random.default_rng(self.getrandbits(64)).standard_normal(length, dtype=np.float32)
