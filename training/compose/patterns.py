"""The step notation of rhythms, and its random realisation.

A pattern has one character a step and repeats to fill two bars.

    .  rest            -  hold the last note    X x o  loud, normal and ghost stroke
    ?  x or a rest     ,  o or a rest           r      sometimes a roll
    R 3 5 8  root, third, fifth and octave      w  a walking note    a  approach to the next root
    n  any note of the scale                    B F  the chord's root and fifth in the bass
    u  up-strum        m  muted stroke          i  next note of an arpeggio
"""

from typing import NamedTuple

from .chance import Chance

_OPTIONAL = {"?": "x", ",": "o"}
_BUSYNESS = (0.15, 0.6)  # the share of optional strokes that one groove plays
_SECOND_BAR_DIFFERS = 0.55


class Stroke(NamedTuple):
    step: int
    steps: int
    symbol: str


def realise(pattern: str, bar_steps: int, mutation: float, chance: Chance) -> str:
    """Returns two bars with every optional stroke decided and, by the odds of mutation, some strokes changed."""
    busyness = chance.uniform(*_BUSYNESS)
    cycle = (pattern * 2 * bar_steps)[:2 * bar_steps]
    steps = [(_OPTIONAL[s] if chance.odds(busyness) else ".") if s in _OPTIONAL else s for s in cycle]
    for _ in range(3):
        if chance.odds(mutation):
            _mutate(steps, bar_steps, chance)
    if cycle[:bar_steps] == cycle[bar_steps:] and not chance.odds(_SECOND_BAR_DIFFERS):
        steps[bar_steps:] = steps[:bar_steps]
    return "".join(steps)


def _mutate(steps: list[str], bar_steps: int, chance: Chance) -> None:
    """Adds, drops or anticipates one stroke, but leaves the start of each bar alone."""
    played = [s for s in steps if s not in ".-"]
    at = chance.randrange(2, len(steps))
    if not played or at % bar_steps == 0:
        return
    earlier = at - chance.choice((1, 2, 2))
    if steps[at] in ".-":
        steps[at] = chance.choice(played)
    elif steps[earlier] in ".-" and chance.odds(0.6):
        steps[earlier:at + 1] = [steps[at]] + ["-"] * (at - earlier)
    else:
        steps[at] = "."


def strokes(pattern: str) -> list[Stroke]:
    found = []
    for step, symbol in enumerate(pattern):
        if symbol not in ".-":
            rest = pattern[step + 1:] + pattern
            found.append(Stroke(step, 1 + len(rest) - len(rest.lstrip("-")), symbol))
    return found
