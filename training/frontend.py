"""Gets the model's input from the tracker's own Go code."""

import struct
import subprocess
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float32]

STEP_RATE = 50
BANDS = 64
FEATURES = 152
CHROMA = 24  # bass, then treble
FLUX_DELAY_SECONDS = 0.021


class Frontend:
    """A running copy of cmd/internal/features."""

    def __init__(self, program: Path) -> None:
        self._process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, pipesize=1 << 20)

    def describe(self, sound: Floats, rate: int) -> Floats:
        """Returns a row of features, and then the chroma, for each step of sound."""
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None and replies is not None
        requests.write(struct.pack("<II", rate, len(sound)))
        requests.write(sound.astype("<f4").tobytes())
        requests.flush()
        steps, width = struct.unpack("<II", replies.read(8))
        if width != FEATURES + CHROMA:
            raise ValueError(f"the Go code gives {width} features, and the trainer expects {FEATURES + CHROMA}")
        return np.frombuffer(replies.read(4 * steps * width), "<f4").reshape(steps, width)


def flux(features: Floats) -> tuple[NDArray[np.float64], Floats]:
    """Returns the flux, two values a step, and the times at which what it shows sounded."""
    values = np.stack([features[:, FEATURES - 1], features[:, BANDS:2 * BANDS].mean(1)], 1).ravel()
    return np.arange(1, len(values) + 1) / (2 * STEP_RATE) - FLUX_DELAY_SECONDS, values
