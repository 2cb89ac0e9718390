"""A formant voice that sings or raps: vowels on the notes, and consonants just before them."""

import math

import numpy as np

from . import audio, wavetable
from .audio import Audio
from .chance import Chance
from .score import Note

# The first three formants, in hertz.
_VOWELS = ((730, 1100, 2450), (530, 1850, 2500), (290, 2250, 3000), (560, 850, 2400), (320, 880, 2250),
           (660, 1700, 2400), (490, 1350, 1700), (400, 2000, 2550), (260, 1100, 2300))
_FORMANT_WIDTHS = (90, 120, 170)
_FORMANT_LEVELS = (1.0, 0.9, 0.7)
# The band in hertz, seconds and level of s, sh, f, t, k and p.
_CONSONANTS = ((4500, 10000, 0.09, 0.6), (2000, 6000, 0.09, 0.6), (1200, 9000, 0.06, 0.2), (3000, 9000, 0.03, 0.7),
               (1300, 3500, 0.03, 0.8), (200, 1800, 0.015, 0.8))


class Voice:
    def __init__(self, raps: bool, chance: Chance) -> None:
        self._raps, self._chance = raps, chance
        self._tract = chance.uniform(0.92, 1.22)
        self._speaking_pitch = chance.uniform(44, 58)
        self._vibrato_hz, self._vibrato_depth = chance.uniform(4.5, 6.8), chance.uniform(0.1, 0.8)
        self._tilt = chance.uniform(0.3, 0.9)
        self._breath = audio.bandpass(chance.noise(audio.RATE), 1200, 6000) * chance.log_uniform(0.03, 0.35)
        self._consonants = [
            level * audio.faded(audio.bandpass(chance.noise(audio.samples(seconds)), low, high), seconds / 3, 0.01)
            for low, high, seconds, level in _CONSONANTS]

    def play(self, notes: list[Note], length: int) -> Audio:
        chance, track = self._chance, audio.silence(length)
        previous = float(notes[0].pitch)
        for note in notes:
            if self._raps:
                pitch = self._speaking_pitch + 6 * (note.velocity - 0.75) + chance.gauss(0, 1)
                glide, duration = chance.gauss(1.5, 2), min(note.length * chance.uniform(0.65, 1), 0.3)
            else:
                pitch = note.pitch + chance.gauss(0, 0.12)
                glide, duration = min(max(previous - pitch, -4), 3) - chance.random(), note.length + 0.03
            previous = pitch
            attack = chance.log_uniform(0.01, 0.03 if self._raps else 0.07)
            start = audio.samples(note.start - attack / 3)
            audio.add_at(track, self._vowel(pitch, glide, max(duration, 0.05), attack), start, note.velocity ** 2)
            if chance.odds(0.7 if self._raps else 0.45):
                consonant = chance.choice(self._consonants)
                audio.add_at(track, consonant, start - len(consonant), note.velocity ** 2 * chance.uniform(0.4, 1.3))
        return track

    def _table(self, frequency: float) -> Audio:
        number = wavetable.harmonics(frequency)
        response = np.full_like(number, 0.03)
        for centre, width, level in zip(self._chance.choice(_VOWELS), _FORMANT_WIDTHS, _FORMANT_LEVELS):
            response += level / (1 + ((number * frequency - centre * self._tract) / width) ** 2)
        response[0] += 0.3
        return wavetable.table(response / number ** self._tilt)

    def _vowel(self, pitch: float, glide: float, duration: float, attack: float) -> Audio:
        """Returns a vowel that slides onto pitch from glide semitones away and changes colour as it goes."""
        chance, length = self._chance, audio.samples(duration)
        time, frequency = audio.ramp(length), audio.hertz(pitch)
        vibrato = np.sin(time * (math.tau * self._vibrato_hz * chance.uniform(0.9, 1.1))) * np.minimum(time * 2.5, 1)
        semitones = glide * audio.decay(length, 0.12 if self._raps else 0.04) + self._vibrato_depth * vibrato
        where = wavetable.positions(frequency * np.exp2(semitones / 12))
        opening, closing = self._table(frequency), self._table(frequency)
        sound = closing[where] + (opening - closing)[where] * audio.decay(length, duration * chance.uniform(0.2, 2))
        sound += np.resize(self._breath, length)
        return audio.faded(sound * audio.decay(length, chance.log_uniform(0.5, 5)), attack, min(0.06, duration / 2))
