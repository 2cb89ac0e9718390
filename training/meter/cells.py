"""Describes each cell, or half-beat, of a grid to the meter model. tracker/internal/meter is its twin."""

import numpy as np
from scipy import signal, special

from .. import model
from ..frontend import BANDS, FEATURES, FLUX_DELAY_SECONDS, STEP_RATE, Floats
from ..recordings import Times
from ..targets import FASTEST_BPM, SLOWEST_BPM, halves

# What is kept of each step.
LEVELS, RISES, CHROMA = slice(0, 16), slice(16, 24), slice(24, 48)
QUIET, MUSIC, PULSE, PLACES, BEAT, PHASE = 48, 49, 50, slice(51, 58), 58, slice(59, 61)
TEMPI, FLUX = slice(61, 75), slice(75, 77)
OPINION = slice(MUSIC, TEMPI.stop)  # the frame model's part

CELL_FEATURES = 222
_LAGS = (2, 4, 6, 8, 12, 16, 32, 64)
_MATCHED_CELLS = 32
_REPEAT_CELLS, _REPEAT_MEMORY, _FURTHEST = 128, 3, 0.6
_TEMPO_FACTORS = np.array([1, 2, 1 / 2, 3 / 2, 2 / 3])
_LEVEL_MEMORY = 32  # cells
_CHROMA_MEMORIES = (3, 8, 32, 128)
_FLUX_BINS = 12
_FAINT = 1e-2  # added to a chroma's power, so that two silences are alike


def summarise(features: Floats, outputs: Floats) -> Floats:
    """Takes each step's features with its chroma, and the frame model's outputs for it."""
    rises = features[:, BANDS:2 * BANDS]
    return np.concatenate([
        features[:, :BANDS].reshape(-1, 16, 4).mean(2), rises.reshape(-1, 8, 8).mean(2), features[:, FEATURES:],
        features[:, [FEATURES - 2]], special.expit(outputs[:, [model.MUSIC, model.PULSE]] / 2),
        special.softmax(outputs[:, model.PLACES], 1), special.expit(outputs[:, [model.BEAT]]),
        outputs[:, model.PHASE], special.softmax(outputs[:, model.TEMPO], 1),
        features[:, [FEATURES - 1]], rises.mean(1, keepdims=True)], 1)


def describe(steps: Floats, edges: Times) -> Floats:
    """Returns a row for each cell. The edges are in seconds, and the first step ends at 1/STEP_RATE."""
    bounds = np.ceil(halves(edges) * STEP_RATE).astype(np.int64) - 1
    sums = np.add.reduceat(steps[:bounds[-1]], bounds[:-1]).reshape(len(edges) - 1, 2, -1)
    means = sums.sum(1) / np.diff(bounds[::2])[:, None].astype(np.float32)

    levels, rhythm = means[:, LEVELS], np.sqrt(sums[:, :, RISES])
    registers = levels.reshape(-1, 4, 4).mean(2)
    chroma = means[:, CHROMA].reshape(-1, 2, 12)
    columns = [0.6 * (levels - 2), 2 * (levels - _running_mean(levels, _LEVEL_MEMORY)), 2 * rhythm.reshape(-1, 16) - 1,
               _flux_profile(steps[:, FLUX].ravel(), edges)]
    for lag in _LAGS:
        change = 3 * (registers - _earlier(registers, lag))
        new_rhythm = np.abs(rhythm - _earlier(rhythm, lag)).reshape(-1, 2, 2, 4).mean((1, 3))
        columns += [np.maximum(change, 0), np.maximum(-change, 0), 4 * new_rhythm]
    columns += [_distance(chroma, _earlier(chroma, lag)) for lag in (1, *_LAGS)]
    columns += [_distance(chroma, _running_mean(chroma, memory)) for memory in _CHROMA_MEMORIES]
    columns += [np.sqrt(chroma.sum(2)) - 1, 2 * means[:, QUIET:PLACES.stop], sums[:, :, BEAT]]
    columns += [sums[:, :, PHASE].reshape(-1, 4) * (3 / np.diff(bounds[::2])[:, None]),
                _related_tempi(means[:, TEMPI], np.diff(edges)), 6 * _best_matches(rhythm.reshape(-1, 16)) - 1,
                6 * _best_matches(levels) - 1]
    notes = 1.5 * chroma / np.sqrt((chroma * chroma).sum(2, keepdims=True) + _FAINT)
    columns += [6 * _repeats(values) - 1.5
                for values in (np.concatenate([levels, rhythm.reshape(-1, 16)], 1), notes.reshape(-1, 24))]
    return np.concatenate(columns, 1, dtype=np.float32)


