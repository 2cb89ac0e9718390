"""Mixes tracks on known grids as a DJ does: beat-matched blends, effects, and an edit."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from scipy import signal

from . import edits
from .compose import audio
from .compose.chance import Chance
from .frontend import Floats
from .recordings import PHRASE_BEATS, RATE, Recording
from .tracks import Track, matching

_LEAST_PHRASES = 3
_JOINS = (edits.off_the_grid, edits.off_the_grid, edits.on_the_grid, edits.through_an_effect)


def perform(crate: Sequence[Track], chance: Chance) -> Recording:
    """Returns two or three minutes, which begin anywhere in a phrase and have one edit in them."""
    crate = [track for track in crate if track.phrased and track.bars >= 8 * _LEAST_PHRASES]
    first, join = chance.choice(crate), chance.choice(_JOINS)
    period = first.period * chance.uniform(0.96, 1.04)
    before = _mix(first, crate, period, chance.odds(0.3), chance)
    second = chance.choice(matching(crate, period))
    if join is not edits.on_the_grid and chance.odds(0.75):
        second = second if chance.odds(0.6) else chance.choice(crate)
        period = second.period * chance.uniform(0.96, 1.04)
    after = _mix(second, crate, period, chance.odds(0.7), chance)
    phrase = before.beats[PHRASE_BEATS]
    before = before.until(before.span[1] - chance.uniform(0, phrase)).since(chance.uniform(0, phrase))
    return join(before, after, chance)


def _mix(track: Track, crate: Sequence[Track], period: float, from_top: bool, chance: Chance) -> Recording:
    """Returns whole phrases of a track, most often blended into another."""
    beat = 4 * round(period * RATE / 4)
    sound = _play(track, beat, from_top, chance)
    if chance.odds(0.65):
        incoming = _play(chance.choice(matching(crate, period) or [track]), beat, chance.odds(0.6), chance)
        overlap = chance.choice((1, 1, 2)) * PHRASE_BEATS * beat
        sound = np.concatenate([sound[:-overlap], _blend(sound[-overlap:], incoming[:overlap], chance),
                                incoming[overlap:]])
    for phrase in sound.reshape(-1, PHRASE_BEATS * beat):
        if chance.odds(0.22):
            part = phrase[len(phrase) // 2:] if chance.odds(0.25) else phrase
            part[:] = chance.choice(_EFFECTS)(part, beat, chance)
    counts = np.arange(len(sound) // beat)
    return replace(track.play(beat / RATE, 0, 1), sound=sound, beats=counts * beat / RATE, places=counts % 4 + 1,
                   meters=np.full(len(counts), 4), counts=counts % PHRASE_BEATS, span=(0, len(sound) / RATE))


def _play(track: Track, beat: int, from_top: bool, chance: Chance) -> Floats:
    """Returns some phrases, pitched to a beat of so many samples, and a few milliseconds off it."""
    phrases = min(chance.randint(_LEAST_PHRASES, 5), track.bars // 8)
    spare = track.bars // 8 - phrases
    first = 0 if from_top else chance.choice((chance.randint(0, spare), spare))
    played = track.play(beat / RATE, first * PHRASE_BEATS, phrases * PHRASE_BEATS, chance.uniform(-0.006, 0.006))
    return played.sound * audio.gain(chance.gauss(0, 1.5))


def _blend(outgoing: Floats, incoming: Floats, chance: Chance) -> Floats:
    progress = np.linspace(0, 1, len(incoming), dtype=np.float32)
    if chance.odds(0.75):
        swap, crossover = len(incoming) * chance.choice((1, 2, 2, 2, 3)) // 4, chance.uniform(120, 350)
        outgoing = np.concatenate([outgoing[:swap], audio.highpass(outgoing[swap:], crossover)])
        incoming = np.concatenate([audio.highpass(incoming[:swap], crossover), incoming[swap:]])
    fade_out, fade_in = (np.minimum(way * chance.uniform(1.3, 4), 1) for way in (1 - progress, progress))
    return np.asarray(outgoing * fade_out + incoming * fade_in, np.float32)


def _cut_bass(sound: Floats, _beat: int, chance: Chance) -> Floats:
    return audio.highpass(sound, chance.uniform(150, 450), chance.choice((2, 4)))


def _sweep_filter(sound: Floats, _beat: int, chance: Chance) -> Floats:
    kind, cutoffs = chance.choice((("highpass", (30, chance.log_uniform(800, 4500))),
                                   ("lowpass", (10000, chance.log_uniform(150, 800)))))
    pieces, state = np.array_split(sound, 48), np.zeros(2)
    for n, cutoff in enumerate(np.geomspace(*cutoffs, len(pieces))[::chance.choice((1, 1, 1, -1))]):
        pieces[n], state = signal.lfilter(*signal.butter(2, cutoff, kind, fs=RATE), pieces[n], zi=state)
    return np.concatenate(pieces)


def _roll_loop(sound: Floats, beat: int, chance: Chance) -> Floats:
    """Repeats ever shorter loops at the end, while the track runs on unheard."""
    stages = chance.choice((((4, 4), (2, 2), (1, 2)), ((4, 2), (2, 1), (1, 1)), ((8, 8), (4, 4), (2, 2), (1, 2)),
                            ((2, 4), (1, 4)), ((3, 4),), ((16, 8), (8, 4), (4, 4))))  # sixteenths in the loop, beats
    start = len(sound) - beat * sum(beats for _, beats in stages)
    loops = [np.resize(sound[start:start + sixteenths * beat // 4], beats * beat) for sixteenths, beats in stages]
    return np.concatenate([sound[:start], *loops])


def _pull_fader(sound: Floats, beat: int, chance: Chance) -> Floats:
    """Mutes the last beats."""
    gap = chance.choice((1, 2, 2, 4)) * beat
    return np.concatenate([sound[:-gap], sound[-gap:] * chance.log_uniform(0.001, 0.1)])


_EFFECTS: tuple[Callable[[Floats, int, Chance], Floats], ...] = (
    _cut_bass, _cut_bass, _sweep_filter, _sweep_filter, _roll_loop, _roll_loop, _pull_fader)
