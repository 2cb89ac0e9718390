"""Trains the frame model on stored takes, and writes its weights."""

import sys
from collections import defaultdict

import torch

from . import batches, loop, takes
from .compose.chance import Chance
from .loss import losses
from .model import frame_model
from .network import Network
from .recordings import REAL_SETS
from .resonance import Resonance
from .takes import Take

_SEQUENCES, _STEPS = 6, 750  # in half a batch


def validate(model: Network, held_out: list[Take]) -> None:
    rows = defaultdict(list)
    for take in held_out:
        batch = batches.whole(take)
        with torch.no_grad():
            outputs = model(batch.features)
        rows[take.set].append(losses(outputs, batch, Resonance())[0])
    for name, figures in rows.items():
        print(f"held out, {name} ({len(figures)}): {loop.summary(figures)}", file=sys.stderr)


def main() -> None:
    arguments = loop.parser("training.fit", __doc__, updates=4000).parse_args()
    torch.manual_seed(arguments.seed)
    model = frame_model(arguments.dropout)
    kept, held_out = takes.split(takes.load(arguments.takes), arguments.hold_out)
    sampler = batches.Sampler(kept)

    def find_loss(chance: Chance) -> tuple[torch.Tensor, loop.Figures]:
        batch = sampler.batch(_SEQUENCES, _STEPS, chance)
        outputs = model(batch.features, chance.getrandbits(32))
        figures, gradient = losses(outputs, batch, Resonance())
        return outputs.flatten() @ gradient.flatten(), figures

    loop.train(model, find_loss, arguments)
    validate(model, [take for take in held_out if take.number == 0 and take.set in REAL_SETS])


if __name__ == "__main__":
    main()
