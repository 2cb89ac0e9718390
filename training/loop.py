"""The training loop of both models. It saves its state as it goes, and resumes from that."""

import argparse
import sys
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
import torch

from .compose.chance import Chance
from .network import Network
from .optimiser import Optimiser

Figures = dict[str, float]

_WARM_UP = 50
_SAVE_EVERY = 100


def parser(module: str, description: str, updates: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"python3 -m {module}", description=description)
    parser.add_argument("takes", type=Path, help="what training.prepare wrote")
    parser.add_argument("weights", type=Path, help="the file to write; the run's state is kept beside it")
    parser.add_argument("--start-from", type=Path, metavar="WEIGHTS", help="go on from these, not from random weights")
    parser.add_argument("--updates", type=int, default=updates)
    parser.add_argument("--hold-out", nargs="*", default=[], metavar="GROUP",
                        help="what to score and not to train on: validation, genres, sets, or fold0 to fold3")
    parser.add_argument("--dropout", type=float, default=0.15)
    parser.add_argument("--decay", type=float, default=0.1)
    parser.add_argument("--pace", type=float, default=1, help="a factor on the learning rates")
    parser.add_argument("--seed", type=int, default=1)
    return parser


def summary(rows: list[Figures]) -> str:
    names = dict.fromkeys(name for row in rows for name in row)
    return "  ".join(f"{name} {np.mean([row[name] for row in rows if name in row]):.3f}" for name in names)


def train(network: Network, find_gradients: Callable[[Chance], Figures], arguments: argparse.Namespace) -> None:
    """Each update has a seed of its own, so a run that is resumed ends as one that was never stopped."""
    torch.set_num_threads(1)  # the same sums in the same order on every run
    optimiser, updates = Optimiser(network, arguments.decay), arguments.updates
    checkpoint, done, rows = arguments.weights.with_suffix(".checkpoint"), 0, []
    if checkpoint.exists():
        done, weights, moments = torch.load(checkpoint)
        network.load_state_dict(weights)
        optimiser.restore(moments)
    elif arguments.start_from:
        network.load(arguments.start_from)
    network.train()
    for update in range(done + 1, updates + 1):
        chance = Chance(f"update {arguments.seed} {update}")
        torch.manual_seed(chance.getrandbits(32))
        rows.append(find_gradients(chance))
        optimiser.step(arguments.pace * min(update / _WARM_UP, 1, 1.4 * (1 - update / updates) + 0.01))
        if update % _SAVE_EVERY == 0 or update == updates:
            partial = checkpoint.with_suffix(".saving")
            torch.save((update, network.state_dict(), optimiser.state()), partial)
            partial.replace(checkpoint)
            print(f"{update} of {updates}, {time.process_time():.0f} s: {summary(rows)}", file=sys.stderr, flush=True)
            rows = []
    network.eval().export(arguments.weights)
