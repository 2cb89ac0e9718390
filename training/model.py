"""The salience model, and the file that carries its weights to the Go code."""

import struct
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn
from torch.nn import functional

from .convolution import convolve
from .frontend import BANDS, FEATURES

CHANNELS = 64
FRONT_CHANNELS = 128
DILATIONS = (1, 2, 4, 8, 16, 32, 64, 3, 9, 27, 54, 6)
KERNEL = 3

# The outputs. Those before BEAT steer the resonance map.
BEAT, MUSIC, PULSE = 115, 116, 117
PLACES = slice(118, 125)
EXPORTED = 128
# Naming the phase and the tempo outright speeds up learning. The tracker has no use for these.
PHASE = slice(128, 130)
TEMPO = slice(130, 144)
OUTPUTS = 144

_USUAL_LEVEL = 2.0


def _by_tap(weight: Tensor) -> Tensor:
    return weight.permute(2, 1, 0)


def _bias(layer: nn.Module) -> Tensor:
    assert isinstance(layer.bias, Tensor)
    return layer.bias


class Model(nn.Module):
    """Causal dilated convolutions. Tensors are [sequence, step, channel]."""

    def __init__(self, dropout: float = 0) -> None:
        super().__init__()
        self.dropout = dropout
        self.front = nn.Conv1d(FEATURES, FRONT_CHANNELS, 1)
        self.narrow = nn.Conv1d(FRONT_CHANNELS, CHANNELS, 1)
        self.blocks = nn.ModuleList(nn.Conv1d(CHANNELS, CHANNELS, KERNEL) for _ in DILATIONS)
        self.head = nn.Conv1d(CHANNELS, OUTPUTS, 1)
        with torch.no_grad():
            self.head.weight *= 0.1
        # Inputs are brought to a like range inside the first layer's weights, which costs nothing.
        self.scale = torch.cat([torch.full((BANDS,), 0.6), torch.full((FEATURES - BANDS,), 2.5)])
        self.centre = torch.cat([torch.full((BANDS,), _USUAL_LEVEL), torch.full((FEATURES - BANDS,), 0.2)])

    def _front(self) -> tuple[Tensor, Tensor]:
        weight = self.front.weight * self.scale[:, None]
        return weight, _bias(self.front) - weight[:, :, 0] @ self.centre

    def forward(self, features: Tensor) -> Tensor:
        weight, bias = self._front()
        x = convolve(features, _by_tap(weight), bias)
        x = convolve(x, _by_tap(self.narrow.weight), _bias(self.narrow), rectified=True)
        for block, dilation in zip(self.blocks, DILATIONS):
            # Dropping weights, where one would drop activations, is as good a noise at a hundredth of the cost.
            weight = functional.dropout(block.weight, self.dropout, self.training)
            x = convolve(x, _by_tap(weight), _bias(block), dilation, rectified=True, residual=True)
        return convolve(x, _by_tap(self.head.weight), _bias(self.head), rectified=True)

    def layers(self) -> list[tuple[Tensor, Tensor, int]]:
        """Returns each layer's weights as [tap, input, output], its biases, and its dilation."""
        found = [(*self._front(), 0), (self.narrow.weight, _bias(self.narrow), 0)]
        found += [(block.weight, _bias(block), dilation) for block, dilation in zip(self.blocks, DILATIONS)]
        found += [(self.head.weight[:EXPORTED], _bias(self.head)[:EXPORTED], 0)]
        return [(_by_tap(weight).detach(), bias.detach(), dilation) for weight, bias, dilation in found]

    def export(self, path: Path) -> None:
        """Writes each layer's inputs, outputs, taps and dilation as uint16, then its biases and weights as float16."""
        with open(path, "wb") as file:
            for weight, bias, dilation in self.layers():
                taps, inputs, outputs = weight.shape
                file.write(struct.pack("<4H", inputs, outputs, taps, dilation))
                file.write(torch.cat([bias, weight.flatten()]).numpy().astype("<f2").tobytes())

    @classmethod
    def load(cls, path: Path) -> "Model":
        """Reads what export wrote. The outputs that were left out of it are noise."""
        model, data = cls().eval(), memoryview(path.read_bytes())
        model.scale, model.centre = torch.ones(FEATURES), torch.zeros(FEATURES)
        for layer in (model.front, model.narrow, *model.blocks, model.head):
            assert isinstance(layer, nn.Conv1d) and layer.bias is not None
            inputs, outputs, taps, _ = struct.unpack("<4H", data[:8])
            count = outputs * (1 + taps * inputs)
            values = torch.from_numpy(np.frombuffer(data, "<f2", count, 8).astype(np.float32))
            layer.bias.data[:outputs] = values[:outputs]
            layer.weight.data[:outputs] = values[outputs:].view(taps, inputs, outputs).permute(2, 1, 0)
            data = data[8 + 2 * count:]
        return model
