"""Trains the model on stored takes, and writes its weights."""

import argparse
import sys
import time
from collections import defaultdict
from pathlib import Path

import numpy as np
import torch

from .batches import Sampler, Store, Take
from .loss import losses
from .model import Model
from .optimiser import Optimiser
from .resonance import Resonance

_SEQUENCES, _STEPS = 16, 750
_WARM_UP = 50
_REPORTS = 10


def _summary(rows: list[dict[str, float]]) -> str:
    return "  ".join(f"{name} {np.mean([row[name] for row in rows]):.3f}" for name in rows[0])


def train(model: Model, sampler: Sampler, resonance: Resonance, updates: int, decay: float) -> None:
    optimiser, rows = Optimiser(model, decay), []
    for update in range(1, updates + 1):
        batch = sampler.batch(_SEQUENCES, _STEPS)
        outputs = model(batch.features.float())
        figures, gradient = losses(outputs, batch, resonance)
        outputs.backward(gradient)
        optimiser.step(min(update / _WARM_UP, 1, 1.4 * (1 - update / updates) + 0.01))
        rows.append(figures)
        if update % max(updates // _REPORTS, 1) == 0:
            print(f"{update} of {updates}, {time.process_time():.0f} s: {_summary(rows)}", file=sys.stderr, flush=True)
            rows = []


def validate(model: Model, store: Store, takes: list[Take], resonance: Resonance) -> None:
    rows = defaultdict(list)
    for take in takes:
        batch = store.whole(take)
        with torch.no_grad():
            outputs = model(batch.features.float())
        rows[take.genre if take.set == "genres" else take.set].append(losses(outputs, batch, resonance)[0])
    for name, figures in rows.items():
        print(f"held out, {name} ({len(figures)}): {_summary(figures)}", file=sys.stderr)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m training.fit", description=__doc__)
    parser.add_argument("takes", type=Path, help="what training.prepare wrote")
    parser.add_argument("weights", type=Path, help="the file to write")
    parser.add_argument("--updates", type=int, default=9000)
    parser.add_argument("--hold-out", nargs="*", default=[], metavar="GROUP",
                        help="genres, or fold0 to fold3, to validate on and not to train on")
    parser.add_argument("--dropout", type=float, default=0.15)
    parser.add_argument("--decay", type=float, default=0.1)
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    torch.manual_seed(arguments.seed)
    torch.set_num_threads(1)  # the same sums in the same order on every run

    store, resonance, model = Store(arguments.takes), Resonance(), Model(arguments.dropout)
    held_out = {take for take in store.takes if any(take.is_in(group) for group in arguments.hold_out)}
    sampler = Sampler(store, [take for take in store.takes if take not in held_out], arguments.seed)
    train(model, sampler, resonance, arguments.updates, arguments.decay)
    model.eval()
    model.export(arguments.weights)
    validate(model, store, [take for take in store.takes if take in held_out and take.number == 0], resonance)


if __name__ == "__main__":
    main()
