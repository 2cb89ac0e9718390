"""Cuts music in 4/4 into bars of other lengths, of which the recordings have none."""

from dataclasses import replace

import numpy as np

from .compose.chance import Chance
from .recordings import Recording

_LENGTHS = (2, 3, 3, 5, 5, 5, 5, 6, 6, 7, 7, 7, 7, 9, 10, 11)
_EARLY_SECONDS = 0.025  # a beat is cut before its attack
_FADE = np.linspace(0, 1, 400, dtype=np.float32)


def rebarred(recording: Recording, chance: Chance) -> Recording:
    """Leaves some beats out of every bar or group of bars, or repeats them."""
    length = chance.choice(_LENGTHS)
    span = 4 * max((length + 1) // 4, 1)
    changed = abs(length - span)
    at = span - changed if chance.odds(0.6) else chance.randint(1, span - changed)
    order = [*range(at), *range(at + changed, span)] if length < span else [*range(at + changed), *range(at, span)]
    inside = (recording.beats > _EARLY_SECONDS) & (recording.beats < recording.span[1] - 0.1)
    starts = np.flatnonzero(inside & (recording.places == 1) & (recording.meters == 4))
    if len(starts) < 8 or (np.diff(starts) != 4).any():
        return recording
    kept = (starts[:-span // 4:span // 4, None] + order).ravel()
    edges = np.round((recording.beats - _EARLY_SECONDS) * recording.rate).astype(np.int64)
    pieces = [recording.sound[edges[beat]:edges[beat + 1]] for beat in kept]
    for n in range(1, len(kept)):  # the click of a splice would mark the bar
        runs_on = recording.sound[edges[kept[n - 1] + 1]:][:len(_FADE)]
        pieces[n] = np.concatenate([runs_on + _FADE * (pieces[n][:len(_FADE)] - runs_on), pieces[n][len(_FADE):]])
    ends = np.cumsum([0, *map(len, pieces)]) / recording.rate
    return replace(recording, sound=np.concatenate(pieces), beats=ends[:-1] + _EARLY_SECONDS, span=(0, ends[-1]),
                   places=np.arange(len(kept)) % length + 1, meters=np.full(len(kept), length),
                   counts=np.full(len(kept), -1))
