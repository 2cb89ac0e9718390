"""The frame model. tracker/internal/salience is its twin."""

import numpy as np
import torch
from scipy import signal

from .frontend import BANDS, FEATURES, Floats
from .network import Network

_CHANNELS = 64
_DILATIONS = (1, 2, 4, 8, 16, 32, 64, 3, 9, 27, 54, 6)

# The outputs. Those before BEAT steer the resonance map.
BEAT, MUSIC, PULSE = 115, 116, 117
PLACES = slice(118, 125)
PHASE = slice(128, 130)  # its cosine and sine
TEMPO = slice(130, 144)  # classes that are evenly spaced over the map's tempi
OUTPUTS = 144

_USUAL_LEVEL, _USUAL_RISE = 2.0, 0.18
_MEAN_RATE = 0.02


def equalised(features: Floats) -> Floats:
    """Returns the model's input: each band's level and rise against their means over the last second."""
    def running_mean(values: Floats) -> Floats:
        coefficients = np.array([[_MEAN_RATE, 0], [1, _MEAN_RATE - 1]], np.float32)
        return np.asarray(signal.lfilter(*coefficients, values, 0))

    inputs = features[:, :FEATURES].copy()
    levels, rises = inputs[:, :BANDS] - _USUAL_LEVEL, inputs[:, BANDS:2 * BANDS]
    inputs[:, :BANDS] = _USUAL_LEVEL + 1.6 * (levels - 0.8 * running_mean(levels))
    rises *= 2 * _USUAL_RISE / (2 * _USUAL_RISE + running_mean(rises - _USUAL_RISE))
    return inputs


def frame_model(dropout: float = 0) -> Network:
    centre = torch.cat([torch.full((BANDS,), _USUAL_LEVEL), torch.full((FEATURES - BANDS,), 0.2)])
    scale = torch.cat([torch.full((BANDS,), 0.6), torch.full((FEATURES - BANDS,), 2.5)])
    return Network(centre, scale, _CHANNELS, _DILATIONS, OUTPUTS, dropout)
