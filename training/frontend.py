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


class Frontend:
    """A running copy of cmd/internal/features."""

    def __init__(self, program: Path) -> None:
        self._process = subprocess.Popen([program], stdin=subprocess.PIPE, stdout=subprocess.PIPE, pipesize=1 << 20)

    def describe(self, sound: Floats, rate: int) -> Floats:
        """Returns a row of features for each step of sound."""
        requests, replies = self._process.stdin, self._process.stdout
        assert requests is not None and replies is not None
        requests.write(struct.pack("<II", rate, len(sound)))
        requests.write(sound.astype("<f4").tobytes())
        requests.flush()
        steps, width = struct.unpack("<II", replies.read(8))
        if width != FEATURES:
            raise ValueError(f"the Go code gives {width} features, and the trainer expects {FEATURES}")
        return np.frombuffer(replies.read(4 * steps * width), "<f4").reshape(steps, width)
