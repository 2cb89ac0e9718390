"""Bare clicks: a metronome's, which are a beat, and uneven ones, which are not."""

import math

import numpy as np

from . import audio
from .audio import CLIP_LENGTH, CLIP_SECONDS, Audio
from .chance import Chance

_SLOW_BPM = 56


def _sounds(chance: Chance) -> tuple[Audio, Audio]:
    """Returns a click and its accented form."""
    length = audio.samples(0.15)
    time, pitch, ring = audio.ramp(length), chance.log_uniform(55, 5000), chance.log_uniform(0.001, 0.03)
    envelope = chance.choice((audio.decay(length, ring), np.maximum(1 - time / (3 * ring), 0), time < 3 * ring))
    kind = chance.word("tone tone tone tone tone tone square noise noise impulse pulse pulse pulse")
    polarity = chance.choice((1, -1))

    def click(hertz: float) -> Audio:
        wave = np.sin(math.tau * hertz * time)
        if kind == "square":
            wave = np.sign(wave)
        elif kind == "noise":
            wave = audio.lowpass(chance.noise(length), min(4 * hertz + 1000, 10000))
        elif kind == "impulse":
            wave = np.arange(length) == 0
        elif kind == "pulse":  # as synthesisers send for sync
            wave = np.asarray(time < ring)
        return audio.peak_normalised(np.asarray(polarity * envelope * wave, np.float32))

    higher = chance.choice((1, 1.25, 1.5, 2, chance.uniform(1.2, 2.2))) if kind in ("tone", "square") else 1
    louder = 1 if higher > 1 and chance.odds(0.6) else chance.uniform(1.3, 2.5)
    return click(pitch), click(min(pitch * higher, 10000)) * louder


def metronome(chance: Chance) -> tuple[Audio, list[tuple[float, int]]]:
    """Returns a click track, and its beats with their places in the bar: 0 if it has no accents."""
    period = 60 / (chance.log_uniform(30, _SLOW_BPM) if chance.odds(0.22) else chance.log_uniform(_SLOW_BPM, 215))
    plain, accented = _sounds(chance)
    meter, first = chance.choice((0, 0, 4, 4, 4, 4, 3, 3, 3, 2, 5, 6, 7)), chance.randrange(84)
    divisions, between = chance.choice((1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 4)), chance.uniform(0.2, 0.6)
    if divisions > 1 and chance.odds(0.7):
        # Like pulses that are too fast for beats are heard in twos or fours, from any one of them.
        divisions, between, meter = chance.choice((2, 2, 4)), 1, 0
        period = 60 / chance.log_uniform(*((100, 170) if divisions == 2 else (85, 180)))
    elif period < 0.35 or 60 / period < _SLOW_BPM:
        divisions = 1
    track, beats = audio.silence(CLIP_LENGTH), []
    for number, time in enumerate(np.arange(chance.uniform(0, period), CLIP_SECONDS, period), first):
        place = number % meter + 1 if meter else 0
        audio.add_at(track, accented if place == 1 else plain, audio.samples(time))
        for division in range(1, divisions):
            audio.add_at(track, plain, audio.samples(time + period * division / divisions), between)
        beats.append((time, place))
    return audio.peak_normalised(track) / 2, beats


def uneven(chance: Chance) -> Audio:
    (plain, _), track = _sounds(chance), audio.silence(CLIP_LENGTH)
    shortest, spread, time = chance.uniform(0.1, 0.5), chance.uniform(2.2, 6), 0.0
    skew = chance.uniform(1, 2)  # toward the shorter gaps
    while (time := time + shortest * spread ** chance.random() ** skew) < CLIP_SECONDS:
        audio.add_at(track, plain, audio.samples(time))
    return track
