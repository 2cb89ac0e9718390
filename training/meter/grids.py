"""Lays grids over a take as the tracker might, errors included, and labels their cells."""

from enum import IntEnum

import numpy as np
from scipy import signal

from .. import targets
from ..compose.chance import Chance
from ..frontend import STEP_RATE
from ..recordings import Times
from ..takes import Take
from ..targets import FASTEST_BPM, SLOWEST_BPM, UNKNOWN

# The true tempo over the grid's, for each class of Label.LEVEL, and how often each is drawn.
LEVEL_FACTORS = (1, 2, 0.5)
LEVEL_SHARES = (0.62, 0.23, 0.15)

_UNRELATED_FACTORS = (2 / 3, 3 / 4, 4 / 3, 3 / 2, 4 / 5, 5 / 4)
_ON_GRID_TEMPO = 0.04
# A cell is on the grid within the first of these, and off it beyond the second: in seconds, and in cells.
_NEAR, _FAR = (0.045, 0.2), (0.065, 0.3)
_SLOWEST_GRID_BPM = 30  # where the user's range allows it
_ENDED_AFTER = 1.5  # seconds after the last beat was due
_LONGEST_PAUSE = 8  # seconds through which the tracker keeps a grid


class Label(IntEnum):
    """Each is UNKNOWN where there is nothing to learn."""

    LEVEL = 0
    OFF_GRID = 1  # 1 if the cell is no half-beat of the music at any of the levels
    HALF = 2  # 1 on the off-beat
    BAR = 3  # the cell's place: 0 to 7 in a bar of four and 8 to 13 in a bar of three, or from 0 in a given bar
    GROUP = 4  # 0 to 31
    PHRASE = 5  # 0 to 63


def sides(take: Take) -> list[np.ndarray]:
    """Returns the indices of the beats between each two cuts."""
    return np.split(np.arange(len(take.beats)), np.searchsorted(take.beats, _cuts(take)[:, 1] - 0.005))


def _cuts(take: Take) -> Times:
    return take.cuts.reshape(-1, 2)


def _continued(halves: Times, later: Times) -> Times | None:
    """Joins two runs of half-beats if they lie on one grid."""
    length, gap = np.diff(halves[-17:]).mean(), later[0] - halves[-1]
    cells = max(round(gap / length), 1)
    if abs(gap - cells * length) > _NEAR[0] or abs(np.diff(later[:17]).mean() / length - 1) > 0.015:
        return None
    return np.concatenate([halves, np.linspace(halves[-1], later[0], cells + 1)[1:-1], later])


def lay(take: Take, chance: Chance) -> Times:
    """Returns the edges of the cells. The grid follows one side of the cuts, and any later ones that it still fits.
    It is traced some way back into the side before, and runs on some way into the next."""
    runs, cuts = [targets.halves(take.beats[side]) for side in sides(take)], _cuts(take)
    side = 0 if chance.odds(0.3) else chance.randrange(len(runs))
    halves, last = runs[side], take.steps / STEP_RATE
    if side:
        first = cuts[side - 1, 1] - chance.uniform(0, 11)
    elif take.number == 0 and take.set in ("produced", "dance", "modules", "sung"):
        first = chance.uniform(3, 0.3 * last)  # or the model would count from the top of the track
    else:
        first = chance.uniform(0, 0.1 * last)
    for (end, start), later in zip(cuts[side:], runs[side + 1:]):
        if start - end > _LONGEST_PAUSE or (continued := _continued(halves, later)) is None:
            last = min(last, start + chance.uniform(3, 12))
            break
        halves = continued

    length = float(np.median(np.diff(halves)))
    factor, shift = _level_and_shift(2 * length, chance)
    reach = 2 * int(last / length / 2) + 4
    ends = np.diff(halves[:17]).mean(), np.diff(halves[-17:]).mean()
    extended = np.concatenate([[halves[0] - reach * ends[0]], halves, [halves[-1] + reach * ends[1]]])
    numbers = np.concatenate([[-reach], np.arange(len(halves)), [len(halves) - 1 + reach]])
    edges = np.interp(np.arange(-reach + 2 * shift, numbers[-1], factor), numbers, extended)

    most_wander = 0.022 if take.set in ("genres", "mixed", "played") else 0.012
    wander = signal.lfilter([0.3], [1, -0.95], chance.noise(len(edges))) * chance.log_uniform(0.001, most_wander)
    edges = edges + wander + chance.gauss(0, 0.005)
    if chance.odds(0.35):  # a grid that is traced backwards, at a tempo that is not quite right
        edges += np.minimum(edges - first - chance.uniform(4, 12), 0) * chance.gauss(0, 0.006)
    edges = edges[(edges > max(first, 0.06)) & (edges < min(last, take.steps / STEP_RATE - 0.06))]
    return np.asarray(edges[np.diff(edges, prepend=-1) > 3 / STEP_RATE])


