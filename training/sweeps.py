"""Risers and sweeps: sound that pulses at a gliding rate, and is no beat."""

from dataclasses import replace

import numpy as np
from scipy import signal

from .compose import audio
from .compose.chance import Chance
from .frontend import Floats
from .recordings import Recording


def swept(take: Recording, chance: Chance) -> Recording:
    """Takes music at unit power. Lays a sweep over its breakdown, over a new one, or over the music itself."""
    sound, rests = take.sound.copy(), take.rests
    seconds = min(chance.uniform(5, 18), take.span[1] / 2)
    start = chance.uniform(0.25 * take.span[1], take.span[1] - seconds)
    if len(rests):
        start, seconds = rests[0, 0], rests[0, 1] - rests[0, 0]
    part = sound[max(round(start * take.rate), 0):max(round((start + seconds) * take.rate), 0)]
    if len(part) < 2 * take.rate:
        return take
    if not len(rests) and chance.odds(0.7):
        part[:] = _frozen(part, chance) * chance.log_uniform(0.03, 0.7)
        rests = np.array([[start + 0.3, start + seconds]])
    part += _pulses(len(part), take.rate, chance) * chance.log_uniform(0.15, 1.3)
    return replace(take, sound=sound, rests=rests)


def _frozen(sound: Floats, chance: Chance) -> Floats:
    """Returns a steady pad with the sound's notes."""
    grain = sound[:audio.RATE] * np.hanning(audio.RATE).astype(np.float32)
    pad = signal.oaconvolve(chance.noise(len(sound) + len(grain) - 1), grain, "valid")
    return audio.loudness_normalised(audio.highpass(pad, chance.log_uniform(80, 500)))


def _pulses(length: int, rate: int, chance: Chance) -> Floats:
    slow = chance.log_uniform(0.7, 4)
    ends = slow, slow * chance.log_uniform(2.5, 10)
    exponential, linear = np.geomspace(*ends, length), np.linspace(*ends, length)
    hertz = chance.choice((exponential, exponential, linear))[::chance.choice((1, -1))]
    phase = np.cumsum(hertz) / rate % 1
    envelope = (1 - phase if chance.odds(0.7) else np.sin(np.pi * phase)) ** chance.log_uniform(1, 10)
    if chance.odds(0.6):
        low = chance.log_uniform(100, 2000)
        carrier = audio.bandpass(chance.noise(length), low, low * chance.log_uniform(2, 30))
    else:
        pitch = np.geomspace(chance.log_uniform(80, 1500), chance.log_uniform(80, 1500), length)
        carrier = audio.lowpass(np.cumsum(pitch) / rate % 1 - 0.5, chance.log_uniform(800, 8000))
    return audio.loudness_normalised(np.asarray(carrier * envelope, np.float32))
