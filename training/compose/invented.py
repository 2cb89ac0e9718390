"""Rhythms drawn by chance, so that the model meets more than the patterns that a genre is known by."""

from dataclasses import replace

from .chance import Chance
from .style import Style

# How often a line sounds on each sixteenth of a bar of four, at a busyness of 1.
_KICK = (1.9, .06, .25, .25, .3, .06, .45, .25, .8, .12, .6, .25, .3, .12, .35, .15)
_SNARE = (0, .02, .03, .08, 1.9, .02, .08, .15, .03, .1, .06, .06, 1.9, .04, .12, .12)
_NOTES = (1.4, .15, .55, .45, .65, .15, .75, .25, .8, .2, .65, .35, .7, .15, .65, .25)

Odds = list[float]


def _metrical(odds: tuple[float, ...], style: Style, chance: Chance) -> Odds:
    """Fits the odds of a bar of four to the style's bar. A beat in three keeps its first and its last two steps."""
    beats = [0] + [2 if beat % 2 == 0 else 1 + beat // 2 % 2 * 2 for beat in range(1, style.beats_per_bar)]
    if style.beats_per_bar % 2:  # an odd bar has a group of three beats somewhere
        beats.insert(chance.randrange(1, len(beats), 2), 3)
        beats.pop()
    steps = (0, 1, 2, 3) if style.steps_per_beat == 4 else (0, 3, 2)
    return [odds[4 * beat + step] for beat in beats for step in steps]


def _groups(style: Style, chance: Chance) -> list[int]:
    """Returns the steps at which groups of two, three and four start, as in 3+3+2 or a clave, for one bar."""
    unit, span = chance.choice(((1, 8), (1, 8), (1, 16), (2, 8)) if style.bar_steps == 16 else ((1, style.bar_steps),))
    while sum(lengths := chance.choices((2, 3, 4), (3, 6, 1), k=chance.randint(3, span // 2))) != span:
        pass
    starts = [unit * sum(lengths[:n]) for n in range(len(lengths))]
    return [start + offset for offset in range(0, style.bar_steps, unit * span) for start in starts]


def _grouped(style: Style, chance: Chance) -> tuple[Odds, Odds, Odds]:
    """The kick and the snare share the groups' starts between them, and the notes follow the kick or them all."""
    starts = _groups(style, chance)
    cycle = starts.index(8) if style.bar_steps == 16 and 8 in starts else len(starts)
    on_snare = [n > 0 and chance.odds(0.6 if n == cycle - 1 else 0.3) for n in range(cycle)]
    kick, snare = [0.02] * style.bar_steps, [0.01] * style.bar_steps
    for n, start in enumerate(starts):
        (snare if on_snare[n % cycle] else kick)[start] = 2
    return kick, snare, kick if chance.odds(0.5) else [a + b for a, b in zip(kick, snare)]


def _line(odds: Odds, symbols: str, hold: float, chance: Chance) -> str:
    """Returns half a bar, a bar or two bars, in which a note is held into each next step by the odds of hold."""
    busyness, steps = chance.log_uniform(0.55, 1.7), "."
    for step in range(chance.choice((8, 16, 16, 32) if len(odds) == 16 else (len(odds), len(odds), 2 * len(odds)))):
        if chance.odds(odds[step % len(odds)] * busyness):
            steps += chance.choice(symbols) if step else symbols[0]
        else:
            steps += "-" if steps[-1] != "." and chance.odds(hold) else "."
    return steps[1:] if steps.strip(".") else symbols[0] + steps[2:]


def with_new_rhythms(style: Style, chance: Chance) -> Style:
    """Returns the style with a groove, a bass line and a first chordal part that are drawn afresh."""
    kick, snare, notes = (_metrical(odds, style, chance) for odds in (_KICK, _SNARE, _NOTES))
    plain, beat = notes, "X".ljust(style.steps_per_beat, ".")
    if grouped := style.steps_per_beat == 4 and chance.odds(style.grouped):
        kick, snare, notes = _grouped(style, chance)
    kicks = beat if chance.odds(0.2 if grouped else 0.35) else _line(kick, "XXx", 0, chance)
    backbeat = style.beats_per_bar == 4 and chance.odds(0.25 if grouped else 0.55)
    snares = beat.replace("X", ".") + beat if backbeat else _line(snare, "XXx", 0, chance)
    usual_hats = "x. x. X.x. ..X. x,x, xxxx oxXx x.xx" if style.steps_per_beat == 4 else "Xxx Xxx xxx Xoo X.x x,x"
    hats = chance.word(f"{usual_hats} {_line(plain, 'xXo', 0, chance)}")
    extras = " ".join(f"{drum}?:{_line(plain, 'xo', 0, chance)}"
                      for drum in chance.sample(("rim", "tom", "conga", "cowbell", "shaker", "ride"), 2))
    groove = (f"kick:{kicks} {chance.word('snare snare snare rim clap clap?')}:{snares} "
              f"{chance.word('hat hat hat ride open?')}:{hats} {extras}")

    def lines(odds: Odds, alphabets: str) -> str:
        return " ".join(_line(odds, chance.word(alphabets), chance.choice((0, 0.5, 0.8, 1)), chance) for _ in range(2))

    even = [2.0] * style.bar_steps if style.steps_per_beat == 3 else plain  # repeated triplets
    chords = replace(style.chords[0], patterns=lines(chance.choice((notes, plain, even)), "Xx Xxx x i Bii in"))
    return replace(style, grooves=(groove,), bass=replace(style.bass, patterns=lines(notes, "R RRRn RR85 Rnn8")),
                   chords=(chords, *style.chords[1:]))
