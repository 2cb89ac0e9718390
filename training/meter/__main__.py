"""Trains the meter model on stored takes, and writes its weights."""

import sys
from collections import defaultdict
from functools import cache
from pathlib import Path

import torch

from .. import loop, takes
from ..compose.chance import Chance
from ..network import Network
from ..takes import Take
from . import examples, grids
from .examples import Example
from .loss import loss
from .states import meter_model
from .steps import Steps

_SHARES = {"edits": 0.27, "sets": 0.2, "produced": 0.085, "modules": 0.1, "dance": 0.02, "sung": 0.095, "played": 0.11,
           "genres": 0.1, "mixed": 0.045, "composed": 0.13, "compound": 0.035, "clicks": 0.05}
_NO_MUSIC_SHARES = {"no-music": 0.3, "composed-no-music": 0.7}
_ENDING_ODDS = 0.08
_NO_MUSIC_TAKES = 4  # of each recording: the frame model's opinion of more is not worth its cost
_GRIDS = 9  # in half a batch
_USUAL_CELLS = 240
_USES = 3.5  # of each example, since making one costs as much as learning from it


def _judge(model: Network, batch: list[Example],
           dropout_seed: int | None = None) -> list[tuple[torch.Tensor, loop.Figures]]:
    outputs = model.on_each([example.features.float() for example in batch], dropout_seed)
    return [loss(rows, example.labels.long(), example.beats_per_bar) for rows, example in zip(outputs, batch)]


def validate(model: Network, held_out: list[Take], steps: Steps) -> None:
    rows = defaultdict(list)
    for take in held_out:
        if take.number == 0:
            with torch.no_grad():
                example = examples.plain(take, steps.of(take), grids.lay(take, Chance(take.name)))
                rows[take.set].append(_judge(model, [example])[0][1])
    for name, figures in rows.items():
        print(f"held out, {name} ({len(figures)}): {loop.summary(figures)}", file=sys.stderr)


def main() -> None:
    parser = loop.parser("training.meter", __doc__, updates=6000)
    parser.add_argument("--frame-weights", type=Path, required=True,
                        help="a frame model that is briefly trained, and so errs as on new music")
    arguments = parser.parse_args()
    torch.manual_seed(arguments.seed)
    torch.set_num_threads(1)
    every = takes.load(arguments.takes)
    kept, held_out = takes.split([take for take in every if examples.is_usable(take)], arguments.hold_out)
    no_music = takes.Shares([take for take in every if take.number < _NO_MUSIC_TAKES], _NO_MUSIC_SHARES)
    model, steps, shares = meter_model(arguments.dropout), Steps(arguments.frame_weights), takes.Shares(kept, _SHARES)
    count = round(2 * _GRIDS * arguments.updates / _USES)

    @cache
    def example(number: int) -> Example:
        chance = Chance(f"example {arguments.seed} {number}")
        while len(edges := grids.lay(take := shares.draw(chance), chance)) < examples.LEAST_BEATS:
            pass
        ending = steps.of(no_music.draw(chance)) if chance.odds(_ENDING_ODDS) else None
        return examples.varied(take, steps.of(take), edges, ending, chance)

    def find_loss(chance: Chance) -> tuple[torch.Tensor, loop.Figures]:
        judged = _judge(model, [example(chance.randrange(count)) for _ in range(_GRIDS)], chance.getrandbits(32))
        return torch.stack([part for part, _ in judged]).sum() / (_GRIDS * _USUAL_CELLS), loop.mean(
            [figures for _, figures in judged])

    loop.train(model, find_loss, arguments)
    validate(model, held_out, steps)


if __name__ == "__main__":
    main()
