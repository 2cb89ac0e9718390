"""The training loop of both models. It saves its state as it goes, and resumes from that."""

import argparse
import sys
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import torch
from torch import Tensor

from .compose.chance import Chance
from .network import Network
from .optimiser import Optimiser

Figures = dict[str, float]

_WARM_UP = 50
_SAVE_EVERY = 100
_HALVES = 2  # of a batch, each on a thread of its own


def parser(module: str, description: str, updates: int) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog=f"python3 -m {module}", description=description)
    parser.add_argument("takes", type=Path, help="what training.prepare wrote")
    parser.add_argument("weights", type=Path, help="the file to write; the run's state is kept beside it")
    parser.add_argument("--start-from", type=Path, metavar="WEIGHTS", help="go on from these, not from random weights")
    parser.add_argument("--updates", type=int, default=updates)
    parser.add_argument("--hold-out", action="store_true", help="score the validation music, and do not train on it")
    parser.add_argument("--dropout", type=float, default=0.12)
    parser.add_argument("--decay", type=float, default=0.1)
    parser.add_argument("--pace", type=float, default=1, help="a factor on the learning rates")
    parser.add_argument("--seed", type=int, default=1)
    return parser


def mean(rows: list[Figures]) -> Figures:
    names = dict.fromkeys(name for row in rows for name in row)
    return {name: float(np.mean([row[name] for row in rows if name in row])) for name in names}


def summary(rows: list[Figures]) -> str:
    return "  ".join(f"{name} {value:.3f}" for name, value in mean(rows).items())


def train(network: Network, find_loss: Callable[[Chance], tuple[Tensor, Figures]],
          arguments: argparse.Namespace) -> None:
    """find_loss draws half a batch. Each half has a seed of its own, so a run that is resumed ends as one that was
    never stopped."""
    def find_gradients(seed: str) -> tuple[tuple[Tensor, ...], Figures]:
        loss, figures = find_loss(Chance(seed))
        return torch.autograd.grad(loss / _HALVES, list(network.parameters())), figures

    torch.set_num_threads(1)  # the same sums in the same order on every run
    optimiser, updates = Optimiser(network, arguments.decay), arguments.updates
    checkpoint, done, rows = arguments.weights.with_suffix(".checkpoint"), 0, []
    if checkpoint.exists():
        done, weights, moments = torch.load(checkpoint)
        network.load_state_dict(weights)
        optimiser.restore(moments)
    elif arguments.start_from:
        network.load(arguments.start_from)
    pool = ThreadPoolExecutor(_HALVES)
    for update in range(done + 1, updates + 1):
        halves = list(pool.map(find_gradients, [f"update {arguments.seed} {update} {n}" for n in range(_HALVES)]))
        for weight, *parts in zip(network.parameters(), *(gradients for gradients, _ in halves)):
            weight.grad = torch.stack(parts).sum(0)
        rows += [figures for _, figures in halves]
        optimiser.step(arguments.pace * min(update / _WARM_UP, 1, 1.4 * (1 - update / updates) + 0.01))
        if update % _SAVE_EVERY == 0 or update == updates:
            partial = checkpoint.with_suffix(".saving")
            torch.save((update, network.state_dict(), optimiser.state()), partial)
            partial.replace(checkpoint)
            print(f"{update} of {updates}, {time.process_time():.0f} s: {summary(rows)}", file=sys.stderr, flush=True)
            rows = []
    network.eval().export(arguments.weights)
