"""Subtractive synthesisers with random settings: basses, stabs, plucks, pads and leads."""

import math
from typing import NamedTuple

import numpy as np

from . import audio, wavetable
from .audio import Audio
from .chance import Chance
from .score import Note

Range = tuple[float, float]


class _Patch(NamedTuple):
    """The ranges that a synthesiser's settings are drawn from. Times are seconds."""

    waves: str
    closed_hz: Range  # the filter falls from open to closed
    open_hz: Range
    sweep: Range
    fade: Range
    attack: Range = (0.001, 0.004)
    release: Range = (0.01, 0.06)
    unison: int = 1


PATCHES = {
    "bass": _Patch("saw saw square", (120, 700), (700, 5000), (0.03, 0.2), (0.2, 3)),
    "sub": _Patch("triangle square", (60, 200), (150, 400), (0.03, 0.1), (1, 5), (0.003, 0.01)),
    "808": _Patch("triangle", (50, 200), (200, 900), (0.02, 0.1), (0.4, 1.5)),
    "reese": _Patch("saw", (250, 1500), (600, 3000), (0.2, 1), (3, 9), unison=2),
    "wobble": _Patch("saw square", (100, 250), (1200, 6000), (1, 1), (3, 9), unison=2),
    "stab": _Patch("saw square pulse", (500, 2500), (2500, 9000), (0.04, 0.2), (0.1, 0.8), unison=2),
    "pluck": _Patch("saw square pulse", (250, 1200), (2500, 9000), (0.02, 0.1), (0.08, 0.4), release=(0.05, 0.25)),
    "bell": _Patch("sparse triangle", (800, 2500), (4000, 9000), (0.05, 0.3), (0.2, 0.8), release=(0.1, 0.4)),
    "saws": _Patch("saw", (2000, 8000), (6000, 10000), (0.1, 0.5), (0.5, 6), release=(0.03, 0.2), unison=4),
    "lead": _Patch("saw square pulse", (1200, 6000), (3000, 9000), (0.05, 0.4), (1, 6), (0.002, 0.02), unison=2),
    "chip": _Patch("square pulse triangle", (9000, 10000), (9000, 10000), (1, 1), (0.15, 3), release=(0.004, 0.01)),
    "pad": _Patch("saw saw square triangle", (500, 5000), (400, 5000), (1, 6), (30, 90), (0.1, 0.6), (0.15, 0.4), 3),
}
_LENGTH_STEP = 0.02  # seconds; notes this close in length share one rendering


class Synth:
    def __init__(self, name: str, period: float, chance: Chance) -> None:
        patch = PATCHES[name]
        self._name, self._period, self._chance, self._unison = name, period, chance, patch.unison
        self._wave = chance.word(patch.waves)
        self._cutoffs = chance.log_uniform(*patch.closed_hz), chance.log_uniform(*patch.open_hz)
        self._sweep, self._fade, self._attack, self._release = (
            chance.log_uniform(*span) for span in (patch.sweep, patch.fade, patch.attack, patch.release))
        self._resonance = chance.uniform(0, 3) * chance.odds(0.5)
        self._detune = chance.uniform(0.002, 0.012)

    def play(self, notes: list[Note], length: int) -> Audio:
        track = audio.silence(length)
        rendered: dict[tuple[int, int], Audio] = {}
        for note in notes:
            key = note.pitch, max(round(note.length / _LENGTH_STEP), 1)
            if key not in rendered:
                rendered[key] = self._note(audio.hertz(note.pitch), key[1] * _LENGTH_STEP)
            audio.add_at(track, rendered[key], audio.samples(note.start), note.velocity)
        return track

    def _table(self, frequency: float, cutoff: float) -> Audio:
        number = wavetable.harmonics(frequency)
        levels = {"saw": 1 / number, "square": number % 2 / number, "triangle": number % 2 / number ** 2,
                  "pulse": np.sin(number * 0.6) / number, "sparse": (number % 3 == 1) / number}[self._wave]
        relative = number * frequency / cutoff
        response = (1 + self._resonance * np.exp(-16 * np.log(relative) ** 2)) / np.sqrt(1 + relative ** 6)
        return wavetable.table(levels * response)

    def _note(self, frequency: float, duration: float) -> Audio:
        length = audio.samples(duration + self._release)
        pitch = np.full(length, frequency, np.float32)
        if self._name == "808":
            pitch *= 1 + audio.decay(length, 0.015)
        if self._name == "wobble":
            cycle = self._period / self._chance.choice((1, 2, 2, 3, 4))
            openness = 0.5 + 0.5 * np.cos(audio.ramp(length) * (math.tau / cycle) - 1)
        else:
            openness = audio.decay(length, self._sweep)
        closed, opened = (self._table(frequency, cutoff) for cutoff in self._cutoffs)
        sound = audio.silence(length)
        for voice in range(self._unison):
            detune = 1 + self._detune * (voice - (self._unison - 1) / 2) * self._chance.uniform(0.6, 1.2)
            where = wavetable.positions(pitch * detune, self._chance.random() * (voice > 0))
            sound += closed[where] + (opened - closed)[where] * openness
        return audio.faded(sound * audio.decay(length, self._fade), self._attack, self._release)
