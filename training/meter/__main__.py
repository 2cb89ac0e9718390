"""Trains the meter model on stored takes, and writes its weights."""

import sys
from collections import defaultdict
from functools import cache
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
from .loss import loss
from .states import meter_model
from .steps import Steps

_SHARES = {"edits": 0.30, "sets": 0.15, "produced": 0.09, "dance": 0.025, "sung": 0.12, "genres": 0.12, "mixed": 0.055,
           "composed": 0.14, "compound": 0.04, "clicks": 0.015}
_NO_MUSIC_SHARES = {"no-music": 0.3, "composed-no-music": 0.7}
_ENDING_ODDS = 0.1
_NO_MUSIC_TAKES = 4  # of each recording: the frame model's opinion of more is not worth its cost
_GRIDS, _TOGETHER = 9, 3  # in half a batch, and in one pass of the model
_USUAL_CELLS = 200
_LEAST_BEATS = 10
_EXAMPLES = 15000  # making one costs as much as learning from it, so each is used a few times

# A grid's features and labels, and the beats in a bar if the model is told them.
Example = tuple[Floats, np.ndarray, int]


def _is_usable(take: Take) -> bool:
    return min(len(side) for side in grids.sides(take)) >= _LEAST_BEATS


def _told_meter(take: Take, chance: Chance) -> int:
    """Bars of three and four are now and then counted as those of any other length are."""
    meter = int(np.median(take.meters))
    if meter in (3, 4):
        return chance.choice((meter, meter, 2 if meter == 4 else 3)) if chance.odds(0.06) else 0
    return meter if meter > 1 and chance.odds(0.85) else 0


def _disguise(steps: Floats, chance: Chance) -> None:
    """Changes the balance of the bands, and hides some of what is heard, so that no one cue is trusted."""
    balance = np.exp(np.interp(np.arange(16), (0, 5, 10, 15), 0.12 * chance.noise(4)))
    steps[:, cells.LEVELS] *= balance.astype(np.float32)
    steps[:, cells.RISES] *= np.exp(0.2 * chance.noise(8))
    if chance.odds(0.15):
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


def _judge(model: Network, examples: list[Example],
           dropout_seed: int | None = None) -> list[tuple[torch.Tensor, loop.Figures]]:
    """Grids of like length go through the model together, so that little is padding."""
    judged, examples = [], sorted(examples, key=lambda example: len(example[0]))
    for first in range(0, len(examples), _TOGETHER):
        batch = examples[first:first + _TOGETHER]
        features = np.stack([np.pad(rows, ((0, len(batch[-1][0]) - len(rows)), (0, 0))) for rows, _, _ in batch])
        judged += [loss(outputs[:len(labels)], torch.from_numpy(labels), meter)
                   for outputs, (_, labels, meter) in zip(model(torch.from_numpy(features), dropout_seed), batch)]
    return judged


def validate(model: Network, held_out: list[Take], steps: Steps) -> None:
    rows = defaultdict(list)
    for take in held_out:
        if take.number < 3:
            edges = grids.lay(take, Chance(f"{take.name} {take.number}"))
            with torch.no_grad():
                example = cells.describe(steps.of(take), edges), grids.label(take, edges), 0
                rows[take.set].append(_judge(model, [example])[0][1])
    for name, figures in rows.items():
        print(f"held out, {name} ({len(figures)}): {loop.summary(figures)}", file=sys.stderr)


def main() -> None:
    parser = loop.parser("training.meter", __doc__, updates=1900)
    parser.add_argument("--frame-weights", type=Path, required=True,
                        help="a frame model that is briefly trained, and so errs as on new music")
    arguments = parser.parse_args()
    torch.manual_seed(arguments.seed)
    torch.set_num_threads(1)
    every = takes.load(arguments.takes)
    kept, held_out = takes.split([take for take in every if _is_usable(take)], arguments.hold_out)
    no_music = takes.Shares([take for take in every if take.number < _NO_MUSIC_TAKES], _NO_MUSIC_SHARES)
    model, steps, shares = meter_model(arguments.dropout), Steps(arguments.frame_weights), takes.Shares(kept, _SHARES)

    @cache
    def example(number: int) -> Example:
        chance = Chance(f"example {arguments.seed} {number}")
        while len(edges := grids.lay(take := shares.draw(chance), chance)) < _LEAST_BEATS:
            pass
        meter = _told_meter(take, chance)
        heard, labels = steps.of(take), grids.label(take, edges, meter)
        if chance.odds(_ENDING_ODDS):
            _end_music(heard, labels, edges, steps.of(no_music.draw(chance)), chance)
        _disguise(heard, chance)
        return cells.describe(heard, edges), labels, meter

    def find_loss(chance: Chance) -> tuple[torch.Tensor, loop.Figures]:
        examples = [example(chance.randrange(_EXAMPLES)) for _ in range(_GRIDS)]
        judged = _judge(model, examples, chance.getrandbits(32))
        return torch.stack([part for part, _ in judged]).sum() / (_GRIDS * _USUAL_CELLS), loop.mean(
            [figures for _, figures in judged])

    loop.train(model, find_loss, arguments)
    validate(model, held_out, steps)


if __name__ == "__main__":
    main()
