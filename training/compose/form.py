"""The plan of a song: its sections, and where it breaks down."""

import math
from dataclasses import dataclass

from .audio import CLIP_SECONDS
from .chance import Chance
from .clock import Clock
from .style import Style

THEMES = 2  # verse and chorus
_BREAKDOWN_ODDS = 0.12
_BREAKDOWN_SECONDS = (4, 16)


@dataclass(frozen=True)
class Section:
    start: int  # beats
    end: int
    theme: int
    pushed: frozenset[int]  # bar starts, in beats, that the band plays an eighth early
    breakdown: bool = False


def plan(style: Style, clock: Clock, chance: Chance) -> list[Section]:
    bar = style.beats_per_bar
    last_beat = clock.beat_at(CLIP_SECONDS)
    pushes = [chance.subset((1, 2, 3), 0.45) if chance.odds(style.pushes) else set() for _ in range(THEMES)]
    breakdown_start, breakdown_beats = _place_breakdown(bar, clock, chance)
    sections: list[Section] = []
    start, theme = 0, chance.randrange(THEMES)
    while start <= last_beat:
        if start == breakdown_start:
            sections.append(Section(start, start + breakdown_beats, theme, frozenset(), breakdown=True))
        else:
            end = start + bar * chance.choice((4, 8, 8, 8, 12, 16))
            if start < breakdown_start < end:
                end = breakdown_start
            pushed = frozenset(beat for beat in range(start, end, bar) if (beat - start) // bar % 4 in pushes[theme])
            sections.append(Section(start, end, theme, pushed))
        start = sections[-1].end
        theme = (theme + chance.odds(0.7)) % THEMES
    return sections


def _place_breakdown(bar: int, clock: Clock, chance: Chance) -> tuple[int, int]:
    """Returns a breakdown's start and length in beats; the start is negative if there is none."""
    if not chance.odds(_BREAKDOWN_ODDS):
        return -1, 0
    bar_seconds = bar * clock.period
    shortest, longest = _BREAKDOWN_SECONDS
    bars = chance.randint(math.ceil(shortest / bar_seconds), math.floor(longest / bar_seconds))
    start = clock.beat_at(chance.uniform(8, max(9, CLIP_SECONDS - 4 - bars * bar_seconds)))
    return start // bar * bar, bars * bar
