"""Lays grids over a take as the tracker might, errors included, and labels their cells."""

from enum import IntEnum

import numpy as np
from scipy import signal

from ..compose.chance import Chance
from ..frontend import STEP_RATE
from ..recordings import Times
from ..takes import Take
from ..targets import FASTEST_BPM, SLOWEST_BPM, UNKNOWN

# The true tempo over the grid's, for each class of Label.LEVEL, and how often each is drawn.
LEVEL_FACTORS = (1, 2, 0.5)
LEVEL_SHARES = (0.62, 0.23, 0.15)

_UNRELATED_FACTORS = (2 / 3, 3 / 4, 4 / 3, 3 / 2, 4 / 5, 5 / 4)
_ON_GRID_SECONDS = 0.04
_ON_GRID_TEMPO = 0.04


class Label(IntEnum):
    """Each is UNKNOWN where there is nothing to learn."""

    OFF_GRID = 0  # 1 if the cell is no half-beat of the music at any of the levels
    LEVEL = 1
    HALF = 2  # 1 on the off-beat
    BAR = 3  # the cell's place: 0 to 7 in a bar of four, 8 to 13 in a bar of three
    PHRASE = 4  # 0 to 63


def lay(take: Take, chance: Chance, faithful: bool = False) -> Times:
    """Returns the edges of the cells. The grid follows one side of a cut, and runs on some way into the other."""
    beats, first, last = take.beats, 0.0, take.steps / STEP_RATE
    for cut in take.cuts:
        if chance.odds(0.5):
            beats, last = beats[beats < cut], cut + chance.uniform(3, 15)
        else:
            beats, first = beats[beats >= cut - 0.001], cut - chance.uniform(0, 14)
    if take.number == 0 and take.counts.max() > 0 and not len(take.cuts):
        first = chance.uniform(3, 30)  # or the model would count from the top of the track
    elif first == 0:
        first = chance.uniform(0, 0.15 * last)

    period = float(np.median(np.diff(beats)))
    factor, shift = (1, 0.0) if faithful else _level_and_shift(period, chance)
    reach = int(last / period) + 2
    ends = np.diff(beats[:9]).mean(), np.diff(beats[-9:]).mean()
    extended = np.concatenate([[beats[0] - reach * ends[0]], beats, [beats[-1] + reach * ends[1]]])
    numbers = np.concatenate([[-reach], np.arange(len(beats)), [len(beats) - 1 + reach]])
    edges = np.interp(np.arange(-reach + shift, numbers[-1], factor / 2), numbers, extended)

    wander = signal.lfilter([0.3], [1, -0.95], chance.noise(len(edges))) * chance.log_uniform(0.001, 0.012)
    edges = edges + wander + chance.gauss(0, 0.005)
    if not faithful and chance.odds(0.3):  # a grid that is traced backwards, at a tempo that is not quite right
        edges += np.minimum(edges - first - chance.uniform(4, 16), 0) * chance.gauss(0, 0.004)
    edges = edges[(edges > max(first, 0.06)) & (edges < min(last, take.steps / STEP_RATE - 0.06))]
    return np.asarray(edges[np.diff(edges, prepend=-1) > 3 / STEP_RATE])


def _level_and_shift(period: float, chance: Chance) -> tuple[float, float]:
    while True:
        if chance.odds(0.12):
            factor = chance.choice((1, 1, chance.uniform(0.8, 1.25), *_UNRELATED_FACTORS))
            shift = chance.choice((0.25, chance.uniform(0.15, 0.35))) if factor == 1 else chance.randrange(12) / 4
        else:
            factor, shift = chance.choices(LEVEL_FACTORS, LEVEL_SHARES)[0], 0
        if factor == 1 or SLOWEST_BPM < 60 / period / factor < FASTEST_BPM:
            return factor, shift


def label(take: Take, edges: Times) -> np.ndarray:
    """Returns a row of labels for each cell."""
    labels = np.full((len(edges) - 1, len(Label)), UNKNOWN)
    starts, lengths = edges[:-1], np.diff(edges)
    for side in np.split(np.arange(len(take.beats)), np.searchsorted(take.beats, take.cuts - 0.001)):
        beats = take.beats[side]
        inside = (starts > beats[0] - _ON_GRID_SECONDS) & (starts < beats[-1])
        position = np.interp(starts, beats, np.arange(len(beats)))
        periods = np.diff(beats)[np.minimum(position.astype(int), len(beats) - 2)]
        labels[inside, Label.OFF_GRID] = 1
        for level, factor in enumerate(LEVEL_FACTORS):
            cell = np.round(position * 2 / factor).astype(np.int64)
            fits = inside & (np.abs(position - cell * factor / 2) * periods < _ON_GRID_SECONDS)
            fits &= _agree(lengths, periods * factor / 2)
            labels[fits, Label.OFF_GRID], labels[fits, Label.LEVEL] = 0, level
            beat = side[np.minimum((cell * factor / 2).astype(np.int64), len(side) - 1)]
            labels[fits, Label.HALF:] = _places(cell, take.places[beat], take.counts[beat], factor)[fits]
    return labels


def _agree(lengths: Times, wanted: Times) -> np.ndarray:
    """Compares over some cells, since single ones are as uneven as the players."""
    window = np.ones(min(9, len(lengths)))
    return np.asarray(np.abs(np.convolve(lengths, window, "same") / np.convolve(wanted, window, "same") - 1)
                      < _ON_GRID_TEMPO)


def _places(cell: np.ndarray, places: np.ndarray, counts: np.ndarray, factor: float) -> np.ndarray:
    """At another level, bars are counted as a listener at that level would count them."""
    if factor == 1:
        half = cell % 2
        return np.stack([half, np.where(places < 0, UNKNOWN, 2 * places + half),
                         np.where(counts < 0, UNKNOWN, 2 * counts + half)], 1)
    in_four, unknown = (places >= 0) & (places < 4), np.full(len(cell), UNKNOWN)
    if factor == 2:
        return np.stack([np.where(in_four, places % 2, UNKNOWN), np.where(counts < 0, UNKNOWN, counts % 8), unknown], 1)
    return np.stack([cell % 2, np.where(in_four, places % 2 * 4 + cell % 4, UNKNOWN), unknown], 1)
