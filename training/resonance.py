"""Runs the resonance map, compiled from resonance.c, as a loss with a gradient."""

import ctypes
from dataclasses import dataclass

import numpy as np

from .frontend import Floats
from .native import library
from .targets import TEMPI, Column

PHASES = 32


@dataclass(frozen=True)
class Outcome:
    loss: float  # summed over the steps, by their weights
    gradient: Floats  # of the model's outputs
    right: Floats  # the map's weight near the true tempo and phase, at each step that has a weight


class Resonance:
    """Each thread needs one of its own."""

    def __init__(self) -> None:
        # Indexing gives a new function object. Setting the types of a shared one crashes a thread that is calling it.
        self._resonate = library("resonance", "-fopenmp-simd", "-funroll-loops")["resonate"]
        self._resonate.restype = ctypes.c_double
        self._resonate.argtypes = [ctypes.c_int] * 2 + [np.ctypeslib.ndpointer(np.float32, flags="C")] * 5
        self.maps = np.zeros((0, TEMPI, PHASES), np.float32)  # of the last sequence: before it, then after each step

    def run(self, outputs: Floats, targets: Floats, weights: Floats) -> Outcome:
        """Takes arrays whose first two axes are sequences and steps."""
        _, steps, stride = outputs.shape
        if len(self.maps) != steps + 1:
            self.maps = np.zeros((steps + 1, TEMPI, PHASES), np.float32)
        truth = np.concatenate([targets[..., :Column.TRUST + 1], weights[..., None]], -1, dtype=np.float32)
        gradient, right = np.zeros_like(outputs), np.zeros(weights.shape, np.float32)
        loss = sum(self._resonate(steps, stride, outputs[i], truth[i], self.maps, right[i], gradient[i])
                   for i in range(len(outputs)))
        return Outcome(loss, gradient, right)
