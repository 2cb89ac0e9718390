"""Writes a melody, or the syllables of a rap, in phrases of two bars."""

from .chance import Chance
from .clock import Clock
from .form import THEMES, Section
from .harmony import Progression
from .score import Note, Part
from .style import Style

_FAST_PERIOD = 0.46  # seconds; at a quicker beat, melodies move in eighths at most
_MOVES = (-3, -2, -1, -1, -1, 0, 0, 1, 1, 1, 2, 4)  # scale steps


class Soloist:
    def __init__(self, style: Style, clock: Clock, chance: Chance) -> None:
        self._style, self._clock, self._chance = style, clock, chance
        self.part = Part("lead", chance.choice(style.leads), [])
        self._raps = self.part.sound == "rap"
        self._centre = chance.randint(28, 38) if self.part.sound == "sing" else chance.randint(33, 42)  # scale step
        self._syncopation = chance.uniform(0.1, 0.6) if style.pushes or style.swing16 else chance.uniform(0, 0.15)
        self._lengths = self._choose_lengths()
        self._motifs = [self._rhythm() for _ in range(THEMES)]
        self._legato = chance.uniform(0.75, 1)

    def _choose_lengths(self) -> tuple[int, ...]:
        """Returns the note lengths, in steps, that this melody draws from."""
        if self._style.steps_per_beat == 3:
            return self._chance.choice(((1, 1, 1, 2, 3), (1, 2, 3, 3, 6)))
        if self._raps and self._clock.period > _FAST_PERIOD:
            return 1, 1, 1, 1, 1, 2, 2, 3
        slow = ((2, 2, 2, 2, 4, 4, 6), (2, 2, 4, 4, 4, 6, 8), (2, 2, 2, 2, 2, 4), (4, 4, 4, 8, 8, 12))
        if self._clock.swings_eighths or self._clock.period < _FAST_PERIOD:
            return self._chance.choice(slow)
        return self._chance.choice((*slow, (1, 1, 2, 2, 2, 3, 4), (1, 1, 1, 1, 2, 4), (1, 2, 2, 3, 3, 6)))

    def _rhythm(self) -> list[int]:
        """Returns the steps at which a phrase's notes start, and the one at which its last note ends."""
        chance, beat = self._chance, self._style.steps_per_beat
        half = 2 if beat == 4 else 1
        end = 2 * self._style.bar_steps - chance.choice((half, beat, 2 * beat))
        steps = [chance.choice((0, 0, 0, half, beat, -half))]
        last_note = end - (1 if self._raps else chance.randint(1, 3) * beat)
        while steps[-1] < last_note:
            step = steps[-1] + chance.choice(self._lengths)
            if step - steps[-1] > 1 and step - steps[-1] > step % beat and not chance.odds(self._syncopation):
                step -= step % beat
            steps.append(step)
        return [step for step in steps if step < end] + [end]

    def play(self, section: Section, harmony: Progression) -> None:
        chance, per_beat = self._chance, self._style.steps_per_beat
        degree = self._centre
        for start in range(section.start, section.end, 2 * self._style.beats_per_bar):
            if chance.odds(0.12):
                continue
            steps = self._rhythm() if self._raps or chance.odds(0.45) else self._motifs[section.theme]
            for step, following in zip(steps, steps[1:]):
                beat, end = start + step / per_beat, min(start + following / per_beat, section.end)
                if not 0 <= beat < end:
                    continue
                degree += chance.choice(_MOVES) + int((self._centre - degree) / 4)
                if step % per_beat == 0 or following - step >= per_beat:
                    degree -= (degree - harmony.root_step(beat + 0.5 - section.start)) % 7 not in (0, 2, 4)
                onset = self._clock.swung(beat)
                velocity = chance.uniform(0.6, 0.9) + 0.1 * (step % per_beat == 0)
                self.part.notes.append(Note(onset, (self._clock.swung(end) - onset) * self._legato,
                                            harmony.pitch(degree), velocity))
