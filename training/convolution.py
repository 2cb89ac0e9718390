"""A causal convolution with its gradient, by convolution.c."""

import ctypes
from typing import Any

import torch
from torch import Tensor

from .native import library


def _call(function: str, shape: tuple[int, ...], *tensors: Tensor | None) -> None:
    held = [None if tensor is None else tensor.contiguous() for tensor in tensors]
    pointers = [None if tensor is None else ctypes.c_void_p(tensor.data_ptr()) for tensor in held]
    getattr(library("convolution"), function)((ctypes.c_int * len(shape))(*shape), *pointers)


class _Convolution(torch.autograd.Function):
    @staticmethod
    def forward(ctx: Any, *arguments: Any, **_: Any) -> Tensor:
        x, lengths, weights, biases, options = arguments
        taps, inputs, outputs = weights.shape
        ctx.shape = (len(lengths), max(lengths), inputs, outputs, taps, *options, *lengths)
        ctx.save_for_backward(x, weights)
        y = torch.empty(len(x), outputs)
        _call("forward", ctx.shape, x, weights, biases, y)
        return y

    @staticmethod
    def backward(ctx: Any, *by_outputs: Tensor) -> tuple[Tensor | None, ...]:
        x, weights = ctx.saved_tensors
        by_x = torch.empty(x.shape) if ctx.needs_input_grad[0] else None
        by_weights, by_biases = torch.zeros(weights.shape), torch.zeros(weights.shape[2])
        _call("backward", ctx.shape, x, weights.mT, by_outputs[0], by_x, by_weights, by_biases)
        return by_x, None, by_weights, by_biases, None


def convolve(x: Tensor, lengths: list[int], weights: Tensor, biases: Tensor, dilation: int = 0, rectified: bool = False,
             residual: bool = False) -> Tensor:
    """Takes float32 x as [step, input], with sequences of those lengths end to end, and weights as
    [tap, input, output], oldest tap first. If rectified, it hears only the positive part of x.
    If residual, it adds x to the result."""
    return _Convolution.apply(x, lengths, weights, biases, (dilation, rectified, residual))
