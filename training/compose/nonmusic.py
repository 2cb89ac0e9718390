"""Sound with no beat in it: speech, crowds, noise, machines and clatter."""

import io
import math
import shutil
import subprocess
from collections.abc import Callable

import numpy as np
import soundfile

from . import audio, clicks, effects, mains, prose, wavetable
from .audio import CLIP_LENGTH, CLIP_SECONDS, RATE, Audio
from .chance import Chance
from .soundfont import MissingTool

_LANGUAGES = "en en en en-us en-us en-us en-gb-scotland en-029 de fr es it pt nl sv pl fi cs hu tr"
_VARIANTS = "m1 m2 m3 m4 m5 m6 m7 f1 f2 f3 f4 f5 klatt klatt2 klatt3 croak"


def _speech(chance: Chance) -> Audio:
    if shutil.which("espeak-ng") is None:
        raise MissingTool("espeak-ng was not found: install the package espeak-ng")
    voice = chance.word(_LANGUAGES) + (f"+{chance.word(_VARIANTS)}" if chance.odds(0.7) else "")
    speed, pitch, longest_pause = chance.randint(125, 215), chance.randint(25, 75), chance.log_uniform(0.05, 1.5)
    track, at = audio.silence(CLIP_LENGTH), -chance.randrange(RATE)
    while at < CLIP_LENGTH:
        text = " ".join(prose.sentence(chance) for _ in range(chance.randint(1, 4)))
        wav = subprocess.run(["espeak-ng", "--stdout", "-v", voice, "-s", str(speed + chance.randint(-12, 12)),
                              "-p", str(pitch), text], check=True, capture_output=True).stdout
        spoken, rate = soundfile.read(io.BytesIO(wav), dtype="float32")
        spoken = audio.resampled(spoken, rate / RATE)
        audio.add_at(track, spoken, at, chance.uniform(0.7, 1))
        at += len(spoken) + audio.samples(chance.uniform(0, longest_pause))
    return track


def _babble(chance: Chance) -> Audio:
    track = audio.silence(CLIP_LENGTH)
    for _ in range(chance.randint(2, 4)):
        talker = _speech(chance)
        for _ in range(chance.randint(1, 3)):
            shifted = np.roll(audio.resampled(talker, chance.uniform(0.85, 1)), chance.randrange(CLIP_LENGTH))
            audio.add_at(track, shifted, 0, chance.uniform(0.3, 1))
    return track


def _wander(chance: Chance, seconds: float, depth_db: float) -> Audio:
    """Returns a gain that moves at random, turning about every so many seconds."""
    turns = np.cumsum([0] + [chance.uniform(0.3, 1.7) * seconds for _ in range(int(4 * CLIP_SECONDS / seconds))])
    decibels = np.interp(audio.ramp(CLIP_LENGTH), turns, chance.noise(len(turns)) * depth_db)
    return np.asarray(10 ** (decibels / 20), np.float32)


def _noise(chance: Chance) -> Audio:
    spectrum = np.fft.rfft(chance.noise(CLIP_LENGTH))
    frequency = np.maximum(np.fft.rfftfreq(CLIP_LENGTH, 1 / RATE), 30)
    coloured = np.fft.irfft(spectrum * frequency ** chance.uniform(-1.1, 0.1), CLIP_LENGTH)
    return audio.loudness_normalised(coloured.astype(np.float32))


def _drone(frequency: Audio, chance: Chance) -> Audio:
    number = wavetable.harmonics(float(frequency.max()))
    levels = np.abs(chance.noise(len(number))) / number ** chance.uniform(0.7, 2)
    return wavetable.table(levels)[wavetable.positions(frequency)]


def _hum(chance: Chance) -> Audio:
    return mains.interference(CLIP_LENGTH, RATE, chance) + _noise(chance) * chance.log_uniform(0.003, 0.5)


