"""Usage: bench.py PROGRAM WAV

Compares the CPU time of the installed package, in blocks of 512 frames, with the program's on a 16-bit file.
"""

from __future__ import annotations

import os
import subprocess
import sys
import time
import wave
from typing import Any

import numpy as np

import entrain

ROUNDS, BLOCK_FRAMES = 9, 512


def program_seconds(program: str, path: str) -> float:
    child = subprocess.Popen([program, "track", "--log-level", "error", path], stdout=subprocess.DEVNULL)
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode != 0:
        sys.exit(f"{program} failed")
    return float(usage.ru_utime + usage.ru_stime)


def package_seconds(frames: np.ndarray[Any, Any], rate: int) -> float:
    began = time.process_time()
    tracker = entrain.Tracker(rate, frames.shape[1])
    for start in range(0, len(frames), BLOCK_FRAMES):
        tracker.process(frames[start:start + BLOCK_FRAMES])
    return time.process_time() - began


def main(program: str, path: str) -> None:
    with wave.open(path) as file:
        rate = file.getframerate()
        integers = np.frombuffer(file.readframes(file.getnframes()), "<i2").reshape(-1, file.getnchannels())
    inputs = {"float32": integers.astype(np.float32) / 32768, "int16": integers}
    # The runs take turns, so that a change in the machine's load reaches them all.
    seconds = np.array([
        [program_seconds(program, path), *(package_seconds(frames, rate) for frames in inputs.values())]
        for _ in range(ROUNDS)
    ])
    for column, name in enumerate(inputs, 1):
        speed = len(integers) / rate / np.median(seconds[:, column])
        ratio = np.median(seconds[:, column] / seconds[:, 0])
        print(f"{name}: {speed:.0f} times real time, {ratio:.2f} times the program's CPU time")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
