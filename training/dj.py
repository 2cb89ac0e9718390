"""Mixes tracks on known grids as a DJ does: beat-matched blends, effects, and a cut."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy import signal

from .compose import audio
from .compose.chance import Chance
from .frontend import Floats
from .recordings import PHRASE_BEATS, RATE, Recording

_MOST_PITCH = 0.08
_LEAST_PHRASES = 3


@dataclass(frozen=True)
class Track:
    """Music in 4/4 at one tempo."""

    sound: Floats
    start: float  # seconds: the first beat of the first phrase
    period: float
    phrases: int


def steady_track(recording: Recording) -> Track | None:
    """Returns nothing for a recording that cannot be mixed on a fixed grid."""
    beats = recording.beats[recording.counts >= 0]
    if len(beats) <= _LEAST_PHRASES * PHRASE_BEATS:
        return None
    period, start = np.polyfit(np.arange(len(beats)), beats, 1)
    if np.abs(start + period * np.arange(len(beats)) - beats).max() > 0.01:
        return None
    return Track(recording.sound, start, period, (len(beats) - 1) // PHRASE_BEATS)


def perform(crate: Sequence[Track], chance: Chance) -> Recording:
    """Returns two or three minutes, which begin anywhere in a phrase and have a cut in them."""
    first = chance.choice(crate)
    period = first.period * chance.uniform(0.96, 1.04)
    before, beat = _mix(first, crate, period, chance.odds(0.3), chance)
    if chance.odds(0.7):
        second = chance.choice(_matching(crate, period))
        period *= 1 if chance.odds(0.25) else chance.uniform(0.96, 1.04)
    else:
        second = chance.choice(crate)
        period = second.period
    after, later_beat = _mix(second, crate, period, chance.odds(0.7), chance)

    enter, leave = chance.randrange(PHRASE_BEATS * beat), len(before) - chance.randrange(PHRASE_BEATS * beat)
    # A DJ mostly cuts to a cue point, at the start of a phrase.
    cue = 0 if chance.odds(0.75) else chance.randrange(PHRASE_BEATS * later_beat)
    early = np.arange(-(-enter // beat), -(-leave // beat))
    late = np.arange(-(-cue // later_beat), len(after) // later_beat)
    sound = np.concatenate([before[enter:leave], after[cue:]])
    counts = np.concatenate([early, late]) % PHRASE_BEATS
    beats = np.concatenate([early * beat - enter, late * later_beat - cue + leave - enter]) / RATE
    return Recording(sound, RATE, beats, counts % 4 + 1, counts, np.zeros((0, 2)), np.array([leave - enter]) / RATE,
                     (0, len(sound) / RATE))


def _matching(crate: Sequence[Track], period: float) -> list[Track]:
    return [track for track in crate if abs(track.period / period - 1) <= _MOST_PITCH]


def _mix(track: Track, crate: Sequence[Track], period: float, from_top: bool, chance: Chance) -> tuple[Floats, int]:
    """Returns whole phrases of a track, most often blended into another, and the samples in a beat."""
    beat = 4 * round(period * RATE / 4)
    sound = _play(track, beat, from_top, chance)
    if chance.odds(0.65):
        incoming = _play(chance.choice(_matching(crate, period) or [track]), beat, chance.odds(0.6), chance)
        overlap = chance.choice((1, 1, 2)) * PHRASE_BEATS * beat
        sound = np.concatenate([sound[:-overlap], _blend(sound[-overlap:], incoming[:overlap], chance),
                                incoming[overlap:]])
    for phrase in sound.reshape(-1, PHRASE_BEATS * beat):
        if chance.odds(0.2):
            part = phrase[len(phrase) // 2:] if chance.odds(0.25) else phrase
            part[:] = chance.choice(_EFFECTS)(part, beat, chance)
    return sound, beat


def _play(track: Track, beat: int, from_top: bool, chance: Chance) -> Floats:
    """Returns some phrases, pitched to a beat of so many samples, and a few milliseconds off it."""
    phrases = min(chance.randint(_LEAST_PHRASES, 5), track.phrases)
    first = 0 if from_top else chance.choice((chance.randint(0, track.phrases - phrases), track.phrases - phrases))
    start = (track.start + first * PHRASE_BEATS * track.period + chance.uniform(-0.006, 0.006)) * RATE
    at = np.clip(start + np.arange(phrases * PHRASE_BEATS * beat) * (track.period * RATE / beat),
                 0, len(track.sound) - 2)
    below = at.astype(np.int64)
    left, right = track.sound[below].astype(np.float32), track.sound[below + 1].astype(np.float32)
    gain = audio.gain(chance.gauss(0, 1.5)) / float(track.sound[::101].astype(np.float32).std())
    return np.asarray((left + (at - below).astype(np.float32) * (right - left)) * gain, np.float32)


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
