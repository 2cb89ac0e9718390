"""Usage: bench.py PROGRAM WAV

Compares the CPU time of the installed package, tracking blocks of 512 frames and finding a grid, with that of
"entrain track" on a 16-bit file.
"""

from __future__ import annotations

import os
import subprocess
import sys
import time
import wave
from functools import partial
from typing import Any, Callable

import numpy as np

import entrain

ROUNDS, BLOCK_FRAMES = 9, 512


def program_seconds(program: str, path: str) -> float:
    child = subprocess.Popen([program, "track", "--log-level", "error", path], stdout=subprocess.DEVNULL)
    _, child.returncode, usage = os.wait4(child.pid, 0)
    if child.returncode != 0:
        sys.exit(f"{program} failed")
    return float(usage.ru_utime + usage.ru_stime)


def package_seconds(run: Callable[[], object]) -> float:
    began = time.process_time()
    run()
    return time.process_time() - began


def track_in_blocks(frames: np.ndarray[Any, Any], rate: int) -> None:
    tracker = entrain.Tracker(rate, frames.shape[1])
    for start in range(0, len(frames), BLOCK_FRAMES):
        tracker.process(frames[start:start + BLOCK_FRAMES])


def main(program: str, path: str) -> None:
    with wave.open(path) as file:
        rate = file.getframerate()
        integers = np.frombuffer(file.readframes(file.getnframes()), "<i2").reshape(-1, file.getnchannels())
    floats = integers.astype(np.float32) / 32768
    runs: dict[str, Callable[[], object]] = {
        "Tracker, float32": partial(track_in_blocks, floats, rate),
        "Tracker, int16": partial(track_in_blocks, integers, rate),
        "grid, float32": partial(entrain.grid, floats, rate),
        "grid, int16": partial(entrain.grid, integers, rate),
    }
    # The runs take turns, so that a change in the machine's load reaches them all.
    seconds = np.array([
        [program_seconds(program, path), *map(package_seconds, runs.values())]
        for _ in range(ROUNDS)
    ])
    for column, name in enumerate(runs, 1):
        speed = len(integers) / rate / np.median(seconds[:, column])
        ratio = np.median(seconds[:, column] / seconds[:, 0])
        print(f"{name}: {speed:.0f} times real time, {ratio:.2f} times the CPU time of entrain track")


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