def _fan(chance: Chance) -> Audio:
    blades = chance.uniform(40, 220) * _wander(chance, 3, 0.05)
    flutter = 1 + chance.uniform(0, 0.3) * np.sin(audio.ramp(CLIP_LENGTH) * math.tau * chance.uniform(9, 30))
    return _noise(chance) * flutter + _drone(blades, chance) * chance.uniform(0.1, 0.8)


def _traffic(chance: Chance) -> Audio:
    engine = _drone(chance.uniform(35, 90) * _wander(chance, 3, 1.5), chance) * _wander(chance, 4, 7)
    return _noise(chance) * _wander(chance, 2.5, 6) + 0.4 * engine


def _knock(chance: Chance) -> Audio:
    length, ring = audio.samples(0.5), chance.log_uniform(0.005, 0.12)
    pitch = chance.log_uniform(70, 3000)
    sound = audio.lowpass(chance.noise(length), 4 * pitch) * audio.decay(length, ring / 3)
    for _ in range(3):
        sound += np.sin(audio.ramp(length) * math.tau * pitch * chance.uniform(1, 3)) * audio.decay(length, ring) / 3
    return audio.faded(sound, 0.0005, 0.1)


def _scattered(sounds: list[Audio], per_second: float, chance: Chance) -> Audio:
    track = audio.silence(CLIP_LENGTH)
    for _ in range(round(per_second * CLIP_SECONDS)):
        audio.add_at(track, chance.choice(sounds), chance.randrange(CLIP_LENGTH), chance.log_uniform(0.1, 1))
    return track


def _clatter(chance: Chance) -> Audio:
    return _scattered([_knock(chance) for _ in range(chance.randint(2, 14))], chance.log_uniform(0.4, 8), chance)


def _applause(chance: Chance) -> Audio:
    length = audio.samples(0.08)
    claps = [audio.bandpass(chance.noise(length), chance.uniform(400, 1500), chance.uniform(1800, 7000))
             * audio.decay(length, chance.uniform(0.004, 0.012)) for _ in range(24)]
    return _scattered(claps, chance.log_uniform(12, 400), chance) * _wander(chance, 4, 4)


def _crackle(chance: Chance) -> Audio:
    """The surface noise of a record, a fire or rain: a few loud pops among many faint ones."""
    pops, tail = audio.silence(CLIP_LENGTH), chance.uniform(1.2, 3.5)
    for _ in range(round(chance.log_uniform(3, 200) * CLIP_SECONDS)):
        pops[chance.randrange(CLIP_LENGTH)] = chance.choice((1, -1)) * min(chance.paretovariate(tail) - 1, 20)
    pops = audio.loudness_normalised(audio.bandpass(pops, chance.log_uniform(100, 2000), chance.uniform(3000, 10000)))
    return pops + _noise(chance) * chance.log_uniform(0.03, 1.5)


_SOURCES: dict[str, Callable[[Chance], Audio]] = {
    "speech": _speech, "babble": _babble, "noise": _noise, "hum": _hum, "fan": _fan, "traffic": _traffic,
    "clatter": _clatter, "applause": _applause, "ticks": clicks.uneven, "crackle": _crackle,
}
_ROTATION = ("speech babble speech clatter speech noise speech traffic speech applause speech hum speech babble "
             "speech clatter speech fan ticks hum ticks crackle applause crackle").split()


def kind_of(clip: int) -> str:
    return _ROTATION[clip % len(_ROTATION)]


def render(kind: str, chance: Chance) -> Audio:
    sound = audio.loudness_normalised(_SOURCES[kind](chance))
    if chance.odds(0.5):
        background = chance.choice((_noise, _hum, _fan, _traffic, _clatter))(chance)
        sound += audio.loudness_normalised(background) * audio.gain(chance.uniform(-35, -8))
    if chance.odds(0.4):
        sound += effects.reverberation(sound, chance) * audio.gain(chance.uniform(-18, -3))
    return audio.peak_normalised(sound) * audio.gain(chance.uniform(-12, -1))