def _related_tempi(classes: Floats, lengths: Times) -> Floats:
    """Returns the frame model's belief in the grid's tempo, and in those in simple ratios to it."""
    count = classes.shape[1]
    at = np.log(30 / lengths[:, None] * _TEMPO_FACTORS / SLOWEST_BPM) / np.log(FASTEST_BPM / SLOWEST_BPM) * count - 0.5
    nearness = np.maximum(1 - np.abs(at[..., None] - np.arange(count)), 0)
    return np.asarray(3 * np.sqrt((nearness * classes[:, None]).sum(2)))


def _best_matches(values: Floats) -> Floats:
    """Returns the distance to the nearest of the earlier cells at each place in a bar of four. After a jump
    within a track, that is nearest at another place than the cell's own."""
    padded = np.pad(values, ((_MATCHED_CELLS, 0), (0, 0)), constant_values=9)
    earlier = np.lib.stride_tricks.sliding_window_view(padded[:-1], _MATCHED_CELLS, 0)[..., ::-1]
    distances = np.abs(earlier - values[..., None]).mean(1)
    return np.asarray(np.minimum(distances.reshape(len(values), -1, 8).min(1), _FURTHEST))


def _repeats(values: Floats) -> Floats:
    """Returns how nearly the last few cells together repeat any run of the last sixteen bars, for each place in a bar
    of four. Music that comes back after a change of arrangement does so at its own place."""
    products, cell = values @ values.T, np.arange(len(values))[:, None]
    earlier, squares = cell - np.arange(1, _REPEAT_CELLS + 1), np.diagonal(products)
    at = np.maximum(earlier, 0)
    distances = np.sqrt(np.maximum(squares[cell] + squares[at] - 2 * products[cell, at], 0) / values.shape[1])
    nearness = np.maximum(_FURTHEST - distances, 0) * (earlier >= 0)
    lasting = signal.lfilter([1 / _REPEAT_MEMORY], [1, 1 / _REPEAT_MEMORY - 1], nearness, 0)
    return np.asarray(_FURTHEST - lasting.reshape(len(values), -1, 8).max(1))


def _earlier(values: Floats, lag: int) -> Floats:
    """A cell that has none so far before it is compared with itself."""
    return np.concatenate([values[:lag], values[:-lag]])[:len(values)]


def _running_mean(values: Floats, memory: int) -> Floats:
    """Returns the mean of the cells before each, which starts as the first cell."""
    share = 1 / memory
    return np.asarray(signal.lfilter([0, share], [1, share - 1], values, 0, values[:1])[0], np.float32)


def _distance(a: Floats, b: Floats) -> Floats:
    ab, aa, bb = ((x * y).sum(-1) + _FAINT for x, y in ((a, b), (a, a), (b, b)))
    return np.asarray(3 * (1 - ab / np.sqrt(aa * bb)))


def _flux_profile(flux: Floats, edges: Times) -> Floats:
    """Returns the mean flux around each twelfth of each cell, and the cell's length."""
    lengths = np.diff(edges)[:, None]
    times = edges[:-1, None] + lengths * (np.arange(_FLUX_BINS + 1) - 0.5) / _FLUX_BINS + FLUX_DELAY_SECONDS
    frames = times * 2 * STEP_RATE - 0.5  # frame n is centred on n + 1, and covers n to n + 1 of this axis
    integral = np.interp(frames, np.arange(len(flux) + 1), np.append(0, np.cumsum(flux, dtype=np.float64)))
    profile = 4 * np.sqrt(np.maximum(np.diff(integral) / np.diff(frames), 0)) - 1.5
    return np.concatenate([profile, 2 * np.log2(lengths / 0.22)], 1)
