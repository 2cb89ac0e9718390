"""Rhythms drawn by chance, so that the model meets more than the patterns that a genre is known by."""

from .chance import Chance

_COUNT = 300
# How often a line sounds on each sixteenth of a bar, at a busyness of 1.
_KICK = (1.9, .06, .25, .25, .3, .06, .45, .25, .8, .12, .6, .25, .3, .12, .35, .15)
_SNARE = (0, .02, .03, .08, 1.9, .02, .08, .15, .03, .1, .06, .06, 1.9, .04, .12, .12)
_NOTES = (1.4, .15, .55, .45, .65, .15, .75, .25, .8, .2, .65, .35, .7, .15, .65, .25)


def _line(odds: tuple[float, ...], symbols: str, hold: float, chance: Chance) -> str:
    """Returns half a bar, a bar or two bars, in which a note is held into each next step by the odds of hold."""
    busyness, steps = chance.log_uniform(0.55, 1.7), "."
    for step in range(chance.choice((8, 16, 16, 32))):
        if chance.odds(odds[step % len(odds)] * busyness):
            steps += chance.choice(symbols) if step else symbols[0]
        else:
            steps += "-" if steps[-1] != "." and chance.odds(hold) else "."
    return steps[1:] if steps.strip(".") else symbols[0] + steps[2:]


def _groove(chance: Chance) -> str:
    kick = "X..." if chance.odds(0.4) else _line(_KICK, "XXx", 0, chance)
    backbeat = "....X..." if chance.odds(0.5) else _line(_SNARE, "XXx", 0, chance)
    hats = chance.choice(("x.", "..X.", "x,x,", "xxxx", "oxXx", "x.xx", _line(_NOTES, "xXo", 0, chance)))
    extras = " ".join(f"{drum}?:{_line(_NOTES, 'xo', 0, chance)}"
                      for drum in chance.sample(("rim", "tom", "conga", "cowbell", "shaker", "ride"), 2))
    snare, hat = chance.word("snare snare clap clap?"), chance.word("hat hat open?")
    return f"kick:{kick} {snare}:{backbeat} {hat}:{hats} {extras}"


def _lines(name: str, alphabets: str) -> str:
    chance = Chance(name)
    return " ".join(_line(_NOTES, chance.word(alphabets), chance.choice((0, 0.5, 0.8, 1)), chance)
                    for _ in range(_COUNT))


GROOVES = tuple(_groove(Chance(f"groove {number}")) for number in range(_COUNT))
BASS_LINES = _lines("bass", "R RRRn RR85 Rnn8")
CHORD_LINES = _lines("chords", "Xx Xxx i Bii in")
