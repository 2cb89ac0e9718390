import pytest
import torch
from torch.nn import functional

from training.convolution import convolve


@pytest.mark.parametrize("steps, inputs, outputs, taps, dilation, rectified, residual", [
    (203, 64, 64, 3, 9, True, True),
    (50, 32, 32, 3, 40, True, True),  # the oldest tap reaches past the start
    (29, 64, 144, 1, 0, True, False),  # wide tiles, and a narrow one
    (17, 48, 16, 1, 0, False, False),
])
def test_values_and_gradients_equal_pytorchs(steps, inputs, outputs, taps, dilation, rectified, residual):
    torch.manual_seed(1)
    lengths = [steps, steps // 2]
    shapes = (sum(lengths), inputs), (taps, inputs, outputs), (outputs,)
    x, weights, biases = given = [torch.randn(shape, requires_grad=True) for shape in shapes]
    heard = [functional.pad(part.T, ((taps - 1) * dilation, 0))
             for part in (x.relu() if rectified else x).split(lengths)]
    want = torch.cat([functional.conv1d(part, weights.permute(2, 1, 0), biases, dilation=max(dilation, 1)).T
                      for part in heard])
    want = want + x if residual else want
    got = convolve(x, lengths, weights, biases, dilation, rectified, residual)

    slope = torch.randn(want.shape)
    assert torch.allclose(got, want, atol=1e-3)
    for ours, theirs in zip(torch.autograd.grad(got, given, slope), torch.autograd.grad(want, given, slope)):
        assert torch.allclose(ours, theirs, atol=1e-3)
