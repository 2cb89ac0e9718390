"""What the model is asked to get right."""

import math

import numpy as np
import torch
from torch import Tensor
from torch.nn import functional

from . import model
from .batches import Batch
from .resonance import Resonance
from .targets import TEMPI, UNKNOWN, Column

_WEIGHTS = {"map": 1.0, "beat": 1.5, "place": 0.6, "music": 0.6, "pulse": 0.6, "phase": 0.5, "tempo": 0.1}
_JUDGED_EVERY = 3  # steps: the map changes little between them


def losses(outputs: Tensor, batch: Batch, resonance: Resonance) -> tuple[dict[str, float], Tensor]:
    """Returns each loss, as a mean over the steps, and the gradient of their weighted sum at the outputs."""
    outputs = outputs.detach().float().contiguous()
    count = batch.weights.size
    judged = batch.weights * (batch.targets[..., Column.PHASE] != UNKNOWN)
    judged = judged * (np.arange(judged.shape[1]) % _JUDGED_EVERY == 0) * np.float32(_JUDGED_EVERY / count)
    outcome = resonance.run(outputs.numpy(), batch.targets, judged)

    plain = outputs[..., model.BEAT:].clone().requires_grad_()
    parts = {name: part / count for name, part in _plain_losses(plain, batch).items()}
    torch.stack([_WEIGHTS[name] * part for name, part in parts.items()]).sum().backward()
    gradient = torch.from_numpy(outcome.gradient)
    assert plain.grad is not None
    gradient[..., model.BEAT:] = plain.grad
    figures = {"map": outcome.loss, "right": float((outcome.right * judged).sum() / max(judged.sum(), 1e-9))}
    return figures | {name: part.item() for name, part in parts.items()}, gradient


def _plain_losses(outputs: Tensor, batch: Batch) -> dict[str, Tensor]:
    """Takes the outputs from BEAT on."""
    def output(at: slice) -> Tensor:
        return outputs[..., at.start - model.BEAT:at.stop - model.BEAT]

    def total(column: Column, errors: Tensor, trust: Tensor) -> Tensor:
        return (errors * weights * trust * (targets[..., column] != UNKNOWN)).sum()

    def binary(at: int, column: Column) -> Tensor:
        return functional.binary_cross_entropy_with_logits(
            outputs[..., at - model.BEAT], targets[..., column].clamp(min=0), reduction="none")

    def choice(at: slice, classes: Tensor) -> Tensor:
        scores, right = output(at).contiguous().flatten(0, 1), classes.clamp(min=0).long().flatten()
        return functional.cross_entropy(scores, right, reduction="none").view_as(classes)

    targets, weights = torch.from_numpy(batch.targets), torch.from_numpy(batch.weights)
    trust, fully = targets[..., Column.TRUST].abs(), torch.ones(1)
    angle = math.tau * targets[..., Column.PHASE]
    phase_errors = (output(model.PHASE) - torch.stack([angle.cos(), angle.sin()], -1)).square().sum(-1)
    tempo_classes = targets[..., Column.ROW] * (model.TEMPO.stop - model.TEMPO.start) / TEMPI
    return {
        "beat": total(Column.BEAT, binary(model.BEAT, Column.BEAT), trust),
        "music": total(Column.MUSIC, binary(model.MUSIC, Column.MUSIC), fully),
        "pulse": total(Column.PULSE, binary(model.PULSE, Column.PULSE), fully),
        "place": total(Column.PLACE, choice(model.PLACES, targets[..., Column.PLACE]), fully),
        "phase": total(Column.PHASE, phase_errors, trust),
        "tempo": total(Column.ROW, choice(model.TEMPO, tempo_classes), trust),
    }
