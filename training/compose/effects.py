"""Studio effects."""

import numpy as np
from scipy import signal

from . import audio
from .audio import ENVELOPE_BLOCK, RATE, Audio
from .chance import Chance
from .score import Note


def amplifier(sound: Audio, chance: Chance) -> Audio:
    """An overdriven guitar amplifier and its cabinet."""
    driven = audio.saturated(audio.loudness_normalised(audio.highpass(sound, 200, 1)), chance.log_uniform(2, 20))
    return audio.lowpass(driven, chance.uniform(2800, 5500), 3)


def echo(sound: Audio, period: float, chance: Chance) -> Audio:
    gap, feedback = audio.samples(period * chance.choice((0.5, 0.75, 0.75, 1))), chance.uniform(0.15, 0.45)
    echoed = sound.copy()
    for repeat in range(1, 4):
        audio.add_at(echoed, sound, repeat * gap, feedback ** repeat)
    return echoed


def filter_sweep(sound: Audio, chance: Chance) -> Audio:
    """Opens and closes a low-pass filter over many bars."""
    dark = audio.lowpass(sound, chance.log_uniform(250, 1200))
    phase = audio.ramp(len(sound)) * chance.uniform(0.15, 0.5) + chance.uniform(0, 6)
    return dark + (sound - dark) * (0.5 + 0.5 * np.sin(phase)) ** 2


def pumping(kicks: list[Note], period: float, length: int, chance: Chance) -> Audio:
    """Returns the gain of a compressor that is keyed by the kick drum."""
    recovery = audio.samples(period * chance.uniform(0.35, 0.85))
    dip = audio.faded(1 - np.linspace(0, 1, recovery, dtype=np.float32) ** 2, 0.004, 0.004)
    ducked = audio.silence(length)
    for kick in kicks:
        audio.add_at(ducked, dip, audio.samples(kick.start))
    return 1 - chance.uniform(0.4, 0.95) * np.minimum(ducked, 1)


def reverberation(sound: Audio, chance: Chance) -> Audio:
    """Returns the wet sound alone, at about the level of the dry one."""
    seconds = chance.log_uniform(0.4, 2.2)
    length = audio.samples(0.7 * seconds)
    tail = audio.bandpass(chance.noise(length), 200, chance.log_uniform(2500, 9000)) * audio.decay(length, seconds / 7)
    tail[:audio.samples(chance.uniform(0.008, 0.035))] = 0
    return np.asarray(signal.oaconvolve(sound, tail / np.linalg.norm(tail))[:len(sound)], np.float32)


def compressor(sound: Audio, chance: Chance) -> Audio:
    """Compresses a mix of about unit RMS."""
    keep = np.exp(-ENVELOPE_BLOCK / RATE / chance.log_uniform(0.02, 0.25))
    power = signal.lfilter([1 - keep], [1, -keep], audio.block_power(sound), zi=[keep])[0]
    threshold, slope = chance.uniform(0.15, 1), chance.uniform(0.2, 0.8)
    return sound * audio.stretched(np.maximum(power / threshold, 1) ** (-slope / 2), len(sound))
