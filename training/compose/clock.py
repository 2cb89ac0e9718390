"""Turns beats into seconds: tempo, drift, rubato, swing and the looseness of players."""

import math

import numpy as np

from .chance import Chance
from .score import Note
from .style import Style

_MOST_BEATS = 400


class Clock:
    def __init__(self, style: Style, chance: Chance) -> None:
        self.period = 60 / chance.uniform(*style.bpm)
        self.strict = chance.odds(style.machine)
        self._swing_span, self._swing_ratio = self._choose_swing(style, chance)
        periods = np.full(_MOST_BEATS, self.period)
        if not self.strict:
            periods *= _human_pace(style, chance)
        # One clip in ten starts with its song; the others start anywhere in the first phrase.
        self.first_beat = -chance.random() if chance.odds(0.1) else chance.uniform(1, 4 * style.beats_per_bar)
        self._times = np.cumsum(periods) - periods[0]
        self._times -= self.first_beat * self.period

    def _choose_swing(self, style: Style, chance: Chance) -> tuple[float, float]:
        if style.steps_per_beat == 4 and chance.odds(style.swing8):
            return 1.0, chance.uniform(0.57, 0.67) if self.period < 0.34 else chance.uniform(0.62, 0.71)
        if style.steps_per_beat == 4 and chance.odds(style.swing16):
            return 0.5, chance.uniform(0.53, 0.67)
        return 0.5, 0.5

    @property
    def swings_eighths(self) -> bool:
        return self._swing_span == 1

    def swung(self, beat: float) -> float:
        whole, within = divmod(beat / self._swing_span, 1)
        ratio = self._swing_ratio
        moved = 2 * within * ratio if within < 0.5 else ratio + (2 * within - 1) * (1 - ratio)
        return (whole + moved) * self._swing_span

    def seconds(self, beat: float) -> float:
        whole = max(math.floor(beat), 0)
        return float(self._times[whole] + (beat - whole) * (self._times[whole + 1] - self._times[whole]))

    def beat_at(self, seconds: float) -> int:
        return int(np.searchsorted(self._times, seconds))

    def perform(self, notes: list[Note], looseness: float, chance: Chance) -> list[Note]:
        """Times notes in seconds, each off by about looseness seconds. The notes of a chord stay together."""
        errors: dict[int, float] = {}
        performed = []
        for note in notes:
            error = errors.setdefault(round(note.start * 6), chance.gauss(0, looseness))
            start = self.seconds(note.start)
            velocity = note.velocity * chance.gauss(1, 0.08 if looseness else 0.01)
            performed.append(Note(start + error, self.seconds(note.start + note.length) - start, note.pitch,
                                  min(max(velocity, 0.05), 1)))
        return sorted(performed)


def _human_pace(style: Style, chance: Chance) -> list[float]:
    """Returns each beat's length relative to the nominal one."""
    rubato = chance.uniform(0.02, 0.08) if chance.odds(style.rubato) else 0.0
    waves = [(chance.uniform(0, 0.012) + rubato / 2, chance.uniform(20, 140), chance.uniform(0, math.tau))
             for _ in range(2)]
    unevenness = chance.uniform(0.002, 0.01) + rubato / 4
    phrase = 4 * style.beats_per_bar
    pace = []
    for beat in range(_MOST_BEATS):
        drift = sum(depth * math.sin(math.tau * beat / cycle + phase) for depth, cycle, phase in waves)
        ritardando = 2 * rubato * ((beat % phrase + 1) / phrase) ** 6
        pace.append(1 + drift + ritardando + chance.gauss(0, unevenness))
    return pace
