"""Trains the frame model on stored takes, and writes its weights."""

import sys
from collections import defaultdict

import torch

from . import batches, loop, takes
from .compose.chance import Chance
from .loss import losses
from .model import frame_model
from .network import Network
from .resonance import Resonance
from .takes import Take

_SEQUENCES, _STEPS = 16, 750


def validate(model: Network, held_out: list[Take], resonance: Resonance) -> None:
    rows = defaultdict(list)
    for take in held_out:
        batch = batches.whole(take)
        with torch.no_grad():
            outputs = model(batch.features.float())
        rows[take.genre if take.set == "genres" else take.set].append(losses(outputs, batch, resonance)[0])
    for name, figures in rows.items():
        print(f"held out, {name} ({len(figures)}): {loop.summary(figures)}", file=sys.stderr)


def main() -> None:
    parser = loop.parser("training.fit", __doc__, updates=4000)
    parser.add_argument("--favour-played", action="store_true", help="draw more of the music that is played by hand")
    arguments = parser.parse_args()
    torch.manual_seed(arguments.seed)
    model, resonance = frame_model(arguments.dropout), Resonance()
    kept, held_out = takes.split(takes.load(arguments.takes), arguments.hold_out)
    sampler = batches.Sampler(kept, batches.PLAYED_SHARES if arguments.favour_played else batches.SHARES)

    def find_gradients(chance: Chance) -> loop.Figures:
        batch = sampler.batch(_SEQUENCES, _STEPS, chance)
        outputs = model(batch.features.float())
        figures, gradient = losses(outputs, batch, resonance)
        outputs.backward(gradient)
        return figures

    loop.train(model, find_gradients, arguments)
    validate(model, [take for take in held_out if take.number == 0], resonance)


if __name__ == "__main__":
    main()
