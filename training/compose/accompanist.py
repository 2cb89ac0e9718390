"""Writes a bass line or a chordal part from a rhythm pattern and the harmony."""

from . import patterns
from .chance import Chance
from .clock import Clock
from .form import THEMES, Section
from .harmony import Progression
from .score import Note, Part
from .style import Layer, Style

_GUITARS = (24, 25, 26, 27, 28, 105)
_POWER_CHORDS = (29, 30, "amp")
_CHORD_STEPS = {"R": 0, "3": 2, "5": 4, "8": 7}
_VELOCITY = {"X": 0.9, "R": 0.88, "B": 0.85, "u": 0.6, "o": 0.45, "m": 0.55, "i": 0.68}
_ARPEGGIOS = ((0, 1, 2, 3), (0, 1, 2, 1), (0, 2, 1, 2), (0, 1, 2), (3, 2, 1, 0), (0, 1, 2, 3, 2, 1), (0, 2, 3, 2, 4))
_RIFF_STEPS = (0, 0, 2, 3, 4, 4, 6, 7, -1, -3)


class Accompanist:
    def __init__(self, role: str, layer: Layer, style: Style, clock: Clock, chance: Chance) -> None:
        self._style, self._clock, self._chance = style, clock, chance
        self.part = Part(role, chance.choice(layer.sounds), [])
        first = chance.word(layer.patterns)
        chosen = [first] + [chance.word(layer.patterns) if chance.odds(0.5) else first for _ in range(1, THEMES)]
        self._rhythms = [patterns.strokes(patterns.realise(p, style.bar_steps, 0.2 * (len(p) > 4), chance))
                         for p in chosen]
        self._riff = [chance.choice(_RIFF_STEPS) for _ in range(2 * style.bar_steps)]
        self._arpeggio = chance.choice(_ARPEGGIOS)
        self._lowest = chance.randint(28, 36) if role == "bass" else chance.randint(50, 63)
        self._legato = chance.uniform(0.7, 1)
        self._strum_beats = chance.uniform(0.002, 0.008) / clock.period if self.part.sound in _GUITARS else 0.0
        self._walked = 0

    def play(self, section: Section, harmony: Progression) -> None:
        step, bar = 1 / self._style.steps_per_beat, self._style.beats_per_bar
        notes: list[Note] = []
        for cycle in range(section.start, section.end, 2 * bar):
            for count, stroke in enumerate(self._rhythms[section.theme]):
                beat = cycle + stroke.step * step
                length = min(stroke.steps * step, section.end - beat)
                if length <= 0 or any(pushed - 0.5 <= beat < pushed for pushed in section.pushed):
                    continue
                # A note tied over a chord change anticipates the new chord.
                tied = beat % 1 >= 0.5 and beat % 1 + length > 1
                chord_beat = (beat // 1 + 1 if tied else beat) - section.start
                if beat in section.pushed:
                    beat, length = beat - 0.5, length + 0.5
                if stroke.symbol in "iBF" and isinstance(self.part.sound, int) and stroke.steps > 1:
                    length = min(2 * length, bar - beat % bar)  # picked strings ring on
                notes += self._strike(stroke, self._pitches(stroke, count, chord_beat, harmony), beat, length)
        self.part.notes += notes

    def _strike(self, stroke: patterns.Stroke, pitches: list[int], beat: float, length: float) -> list[Note]:
        start = self._clock.swung(beat)
        length = (self._clock.swung(beat + length) - start) * (0.45 if stroke.symbol == "m" else self._legato)
        velocity = _VELOCITY.get(stroke.symbol, 0.74)
        return [Note(start + (string - (len(pitches) - 1) / 3) * self._strum_beats, length, pitch, velocity)
                for string, pitch in enumerate(pitches)]

    def _pitches(self, stroke: patterns.Stroke, count: int, beat: float, harmony: Progression) -> list[int]:
        if self.part.role == "bass":
            return [self._bass_pitch(stroke, beat, harmony)]
        symbol = stroke.symbol
        if self.part.sound in _POWER_CHORDS:
            root = harmony.above_root(beat, self._riff[stroke.step] if symbol == "n" else 0, 38)
            return [root, root + 7] if symbol == "m" else [root, root + 7, root + 12]
        if symbol in "BF":
            return [harmony.above_root(beat, 0 if symbol == "B" else 4, 40)]
        chord = harmony.chord(beat, self._lowest)
        if symbol == "i":
            return [(chord + [pitch + 12 for pitch in chord])[self._arpeggio[count % len(self._arpeggio)]]]
        if symbol == "u":
            return chord[::-1]
        return [harmony.above_root(beat, 0, self._lowest - 12), *chord] if symbol == "X" else chord

    def _bass_pitch(self, stroke: patterns.Stroke, beat: float, harmony: Progression) -> int:
        if stroke.symbol == "a":
            return harmony.above_root(beat // 1 + 1, 0, self._lowest) + self._chance.choice((-1, -2, 2, 7))
        if stroke.symbol == "w":
            self._walked = (self._walked + self._chance.choice((1, 1, 2, -1))) % 8
            return harmony.above_root(beat, self._walked, self._lowest)
        self._walked = self._riff[stroke.step] if stroke.symbol == "n" else _CHORD_STEPS.get(stroke.symbol, 0)
        return harmony.above_root(beat, self._walked, self._lowest)
