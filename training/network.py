"""The layers that both models are made of, and the file that carries their weights to the Go code."""

import struct
from pathlib import Path

import numpy as np
import torch
from torch import Tensor, nn

from .convolution import convolve

KERNEL = 3


def _by_tap(weight: Tensor) -> Tensor:
    return weight.permute(2, 1, 0)


def _bias(layer: nn.Module) -> Tensor:
    assert isinstance(layer.bias, Tensor)
    return layer.bias


class Network(nn.Module):
    """Two layers that narrow the input, then residual causal convolutions. Tensors are [sequence, step, channel].
    The inputs' centres and scales are folded into the first layer's weights, where they cost nothing."""

    def __init__(self, centre: Tensor, scale: Tensor, channels: int, dilations: tuple[int, ...], outputs: int,
                 dropout: float) -> None:
        super().__init__()
        self.centre, self.scale, self.dilations, self.dropout = centre, scale, dilations, dropout
        self.front = nn.Conv1d(len(scale), 2 * channels, 1)
        self.narrow = nn.Conv1d(2 * channels, channels, 1)
        self.blocks = nn.ModuleList(nn.Conv1d(channels, channels, KERNEL) for _ in dilations)
        self.head = nn.Conv1d(channels, outputs, 1)
        with torch.no_grad():
            self.head.weight *= 0.1

    def _front(self) -> tuple[Tensor, Tensor]:
        weight = self.front.weight * self.scale[:, None]
        return weight, _bias(self.front) - weight[:, :, 0] @ self.centre

    def forward(self, features: Tensor, dropout_seed: int | None = None) -> Tensor:
        return torch.stack(self.on_each(list(features), dropout_seed))

    def on_each(self, sequences: list[Tensor], dropout_seed: int | None = None) -> list[Tensor]:
        """Takes sequences of any lengths, each [step, channel]."""
        generator = None if dropout_seed is None else torch.Generator().manual_seed(dropout_seed)
        lengths, (front, bias) = [len(sequence) for sequence in sequences], self._front()
        x = convolve(torch.cat(sequences), lengths, _by_tap(front), bias)
        x = convolve(x, lengths, _by_tap(self.narrow.weight), _bias(self.narrow), rectified=True)
        for block, dilation in zip(self.blocks, self.dilations):
            weight: Tensor = block.weight
            if generator:  # dropping weights is as good a noise as dropping activations, at a hundredth of the cost
                weight = weight * (torch.rand(weight.shape, generator=generator) >= self.dropout) / (1 - self.dropout)
            x = convolve(x, lengths, _by_tap(weight), _bias(block), dilation, rectified=True, residual=True)
        return list(convolve(x, lengths, _by_tap(self.head.weight), _bias(self.head), rectified=True).split(lengths))

    def export(self, path: Path) -> None:
        """Writes each layer's inputs, outputs, taps and dilation as uint16, then its biases and weights as float16."""
        layers = [(*self._front(), 0), (self.narrow.weight, _bias(self.narrow), 0)]
        layers += [(block.weight, _bias(block), dilation) for block, dilation in zip(self.blocks, self.dilations)]
        layers += [(self.head.weight, _bias(self.head), 0)]
        partial = path.with_suffix(".partial")
        with open(partial, "wb") as file:
            for weight, bias, dilation in layers:
                outputs, inputs, taps = weight.shape
                file.write(struct.pack("<4H", inputs, outputs, taps, dilation))
                file.write(torch.cat([bias, _by_tap(weight).flatten()]).detach().numpy().astype("<f2").tobytes())
        partial.replace(path)

    def load(self, path: Path) -> "Network":
        """Takes the weights that export wrote."""
        data = memoryview(path.read_bytes())
        for layer in (self.front, self.narrow, *self.blocks, self.head):
            assert isinstance(layer, nn.Conv1d)
            inputs, outputs, taps, _ = struct.unpack("<4H", data[:8])
            count = outputs * (1 + taps * inputs)
            values = torch.from_numpy(np.frombuffer(data, "<f2", count, 8).astype(np.float32))
            _bias(layer).data[:] = values[:outputs]
            layer.weight.data[:] = values[outputs:].view(taps, inputs, outputs).permute(2, 1, 0)
            data = data[8 + 2 * count:]
        _bias(self.front).data += self.front.weight.data[:, :, 0] @ self.centre
        self.front.weight.data /= self.scale[:, None]
        return self.eval()
