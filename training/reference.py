"""Writes what the trainer's models and map give for a fixed input, for the Go tests to compare with."""

import argparse
import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import torch

from . import model
from .frontend import CHROMA, FEATURES, Floats
from .meter import cells, states
from .resonance import Resonance
from .targets import Column

_STEPS = 600  # more than the frame model remembers
_SAMPLED_EVERY = 100
_CELL_EDGES = 0.1031 + 0.1573 * np.arange(73)  # more cells than the longest lag


def _pattern(width: int) -> Floats:
    """Returns values from −1 to 1 that Go can work out exactly alike."""
    step, index = np.ogrid[:_STEPS, :width]
    return np.asarray((step % 23 * 37 + index * index * 11 + step * index % 7 * 29) % 129 / 64 - 1, np.float32)


def _write(path: Path, rows: Iterable[Floats]) -> None:
    path.parent.mkdir(exist_ok=True)
    lines = (json.dumps([float(f"{value:.6g}") for value in row], separators=(",", ":")) for row in rows)
    path.write_text("[\n" + ",\n".join(lines) + "\n]\n")


def _write_frame_model(folder: Path) -> None:
    features = torch.from_numpy(model.equalised(np.maximum(_pattern(FEATURES), -0.125)))
    outputs = model.frame_model().load(folder / "weights.bin")(features[None])[0]
    _write(folder / "testdata" / "trainer.json", outputs.numpy()[_SAMPLED_EVERY - 1::_SAMPLED_EVERY])


def _write_resonance_map(folder: Path) -> None:
    resonance = Resonance()
    resonance.run(_pattern(model.BEAT)[None], np.zeros((1, _STEPS, len(Column)), np.float32),
                  np.zeros((1, _STEPS), np.float32))
    _write(folder / "testdata" / "trainer.json", resonance.maps[-1, ::9])


def _write_meter_model(folder: Path) -> None:
    """The rows are the features of the fourth and of the last cell, and then the log posteriors of
    the places and levels with no length of bar given, and with five beats."""
    steps = cells.summarise(np.maximum(_pattern(FEATURES + CHROMA), 0), _pattern(model.OUTPUTS))
    features = cells.describe(steps, _CELL_EDGES)
    outputs = states.meter_model().load(folder / "weights.bin")(torch.from_numpy(features)[None])
    _write(folder / "testdata" / "cells.json", features[[3, -1]])
    rows = [torch.cat(states.posteriors(outputs[0], meter), 1)[-1].log().numpy() for meter in (0, 5)]
    _write(folder / "testdata" / "posteriors.json", rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m training.reference", description=__doc__)
    parser.add_argument("internal", type=Path, help="the folder tracker/internal")
    internal: Path = parser.parse_args().internal
    with torch.no_grad():
        _write_frame_model(internal / "salience")
        _write_resonance_map(internal / "resonance")
        _write_meter_model(internal / "meter")


if __name__ == "__main__":
    main()
