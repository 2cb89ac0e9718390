"""Trains the meter model on stored takes, and writes its weights."""

import sys
from collections import defaultdict
from pathlib import Path

import numpy as np
import torch

from .. import loop, takes
from ..compose.chance import Chance
from ..frontend import STEP_RATE, Floats
from ..network import Network
from ..takes import Take
from ..targets import UNKNOWN
from . import cells, grids
from .evidence import losses, meter_model
from .steps import Steps

_SHARES = {"sets": 0.34, "produced": 0.31, "dance": 0.05, "genres": 0.10, "mixed": 0.05, "composed": 0.14,
           "clicks": 0.01}
_NO_MUSIC_SHARES = {"no-music": 0.3, "composed-no-music": 0.7}
_ENDING_ODDS = 0.2
_SHORT_TAKES = 4  # of each short recording: the frame model's opinion of more is not worth its cost
_SEQUENCES, _BATCHES = 6, 3  # sequences of like length go into a batch, so that little is padding
_LEAST_BEATS = 16

Example = tuple[Floats, np.ndarray]


def _is_usable(take: Take) -> bool:
    beats_between_cuts = np.diff([0, *np.searchsorted(take.beats, take.cuts), len(take.beats)])
    return beats_between_cuts.min() >= _LEAST_BEATS and (take.number < _SHORT_TAKES or take.counts.max() > 0)


def _disguise(steps: Floats, chance: Chance) -> None:
    """Changes the balance of the bands, and hides some of what is heard, so that no one cue is trusted."""
    balance = np.exp(np.interp(np.arange(16), (0, 5, 10, 15), 0.12 * chance.noise(4)))
    steps[:, cells.LEVELS] *= balance.astype(np.float32)
    steps[:, cells.RISES] *= np.exp(0.2 * chance.noise(8))
    if chance.odds(0.2):
        steps[:, cells.OPINION] = 0
    if chance.odds(0.15):
        low = cells.CHROMA.start + 12 * chance.randrange(2)
        steps[:, low:low + 12] = 0
    if chance.odds(0.25):
        low = chance.randrange(7)
        steps[:, 2 * low:2 * low + 4] = steps[:, cells.RISES.start + low:cells.RISES.start + low + 2] = 0


def _end_music(steps: Floats, labels: np.ndarray, edges: np.ndarray, other: Floats, chance: Chance) -> None:
    """Puts other sound in the place of the last cells. The grid runs on through it, and fits nothing."""
    cell = max(len(labels) - chance.randint(16, 48), len(labels) // 2)
    rest = steps[round(edges[cell] * STEP_RATE):]
    rest[:] = other.take(np.arange(len(rest)) + chance.randrange(len(other)), 0, mode="wrap")
    labels[cell:] = UNKNOWN
    labels[cell:, grids.Label.OFF_GRID] = 1


def _stack(examples: list[Example]) -> tuple[torch.Tensor, torch.Tensor]:
    longest = max(len(rows) for rows, _ in examples)
    features = np.stack([np.pad(rows, ((0, longest - len(rows)), (0, 0))) for rows, _ in examples])
    labels = np.stack([np.pad(rows, ((0, longest - len(rows)), (0, 0)), constant_values=UNKNOWN)
                       for _, rows in examples])
    return torch.from_numpy(features), torch.from_numpy(labels)


def validate(model: Network, held_out: list[Take], steps: Steps) -> None:
    rows = defaultdict(list)
    for take in held_out:
        for faithful in (True, False):
            edges = grids.lay(take, Chance(f"{take.name} {take.number}"), faithful)
            features, labels = _stack([(cells.describe(steps.of(take), edges), grids.label(take, edges))])
            with torch.no_grad():
                rows[f"{take.set}, {'true' if faithful else 'any'} grids"].append(losses(model(features), labels)[1])
    for name, figures in rows.items():
        print(f"held out, {name} ({len(figures)}): {loop.summary(figures)}", file=sys.stderr)


def main() -> None:
    parser = loop.parser("training.meter", __doc__, updates=1900)
    parser.add_argument("--frame-weights", type=Path, required=True,
                        help="a frame model that has not heard the sequenced music, and so errs as on new music")
    arguments = parser.parse_args()
    torch.manual_seed(arguments.seed)
    torch.set_num_threads(1)
    every = takes.load(arguments.takes)
    kept, held_out = takes.split([take for take in every if _is_usable(take)], arguments.hold_out)
    no_music = takes.Shares([take for take in every if take.number < _SHORT_TAKES], _NO_MUSIC_SHARES)
    model, steps, shares = meter_model(arguments.dropout), Steps(arguments.frame_weights), takes.Shares(kept, _SHARES)

    def draw(chance: Chance) -> Example:
        while len(edges := grids.lay(take := shares.draw(chance), chance)) < _LEAST_BEATS:
            pass
        heard, labels = steps.of(take), grids.label(take, edges)
        if chance.odds(_ENDING_ODDS):
            _end_music(heard, labels, edges, steps.of(no_music.draw(chance)), chance)
        _disguise(heard, chance)
        return cells.describe(heard, edges), labels

    def find_gradients(chance: Chance) -> loop.Figures:
        examples = sorted((draw(chance) for _ in range(_SEQUENCES * _BATCHES)), key=lambda example: len(example[0]))
        rows = []
        for first in range(0, len(examples), _SEQUENCES):
            features, labels = _stack(examples[first:first + _SEQUENCES])
            loss, figures = losses(model(features), labels)
            (loss / _BATCHES).backward()
            rows.append(figures)
        return rows[-1]

    loop.train(model, find_gradients, arguments)
    validate(model, held_out, steps)


if __name__ == "__main__":
    main()
