"""Says, for each step of a take, what the model and the resonance map should have found."""

from dataclasses import replace
from enum import IntEnum

import numpy as np
from scipy import ndimage

from .frontend import STEP_RATE, Floats, flux
from .recordings import SEQUENCED_SETS, Recording, Source, Times

SLOWEST_BPM, FASTEST_BPM = 54, 220
TEMPI = 64
UNKNOWN = -1

_BEAT_HEARD_AFTER = 0.04  # seconds: where an onset has just been picked
_AFTER_CUT_SECONDS = 0.8  # nobody can know the new beat sooner
_DOUBTFUL_BPM = 190  # charts are often written at twice the tempo that is felt
_DRONES = ("fan", "traffic")  # a held chord sounds much the same, so they only teach "no pulse"


class Column(IntEnum):
    """Each is UNKNOWN where there is nothing to learn. The first three are read by resonance.c."""

    PHASE = 0  # 0 to 1
    ROW = 1  # the tempo, in rows of the resonance map
    TRUST = 2  # 0 to 1, that the metrical level is the usual one
    BEAT = 3  # 0 to 1
    PLACE = 4  # of the last beat: 0 to 3 in a bar of four, 4 to 6 in a bar of three
    MUSIC = 5
    PULSE = 6


def targets(take: Recording, source: Source, features: Floats) -> Floats:
    steps = len(features)
    table = np.full((steps, len(Column)), UNKNOWN, np.float32)
    time = np.arange(1, steps + 1) / STEP_RATE
    start, end = take.span
    playing = (time > start) & (time <= end)

    no_music = ~playing if source.is_music else np.ones(steps, bool)
    table[no_music, Column.PULSE] = table[no_music, Column.BEAT] = 0
    if source.path.name.split(".")[0] not in _DRONES:
        table[no_music, Column.MUSIC] = 0
    if len(take.beats) > 3:
        labelled = playing & _label_beats(table, _on_the_map(take), time, playing)
        doubtful = source.set in SEQUENCED_SETS and 60 / np.median(np.diff(take.beats)) > _DOUBTFUL_BPM
        table[labelled, Column.TRUST] = 0.25 if source.set in ("tapped", "doubtful") else 0.6 if doubtful else 1
        table[labelled, Column.MUSIC] = table[labelled, Column.PULSE] = 1
        if source.set in SEQUENCED_SETS:  # whole tracks have breakdowns that nobody marked
            table[labelled & ~_is_accented(take.beats, features, time), Column.PULSE] = UNKNOWN
    for end, start in take.cuts:
        last_beat = take.beats[take.beats < end].max(initial=0)
        table[(time > last_beat) & (time < start + _AFTER_CUT_SECONDS), :Column.MUSIC] = UNKNOWN
        table[(time > end) & (time < start), Column.MUSIC:] = UNKNOWN
    for rest_start, rest_end in take.rests:
        resting = playing & (time > rest_start) & (time <= rest_end)
        table[resting, Column.PULSE] = table[resting, Column.BEAT] = 0
        table[resting, Column.PLACE] = UNKNOWN
    return table


def _on_the_map(take: Recording) -> Recording:
    """The resonance map hears beats that are too slow for it at twice their tempo."""
    if 60 / np.median(np.diff(take.beats)) >= SLOWEST_BPM:
        return take
    unknown = np.zeros(2 * len(take.beats) - 1, np.int64)
    return replace(take, beats=halves(take.beats), places=unknown, meters=unknown)


def halves(beats: Times) -> Times:
    """Returns the beats and the times halfway between them."""
    return np.interp(np.arange(2 * len(beats) - 1) / 2, np.arange(len(beats)), beats)


def _is_accented(beats: Times, features: Floats, time: Times) -> np.ndarray:
    """Returns the steps around which the flux is plainly higher on the half-beats than on average."""
    times, values = flux(features)
    grid = halves(beats)
    on_grid = ndimage.uniform_filter1d(np.interp(grid, times, values), 12)
    usual = ndimage.uniform_filter1d(values, 6 * STEP_RATE)
    return np.asarray(np.interp(time, grid, on_grid) > 1.3 * np.interp(time, times, usual))


def _label_beats(table: Floats, take: Recording, time: Times, playing: np.ndarray) -> np.ndarray:
    """Fills in the columns that follow from the beats, and returns the steps that have them."""
    gaps = np.diff(take.beats)
    usual = ndimage.median_filter(gaps, 7, mode="mirror")
    regular = (gaps > 0.6 * usual) & (gaps < 1.6 * usual)
    periods = ndimage.convolve1d(np.where(regular, gaps, usual), np.array([1, 2, 3, 2, 1]) / 9, mode="mirror")

    count = np.interp(time, take.beats, np.arange(len(take.beats)))
    last = np.minimum(count.astype(int), len(gaps) - 1)
    phase = count - last
    row = np.log(60 / periods[last] / SLOWEST_BPM) / np.log(FASTEST_BPM / SLOWEST_BPM) * (TEMPI - 1)
    known: np.ndarray = playing & (time > take.beats[0]) & (time < take.beats[-1]) & regular[last]
    on_map = known & (row > -1) & (row < TEMPI)
    table[on_map, Column.PHASE] = phase[on_map]
    table[on_map, Column.ROW] = np.clip(row[on_map], 0, TEMPI - 1)

    heard = np.interp(time - _BEAT_HEARD_AFTER, take.beats, np.arange(len(take.beats)))
    seconds_off = np.abs(heard - np.round(heard)) * gaps[last]
    table[known, Column.BEAT] = np.clip((0.045 - seconds_off) / 0.025, 0, 1)[known]

    settled = known & (phase > 0.15) & (phase < 0.9)
    places = np.select([take.meters == 4, take.meters == 3], [take.places - 1, take.places + 3], UNKNOWN)
    table[settled, Column.PLACE] = places[last[settled]]
    return known
