"""Steps the weights: by orthogonalised momentum (Muon) in the hidden layers, by AdamW in the rest."""

import torch
from torch import Tensor

from .network import Network

_MOMENTUM = 0.92
_HIDDEN_RATE, _OTHER_RATE = 0.008, 0.003


def _orthogonalised(matrices: Tensor) -> Tensor:
    """Brings the singular values of wide matrices near 1, by Newton-Schulz iteration."""
    x = matrices / (matrices.norm(dim=(-2, -1), keepdim=True) + 1e-12)
    for _ in range(5):
        gram = x @ x.mT
        x = 3.4445 * x + (-4.775 * gram + 2.0315 * gram @ gram) @ x
    return x


class Optimiser:
    def __init__(self, model: Network, decay: float) -> None:
        self._model, self._decay = model, decay
        hidden = ("front.weight", "narrow.weight", *(f"blocks.{i}.weight" for i in range(len(model.blocks))))
        named = list(model.named_parameters())
        self._hidden = [(weight, torch.zeros_like(weight)) for name, weight in named if name in hidden]
        self._adam = torch.optim.AdamW([weight for name, weight in named if name not in hidden],
                                       betas=(0.9, 0.98), weight_decay=0.01)

    def state(self) -> tuple[list[Tensor], dict]:
        return [momentum for _, momentum in self._hidden], self._adam.state_dict()

    def restore(self, state: tuple[list[Tensor], dict]) -> None:
        self._hidden = [(weight, momentum) for (weight, _), momentum in zip(self._hidden, state[0])]
        self._adam.load_state_dict(state[1])

    def step(self, pace: float) -> None:
        """Moves every weight, at a pace from 0 to 1, and clears the gradients."""
        torch.nn.utils.clip_grad_norm_(self._model.parameters(), 2.0)
        self._adam.param_groups[0]["lr"] = _OTHER_RATE * pace
        self._adam.step()
        with torch.no_grad():
            for weight, momentum in self._hidden:
                assert weight.grad is not None
                momentum.lerp_(weight.grad, 1 - _MOMENTUM)
                direction = _orthogonalised(weight.grad.lerp(momentum, _MOMENTUM).flatten(1))
                weight.mul_(1 - _HIDDEN_RATE * pace * self._decay)
                weight.sub_(_HIDDEN_RATE * pace * direction.view_as(weight))
        self._model.zero_grad(set_to_none=True)
