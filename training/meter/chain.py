"""A hidden Markov model's forward filter with its gradient, by chain.c."""

import ctypes
from collections.abc import Sequence
from typing import Any

import numpy as np
import torch
from torch import Tensor

from ..native import library


class _Tables(ctypes.Structure):
    _fields_ = [("steps", ctypes.c_int), ("states", ctypes.c_int), ("kinds", ctypes.c_int),
                *((name, ctypes.c_void_p) for name in ("before", "groups", "share", "prior"))]


class Chain:
    """before is the state that each follows, and groups what each kind of change keeps of each state."""

    def __init__(self, before: Sequence[int], groups: Sequence[Sequence[int]], prior: Sequence[float]) -> None:
        self._before, self._groups, self._prior = np.array(before, np.intc), np.array(groups, np.intc), np.array(prior)
        self._share = np.stack([self._prior / np.bincount(group, self._prior)[group] for group in self._groups])

    def filter(self, log_likelihoods: Tensor, hazards: Tensor) -> Tensor:
        """Takes [step, state] and [step, kind], and returns the posteriors, all in double precision."""
        return _Filter.apply(log_likelihoods, hazards, self)

    def call(self, function: str, *tensors: Tensor) -> None:
        arrays = self._before, self._groups, self._share, self._prior
        tables = _Tables(len(tensors[0]), len(self._prior), len(self._groups), *(array.ctypes.data for array in arrays))
        getattr(library("chain"), function)(ctypes.byref(tables), *(ctypes.c_void_p(t.data_ptr()) for t in tensors))


class _Filter(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, *arguments: Any, **_: Any) -> Tensor:
        logs, hazards, ctx.chain = arguments
        likelihoods, hazards = logs.exp().contiguous(), hazards.contiguous()
        ctx.chain.call("forward", likelihoods, hazards, posteriors := torch.empty_like(likelihoods))
        ctx.save_for_backward(likelihoods, hazards, posteriors)
        return posteriors

    @staticmethod
    def backward(ctx: Any, *by_posteriors: Tensor) -> tuple[Tensor, Tensor, None]:
        by_logs, by_hazards = (torch.empty_like(tensor) for tensor in ctx.saved_tensors[:2])
        ctx.chain.call("backward", *ctx.saved_tensors, by_posteriors[0].contiguous(), by_logs, by_hazards)
        return by_logs, by_hazards, None