def _level_and_shift(period: float, chance: Chance) -> tuple[float, float]:
    while True:
        if chance.odds(0.14):
            factor = chance.choice((1, 1, 2, chance.uniform(0.8, 1.25), *_UNRELATED_FACTORS))
            shifts: dict[float, float] = {1: chance.choice((0.25, chance.uniform(0.15, 0.35))), 2: 0.5}
            shift = shifts.get(factor, chance.randrange(12) / 4)
        else:
            factor, shift = chance.choices(LEVEL_FACTORS, LEVEL_SHARES)[0], 0
        slowest = _SLOWEST_GRID_BPM if chance.odds(0.2) else SLOWEST_BPM
        if factor == 1 or slowest < 60 / period / factor < FASTEST_BPM:
            return factor, shift


def label(take: Take, edges: Times, beats_per_bar: int = 0) -> np.ndarray:
    """Returns a row of labels for each cell."""
    labels = np.full((len(edges) - 1, len(Label)), UNKNOWN)
    starts, lengths = edges[:-1], np.diff(edges)
    near, far = (np.minimum(seconds, cells * lengths) for seconds, cells in (_NEAR, _FAR))
    for end, start in _cuts(take):
        labels[(starts > end) & (starts < start), Label.OFF_GRID] = 1
    labels[starts > 2 * take.beats[-1] - take.beats[-2] + _ENDED_AFTER, Label.OFF_GRID] = 1
    for side in sides(take):
        beats = take.beats[side]
        inside = (starts > beats[0] - near) & (starts < beats[-1] + near)
        position = np.interp(starts, beats, np.arange(len(beats)))
        periods = np.diff(beats)[np.minimum(position.astype(int), len(beats) - 2)]
        labels[inside, Label.OFF_GRID] = 1
        for level, factor in enumerate(LEVEL_FACTORS):
            cell = np.round(position * 2 / factor).astype(np.int64)
            error = np.where(inside & _agree(lengths, periods * factor / 2),
                             np.abs(position - cell * factor / 2) * periods, np.inf)
            fits = error < near
            labels[error < far, Label.OFF_GRID] = UNKNOWN
            labels[fits, Label.OFF_GRID], labels[fits, Label.LEVEL] = 0, level
            beat = side[np.minimum((cell * factor / 2).astype(np.int64), len(side) - 1)]
            labels[fits, Label.HALF:] = _places(cell, take, beat, factor, beats_per_bar)[fits]
    return labels


def _agree(lengths: Times, wanted: Times) -> np.ndarray:
    """Compares over some cells, since single ones are as uneven as the players."""
    window = np.ones(min(9, len(lengths)))
    return np.asarray(np.abs(np.convolve(lengths, window, "same") / np.convolve(wanted, window, "same") - 1)
                      < _ON_GRID_TEMPO)


def _places(cell: np.ndarray, take: Take, beat: np.ndarray, factor: float, beats_per_bar: int) -> np.ndarray:
    """At another level, bars of four are counted as a listener at that level would count them."""
    places, meters, counts = take.places[beat] - 1, take.meters[beat], take.counts[beat]
    half, bar, phrase = cell % 2, np.full(len(cell), UNKNOWN), np.full(len(cell), UNKNOWN)
    if factor == 2:
        half = np.where(meters == 4, places % 2, UNKNOWN)
    if beats_per_bar:
        if factor == 1:
            bar = np.where((meters > 0) & (meters % beats_per_bar == 0), places % beats_per_bar * 2 + half, UNKNOWN)
    elif factor == 1:
        bar = np.select([meters == 4, meters == 3], [2 * places + half, 8 + 2 * places + half], UNKNOWN)
        phrase = np.where((counts >= 0) & (meters == 4), 2 * counts + half, UNKNOWN)
    elif factor == 2:
        bar = np.where((counts >= 0) & (meters == 4), counts % 8, UNKNOWN)
    else:
        bar = np.where(meters == 4, places % 2 * 4 + cell % 4, UNKNOWN)
    return np.stack([half, bar, np.where(phrase < 0, UNKNOWN, phrase % 32), phrase], 1)
