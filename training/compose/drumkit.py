"""Makes drum sounds, from sound fonts or from scratch, and plays the drum parts with them."""

import math
from functools import cache

import numpy as np

from . import audio, soundfont
from .audio import RATE, Audio, decay, samples
from .chance import Chance
from .score import Note
from .style import Style

# Each drum's General MIDI keys, and its usual peak level in decibels.
_DRUMS = {
    "kick": ((35, 36), 0), "snare": ((38, 40), -1), "clap": ((39,), -3), "rim": ((37,), -5),
    "hat": ((42,), -12), "pedal": ((44,), -13), "open": ((46,), -12), "ride": ((51, 51, 59, 53), -13),
    "crash": ((49, 57, 55, 52), -9), "tom": ((41, 43, 45), -4), "hightom": ((47, 48, 50), -4),
    "tambourine": ((54,), -13), "shaker": ((69, 70, 82), -15), "cowbell": ((56, 67), -11), "clave": ((75, 76), -10),
    "conga": ((62, 63, 64), -7), "bongo": ((60, 61), -9), "guiro": ((73,), -13),
}
DRUM_OF_KEY = {key: drum for drum, (keys, _) in _DRUMS.items() for key in keys}
_ACOUSTIC_KITS = (0, 0, 8, 16, 32)
_MACHINE_KITS = (24, 25, 25)
_BRUSH_KIT = 40
_SOFT_BELOW = 0.6  # the velocity under which the soft sample is played
_CHOKES = ("hat", "pedal", "open")


@cache
def _sample(font: str, kit: int, key: int, velocity: float) -> Audio:
    """Returns one stroke, cut so that its attack is at the start."""
    sound = audio.peak_normalised(
        soundfont.render(font, soundfont.DRUM_BANK, kit, [Note(0, 2, key, velocity)], samples(2)))
    level = np.abs(sound)
    start, end = int(np.argmax(level > 0.1)), len(sound) - int(np.argmax(level[::-1] > 0.002))
    return audio.faded(sound[max(start - 10, 0):end], 0.0003, 0.02)


def _swept_sine(length: int, start: float, end: float, sweep: float) -> Audio:
    return np.sin(np.cumsum(end + (start - end) * decay(length, sweep)) * (math.tau / RATE))


def _kick(chance: Chance) -> Audio:
    length = samples(0.6)
    body = _swept_sine(length, chance.log_uniform(110, 600), chance.uniform(40, 62), chance.log_uniform(0.006, 0.035))
    click = audio.lowpass(chance.noise(length), chance.log_uniform(1500, 9000)) * decay(length, 0.004)
    sound = body * decay(length, chance.log_uniform(0.04, 0.2)) + click * chance.uniform(0, 0.5)
    return audio.saturated(sound, chance.log_uniform(0.7, 5))


def _snare(chance: Chance) -> Audio:
    length, pitch = samples(0.5), chance.uniform(150, 260)
    rattle = audio.bandpass(chance.noise(length), chance.log_uniform(300, 2000), chance.log_uniform(4000, 10000))
    body = _swept_sine(length, 1.6 * pitch, pitch, 0.01) * decay(length, chance.uniform(0.02, 0.07))
    sound = rattle * decay(length, chance.log_uniform(0.025, 0.13)) + body * chance.uniform(0.3, 1.8)
    return audio.saturated(sound, chance.log_uniform(0.4, 2))


def _clap(chance: Chance) -> Audio:
    length, gap = samples(0.5), samples(chance.uniform(0.005, 0.011))
    envelope = decay(length, 0.004)
    audio.add_at(envelope, decay(length, 0.004), gap)
    audio.add_at(envelope, decay(length, chance.log_uniform(0.02, 0.1)), 2 * gap, 0.8)
    return audio.bandpass(chance.noise(length), chance.uniform(600, 1300), chance.uniform(2000, 6000)) * envelope


def _cymbal(chance: Chance, ring: float) -> Audio:
    length = samples(min(6 * ring, 2))
    metal = sum(np.sign(np.sin(audio.ramp(length) * math.tau * chance.uniform(200, 900))) for _ in range(6))
    sound = chance.noise(length) + metal * chance.uniform(0, 1)
    return audio.highpass(sound, chance.uniform(3000, 7500), 3) * decay(length, ring)


def _tom(chance: Chance, pitch: float) -> Audio:
    length = samples(0.5)
    return _swept_sine(length, 1.8 * pitch, pitch, 0.04) * decay(length, chance.uniform(0.05, 0.14))


_SYNTHESISED = {
    "kick": _kick, "snare": _snare, "clap": _clap,
    "hat": lambda chance: _cymbal(chance, chance.log_uniform(0.008, 0.04)),
    "open": lambda chance: _cymbal(chance, chance.log_uniform(0.05, 0.2)),
    "crash": lambda chance: _cymbal(chance, chance.uniform(0.3, 0.7)),
    "tom": lambda chance: _tom(chance, chance.uniform(70, 120)),
    "hightom": lambda chance: _tom(chance, chance.uniform(130, 220)),
}


class Kit:
    def __init__(self, style: Style, chance: Chance) -> None:
        self._chance = chance
        self._machine = chance.odds(style.synthetic)
        self._brushes = chance.odds(style.brushes)
        self._jazz = style.swing8 == 1

    def _strokes(self, drum: str) -> tuple[Audio, Audio]:
        """Returns a drum's soft and hard sounds."""
        chance = self._chance
        if self._machine and drum in _SYNTHESISED and chance.odds(0.75):
            sound = audio.faded(audio.peak_normalised(_SYNTHESISED[drum](chance)), 0.0003, 0.05)
            return sound, sound
        kit = _BRUSH_KIT if self._brushes else chance.choice(_MACHINE_KITS if self._machine else _ACOUSTIC_KITS)
        # In the brush kit, the second snare key is a swirl with no attack.
        key = 38 if self._brushes and drum == "snare" else chance.choice(_DRUMS[drum][0])
        font, speed = chance.choice(list(soundfont.FONTS)), chance.log_uniform(0.82, 1.2)
        damping = chance.log_uniform(0.08, 2) * (5 if drum in ("crash", "ride", "open") else 1)
        soft, hard = (audio.resampled(_sample(font, kit, key, velocity), speed) for velocity in (0.45, 0.9))
        return soft * decay(len(soft), damping), hard * decay(len(hard), damping)

    def play(self, drums: dict[str, list[Note]], length: int) -> Audio:
        track = audio.silence(length)
        chokes = np.array(sorted(hit.start for drum in _CHOKES for hit in drums.get(drum, [])) + [math.inf])
        cymbal_db = self._chance.uniform(-4, 7) + 5 * self._jazz
        for drum, hits in drums.items():
            soft, hard = self._strokes(drum)
            usual_db = _DRUMS[drum][1]
            level = audio.gain(usual_db + self._chance.gauss(0, 3) + cymbal_db * (usual_db <= -12))
            for hit in hits:
                sound = soft if hit.velocity < _SOFT_BELOW else hard
                if drum == "open":
                    ring = min(chokes[np.searchsorted(chokes, hit.start + 0.04)] - hit.start, 2)
                    sound = audio.faded(sound[:samples(ring + 0.02)], 1e-5, 0.02)
                audio.add_at(track, sound, samples(hit.start), level * hit.velocity ** 1.5)
        return track
