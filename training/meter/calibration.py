"""Fits how far the meter model should be trusted on music that is new to it, and writes that into its weights."""

import argparse
import sys
from pathlib import Path

import torch
from torch import Tensor

from .. import takes
from ..compose.chance import Chance
from . import examples, grids, states
from .loss import loss
from .steps import Steps

# What each set's grids weigh. In use, edits are far rarer than among the takes, and the hazards must show that.
_WEIGHTS = {"produced": 1, "modules": 1, "dance": 1, "sung": 1, "played": 1, "genres": 1, "mixed": 1, "sets": 0.3,
            "edits": 0.03}
_GRIDS, _RATE = 40, 0.08
# The tracker acts on the likeliest state. With so much doubt the loss counts how often that is right, and is not ruled
# by the few grids on which the filters are sure and wrong.
_DOUBT = 0.4
# Comes off the log odds of a new level. No grid of the training music has one, so that hazard cannot be fitted.
_RARER_LEVEL = 15


def corrected(outputs: Tensor, trust: Tensor, rarer: Tensor) -> Tensor:
    """Scales the log likelihoods of the beat, the bar, the phrase and the level by trust, and takes rarer off the log
    odds of the hazards. It takes [..., output], and is linear, so it applies to a layer's weights as to its outputs."""
    beat, bar, phrase, level = trust
    parts = []
    for name, part in states.split(outputs).items():
        if name in ("group", "phrase"):
            bars = part.unflatten(-1, (-1, 8))
            in_bar = bars.mean(-2, keepdim=True)
            parts.append((bar * in_bar + phrase * (bars - in_bar)).flatten(-2))
        elif name == "hazards":
            parts.append(part - rarer)
        else:
            parts.append({"half": beat, "off grid": beat, "level": level}.get(name, bar) * part)
    return torch.cat(parts, -1)


def fit(heard: list[tuple[Tensor, Tensor]], weights: list[float], updates: int = 120) -> tuple[Tensor, Tensor]:
    """Takes each grid's outputs and labels. Returns the trust and the rarer that make the filters least surprised."""
    log_trust, rarer, chance = torch.zeros(4, requires_grad=True), torch.zeros(3, requires_grad=True), Chance(1)
    optimiser = torch.optim.Adam([{"params": [log_trust], "lr": _RATE / 2}, {"params": [rarer], "lr": _RATE}])
    schedule = torch.optim.lr_scheduler.LinearLR(optimiser, 1, 0, updates)

    def fitted() -> tuple[Tensor, Tensor]:
        return log_trust.exp(), torch.cat([rarer, torch.tensor([_RARER_LEVEL])])

    for _ in range(updates):
        optimiser.zero_grad()
        for outputs, labels in chance.choices(heard, weights, k=_GRIDS):
            loss(corrected(outputs, *fitted()), labels, 0, _DOUBT)[0].backward()
        optimiser.step()
        schedule.step()
    trust, rarest = fitted()
    return trust.detach(), rarest.detach()


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m training.meter.calibration", description=__doc__)
    parser.add_argument("takes", type=Path, help="what training.prepare wrote")
    parser.add_argument("held_out", type=Path, help="weights that have not heard the validation music")
    parser.add_argument("others", type=Path, nargs="*", help="later weights, to be corrected alike")
    parser.add_argument("--frame-weights", type=Path, required=True, help="these must not have heard it either")
    arguments = parser.parse_args()
    torch.set_num_threads(1)
    model, steps = states.meter_model().load(arguments.held_out), Steps(arguments.frame_weights)
    held_out = [take for take in takes.load(arguments.takes)
                if take.validation and take.number < 2 and take.set in _WEIGHTS and examples.is_usable(take)]
    plain = (examples.plain(take, steps.of(take), grids.lay(take, Chance(take.name))) for take in held_out)
    with torch.no_grad():
        heard = [(model(example.features.float()[None])[0], example.labels.long()) for example in plain]
    trust, rarer = fit(heard, [_WEIGHTS[take.set] for take in held_out])
    print(f"trust {trust.numpy().round(2)}, rarer {rarer.numpy().round(1)}", file=sys.stderr)

    for path in (arguments.held_out, *arguments.others):
        head = model.load(path).head
        assert head.bias is not None
        head.weight.data = corrected(head.weight.data[..., 0].T, trust, 0 * rarer).T[..., None]
        head.bias.data = corrected(head.bias.data, trust, rarer)
        model.export(path.with_suffix(".calibrated.bin"))


if __name__ == "__main__":
    main()
