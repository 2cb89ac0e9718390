"""Writes the drums: grooves, ghost notes, fills and crashes."""

from collections import defaultdict

from . import patterns
from .chance import Chance
from .clock import Clock
from .form import THEMES, Section
from .score import Note
from .style import Style

_VELOCITY = {"X": 1.0, "x": 0.75, "o": 0.38, "r": 0.7}
_MUTATION = {"kick": 0.25, "snare": 0.05, "clap": 0.03, "pedal": 0.0, "crash": 0.0}
_OTHER_MUTATION = 0.15
_STEADY_KICK = "X..."
_FILLS = (("snare",), ("snare", "hightom", "tom"), ("hightom", "tom"), ("snare", "kick"), ("snare", "tom", "kick"))


class Drummer:
    def __init__(self, style: Style, clock: Clock, chance: Chance) -> None:
        self._style, self._clock, self._chance = style, clock, chance
        self.hits: dict[str, list[Note]] = defaultdict(list)
        first = chance.choice(style.grooves)
        self._grooves = [self._realise(first)]
        for _ in range(1, THEMES):
            changes = first and chance.odds(0.5)
            self._grooves.append(self._realise(chance.choice([g for g in style.grooves if g]) if changes else first))
        self.present = bool(first)
        self._fill_odds = chance.uniform(0.1, 0.8)

    def _realise(self, groove: str) -> dict[str, list[patterns.Stroke]]:
        lines = {}
        for line in groove.split():
            drum, choices = line.split(":")
            if drum.endswith("?") and self._chance.odds(0.55):
                continue
            drum, pattern = drum.rstrip("?"), self._chance.choice(choices.split("|"))
            mutation = 0.02 if pattern == _STEADY_KICK else _MUTATION.get(drum, _OTHER_MUTATION)
            lines[drum] = patterns.strokes(patterns.realise(pattern, self._style.bar_steps, mutation, self._chance))
        return lines

    def play(self, section: Section, thinned: bool) -> None:
        """Plays a section; when thinned, some of the drums sit it out."""
        chance, bar = self._chance, self._style.beats_per_bar
        groove = self._grooves[section.theme]
        if thinned:
            groove = {drum: groove[drum] for drum in chance.sample(sorted(groove), (len(groove) + 1) // 2)}
        for start in range(section.start, section.end, 4 * bar):
            end = min(start + 4 * bar, section.end)
            fills = chance.odds(self._fill_odds * (1.5 if end == section.end else 0.6))
            fill_start = end - (chance.choice((1, 1, 2, 2, bar)) if fills else 0)
            for drum, strokes in groove.items():
                carries_on = drum == "kick" and chance.odds(0.5)
                self._keep_time(drum, strokes, start, end if carries_on else fill_start, section)
            if fills and not (self._clock.strict and chance.odds(0.3)):  # a machine's fill may be a gap
                self._fill(fill_start, end)
            if chance.odds(0.7 if fills else 0.4 * (end == section.end)):
                self._hit("crash", end, 0.9)

    def _keep_time(self, drum: str, strokes: list[patterns.Stroke], start: int, end: int, section: Section) -> None:
        chance, step = self._chance, 1 / self._style.steps_per_beat
        for cycle in range(start, end, 2 * self._style.beats_per_bar):
            for stroke in strokes:
                beat = cycle + stroke.step * step
                if beat >= end or (stroke.symbol != "X" and not self._clock.strict and chance.odds(0.05)):
                    continue
                if drum == "kick" and beat in section.pushed and not self._clock.strict:
                    beat -= 0.5
                repeats = chance.choice((1, 2, 3, 4)) if stroke.symbol == "r" else 1
                for repeat in range(repeats):
                    self._hit(drum, self._clock.swung(beat + repeat * step / repeats), _VELOCITY[stroke.symbol])

    def _fill(self, start: int, end: int) -> None:
        chance = self._chance
        triplets = self._clock.swings_eighths or self._style.steps_per_beat == 3
        per_beat = 3 if triplets else chance.choice((2, 4, 4, 4))
        drums, density, count = chance.choice(_FILLS), chance.uniform(0.6, 1), (end - start) * per_beat
        for index in range(count):
            if index == 0 or chance.odds(density):
                beat = start + index / per_beat
                velocity = 0.55 + 0.25 * index / count + 0.15 * (index % per_beat == 0)
                self._hit(drums[index * len(drums) // count], beat if triplets else self._clock.swung(beat), velocity)

    def _hit(self, drum: str, beat: float, velocity: float) -> None:
        self.hits[drum].append(Note(beat, 0, 0, velocity))
