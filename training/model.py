"""The frame model. tracker/internal/salience is its twin."""

import torch

from .frontend import BANDS, FEATURES
from .network import Network

_CHANNELS = 64
_DILATIONS = (1, 2, 4, 8, 16, 32, 64, 3, 9, 27, 54, 6)

# The outputs. Those before BEAT steer the resonance map.
BEAT, MUSIC, PULSE = 115, 116, 117
PLACES = slice(118, 125)
# Naming the phase and the tempo outright speeds up learning. The tracker has no use for these.
PHASE = slice(128, 130)
TEMPO = slice(130, 144)
_OUTPUTS = 144

_USUAL_LEVEL = 2.0


def frame_model(dropout: float = 0) -> Network:
    centre = torch.cat([torch.full((BANDS,), _USUAL_LEVEL), torch.full((FEATURES - BANDS,), 0.2)])
    scale = torch.cat([torch.full((BANDS,), 0.6), torch.full((FEATURES - BANDS,), 2.5)])
    return Network(centre, scale, _CHANNELS, _DILATIONS, _OUTPUTS, dropout)
