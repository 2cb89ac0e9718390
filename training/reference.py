"""Writes what the trainer's model and map give for a fixed input, for the Go tests to compare with."""

import argparse
import json
from pathlib import Path

import numpy as np
import torch

from . import model
from .frontend import FEATURES, Floats
from .resonance import Resonance
from .targets import Column

_STEPS = 600  # more than the model remembers
_SAMPLED_EVERY = 100


def _pattern(width: int) -> Floats:
    """Returns values from −1 to 1 that Go can work out exactly alike."""
    step, index = np.ogrid[:_STEPS, :width]
    return np.asarray((step % 23 * 37 + index * index * 11 + step * index % 7 * 29) % 129 / 64 - 1, np.float32)


def _write(path: Path, rows: Floats) -> None:
    path.parent.mkdir(exist_ok=True)
    lines = (json.dumps([float(f"{value:.6g}") for value in row], separators=(",", ":")) for row in rows)
    path.write_text("[\n" + ",\n".join(lines) + "\n]\n")


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m training.reference", description=__doc__)
    parser.add_argument("internal", type=Path, help="the folder tracker/internal")
    internal: Path = parser.parse_args().internal

    with torch.no_grad():
        features = torch.from_numpy(np.maximum(_pattern(FEATURES), -0.125))
        outputs = model.Model.load(internal / "salience" / "weights.bin")(features[None])[0, :, :model.EXPORTED]
    _write(internal / "salience" / "testdata" / "trainer.json", outputs.numpy()[_SAMPLED_EVERY - 1::_SAMPLED_EVERY])

    resonance = Resonance()
    resonance.run(_pattern(model.BEAT)[None], np.zeros((1, _STEPS, len(Column)), np.float32),
                  np.zeros((1, _STEPS), np.float32))
    _write(internal / "resonance" / "testdata" / "trainer.json", resonance.maps[-1, ::9])


if __name__ == "__main__":
    main()
