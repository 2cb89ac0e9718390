"""A DJ's edits: hot cues, slams, loops, pauses and the like, which end a count or a grid, or only seem to."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from .compose import audio
from .compose.chance import Chance
from .frontend import Floats
from .recordings import RATE, Recording, joined
from .tracks import Track, matching

Effect = Callable[[Floats, int, Chance], Floats]  # takes the sound so far and the samples in a beat


def _silence(sound: Floats, _beat: int, chance: Chance) -> Floats:
    return audio.silence(round(chance.log_uniform(0.25, 6) * RATE))


def _spun(sound: Floats, speeds: np.ndarray, chance: Chance) -> Floats:
    tail = sound[-12 * RATE:]
    at = np.cumsum(speeds) + len(tail) - 1 - max(speeds.sum(), 0)
    level = np.linspace(1, chance.uniform(0.1, 1), len(speeds))
    return np.asarray(np.interp(at, np.arange(len(tail)), tail) * level, np.float32)


def _backspin(sound: Floats, _beat: int, chance: Chance) -> Floats:
    speeds = np.linspace(chance.uniform(2, 8), chance.uniform(0, 1.5), round(chance.uniform(0.5, 2.5) * RATE))
    return _spun(sound, -speeds, chance)


def _brake(sound: Floats, _beat: int, chance: Chance) -> Floats:
    speeds = np.linspace(1, 0, round(chance.uniform(0.3, 2.5) * RATE)) ** chance.uniform(0.7, 2)
    return _spun(sound, speeds, chance)


def _echo(sound: Floats, beat: int, chance: Chance) -> Floats:
    repeated, feedback = sound[-beat:][:chance.choice((2, 3, 3, 4)) * beat // 4], chance.uniform(0.5, 0.85)
    return np.concatenate([repeated * feedback ** n for n in range(1, chance.randint(4, 12))])


_EFFECTS: tuple[Effect, ...] = (_silence, _silence, _silence, _backspin, _brake, _echo)


def _last_beat(before: Recording, chance: Chance) -> tuple[float, float]:
    """Returns the time of one of the last beats, which is a bar's first one time in seven, and its length."""
    indices = np.arange(len(before.beats) - 9, len(before.beats) - 1)
    [index] = chance.choices(indices, np.where(before.places[indices] == 1, 1, 2).tolist())
    return before.beats[index], before.beats[index] - before.beats[index - 1]


def on_the_grid(before: Recording, after: Recording, chance: Chance) -> Recording:
    """Jumps on a beat, as a deck does that quantises, or some milliseconds off it, as a hand does."""
    stop, _ = _last_beat(before, chance)
    error = chance.gauss(0, 0.012) if chance.odds(0.25) else 0
    edited = joined(before.until(stop + error, last_beat=stop - 0.1), after)
    return replace(edited, cuts=edited.cuts[np.abs(edited.cuts[:, 1] - stop) > 0.1])


def off_the_grid(before: Recording, after: Recording, chance: Chance) -> Recording:
    stop, period = _last_beat(before, chance)
    beats = chance.choice((0.5, 0.5, chance.uniform(0.3, 0.7), chance.uniform(0.1, 0.9)))
    return joined(before.until(stop + beats * period), after)


def through_an_effect(before: Recording, after: Recording, chance: Chance) -> Recording:
    stop, period = _last_beat(before, chance)
    effect = chance.choice(_EFFECTS)
    before = before.until(stop - 0.002)
    gap = effect(before.sound, round(period * RATE), chance)
    if effect is _silence and chance.odds(0.3):  # the old grid fits again, though not its beats or its count
        gap = audio.silence(round(max(round(2 * len(gap) / RATE / period), 1) * period / 2 * RATE))
    return joined(before, after, gap)


def cross_fade(before: Recording, after: Recording, chance: Chance) -> Recording:
    """Fades without matching the beats, as a playlist does."""
    seconds = chance.uniform(1, 6)
    length = round(seconds * RATE)
    way = np.linspace(0, 1, length, dtype=np.float32)
    overlap = before.sound[-length:] * (1 - way) + after.sound[:length] * way
    return joined(before.until(before.span[1] - seconds), after.since(seconds), overlap)


def _loop(before: Recording, track: Track, period: float, start: int, chance: Chance) -> Recording:
    """Repeats some beats that start a bar. The beat goes on, but nobody could say what the count is."""
    loop = track.play(period, start, chance.choice((1, 2, 3, 3, 3, 4, 6)))
    if len(loop.beats) != 4:
        loop = replace(loop, places=0 * loop.places, meters=0 * loop.meters)
    loop = replace(loop, counts=np.full(len(loop.beats), -1))
    edited = before
    for _ in range(chance.randint(1, 4)):
        edited = joined(edited, loop)
    return replace(edited, cuts=before.cuts)


def perform(crate: Sequence[Track], chance: Chance) -> Recording:
    """Returns about a minute with two edits in it."""
    track = chance.choice(crate)
    period = track.period * chance.uniform(0.96, 1.04)
    beats = 4 * round(chance.uniform(14, 36) / period / 4)
    start = track.cue(beats + 16, chance)
    edited, beat = track.play(period, start, beats).since(chance.uniform(0, 4 * period)), start + beats
    for _ in range(2):
        kind = chance.word("cue cue cue slam slam slam late late effect effect effect effect fade loop")
        if kind == "slam" or kind != "cue" and kind != "loop" and chance.odds(0.5):
            track = chance.choice(matching(crate, period) or [track])
        elif kind in ("effect", "fade") and chance.odds(0.6):
            period = (track := chance.choice(crate)).period
        beats = 4 * round(chance.uniform(14, 24) / period / 4)
        if kind == "loop" and beat + beats < 4 * track.bars:
            looped = _loop(edited, track, period, beat, chance)
            edited = replace(joined(looped, track.play(period, beat, beats)), cuts=looped.cuts)
        else:
            beat = track.cue(beats, chance)
            early = chance.randint(1, 3) if chance.odds(0.08) else 0  # a cue that is not on a bar's first beat
            join = {"late": off_the_grid, "effect": through_an_effect, "fade": cross_fade}.get(kind, on_the_grid)
            edited = join(edited, track.play(period, beat + early, beats - early), chance)
        beat += beats
    return edited
