"""Makes a recording sound as it might reach the tracker: at another speed, in a room, over a crowd."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import signal

from . import rooms, sweeps
from .compose import mains
from .compose.chance import Chance
from .frontend import Floats
from .recordings import Recording
from .targets import FASTEST_BPM, SLOWEST_BPM

_EQUALISER_TAPS = 513
_FOREVER = 1e4  # seconds


@dataclass(frozen=True)
class Surroundings:
    backgrounds: list[Floats]  # any sound that is not music
    voices: list[Floats]
    endings: list[Floats]  # what is often heard when music ends: crackle, applause, a crowd
    rooms: list[Floats]  # measured impulse responses


def vary(recording: Recording, sequenced: bool, surroundings: Surroundings, chance: Chance) -> Recording:
    """Returns one random take of the recording. Sequenced music keeps closer to its tempo, which tells its style."""
    take = _change_speed(recording, 0.05 if sequenced else 0.11, chance)
    if chance.odds(0.08):
        take = _ride_pitch_fader(take, chance)
    take = replace(take, sound=take.sound / _rms(take.sound))
    if len(take.beats) and chance.odds(0.4 if len(take.rests) else 0.1 if sequenced else 0.04):
        take = sweeps.swept(take, chance)
    sound = take.sound
    if chance.odds(0.5) and not len(take.beats):
        sound = _restore_treble(sound, take.rate, chance)
    if len(take.beats) and chance.odds(0.3 if sequenced else 0.06):
        sound = _talk_over(sound, take.rate, surroundings.voices, chance)
    take = _start_and_stop(replace(take, sound=sound), surroundings, chance)

    if len(take.beats) and chance.odds(0.06):
        take = _drop_out(take, chance)

    in_room = chance.odds(0.3 if sequenced else 0.45)
    sound, response = take.sound, _equaliser(take.rate, in_room, chance)
    if in_room or chance.odds(0.35):
        decibels = max(chance.uniform(-26, -3), chance.uniform(-26, -3)) if in_room else chance.uniform(-60, -12)
        sound = sound + _background(len(sound), take.rate, in_room, surroundings, chance) * 10 ** (decibels / 20)
    if in_room:
        if chance.odds(0.55):
            room = rooms.varied(chance.choice(surroundings.rooms), chance)
        else:
            room = rooms.simulated(take.rate, chance)
        response = signal.oaconvolve(room, response)
    sound = signal.oaconvolve(sound, response)[_EQUALISER_TAPS // 2:][:len(sound)]
    sound = sound / _rms(sound)
    if chance.odds(0.3 if in_room else 0.12):
        sound = _overdrive(sound, chance)
    if chance.odds(0.3):
        sound = sound + chance.noise(len(sound)) * chance.log_uniform(1e-4, 3e-2)
    if chance.odds(0.08):
        sound = _turn_down(sound, take.rate, chance)
    if chance.odds(0.1):
        sound = sound + chance.uniform(-1, 1)  # a converter's offset
    return replace(take, sound=np.asarray(sound * chance.log_uniform(0.003, 0.3), np.float32))


def _rms(sound: Floats) -> float:
    return max(float(sound[::7].std()), 1e-6)


def excerpt(recording: Recording, seconds: int, chance: Chance) -> Recording:
    length = seconds * recording.rate
    if len(recording.sound) < 1.2 * length:
        return recording
    start = chance.randrange(len(recording.sound) - length)
    moved = recording.delayed(-start / recording.rate)
    return replace(moved, sound=recording.sound[start:start + length], span=(0, seconds))


def _change_speed(take: Recording, spread: float, chance: Chance) -> Recording:
    """Plays the same samples at another rate, which moves tempo and pitch together."""
    speed = float(np.exp(np.clip(chance.gauss(0, spread), -0.25, 0.25)))
    if len(take.beats) > 1 and (bpm := 60 / float(np.median(np.diff(take.beats)))) >= SLOWEST_BPM:
        speed = float(np.clip(speed, min(1.03 * SLOWEST_BPM / bpm, 1.3), max(FASTEST_BPM / 1.03 / bpm, 0.7)))
    rate = round(take.rate * speed)
    times = np.array([-_FOREVER, _FOREVER])
    return replace(take.retimed(times, times * take.rate / rate), rate=rate)


def _ride_pitch_fader(take: Recording, chance: Chance) -> Recording:
    """Moves the speed by some percent, in slides and now and then in a jump."""
    seconds = len(take.sound) / take.rate
    turns = np.cumsum([chance.choice((0.01, chance.uniform(1, 9), chance.uniform(1, 9))) for _ in range(12)])
    speeds = [1 + chance.uniform(-0.09, 0.09)]
    for _ in turns[1:]:
        speeds.append(speeds[-1] if chance.odds(0.4) else 1 + chance.uniform(-0.09, 0.09))
    before = np.arange(0, seconds, 0.01)
    after = np.cumsum(0.01 / np.interp(before, turns, speeds)) - 0.01
    positions = np.interp(np.arange(0, after[-1], 1 / take.rate), after, before * take.rate)
    sound = np.interp(positions, np.arange(len(take.sound)), take.sound).astype(np.float32)
    before, after = (np.concatenate([[t[0] - _FOREVER], t, [t[-1] + _FOREVER]]) for t in (before, after))
    return replace(take.retimed(before, after), sound=sound)


def _restore_treble(sound: Floats, rate: int, chance: Chance) -> Floats:
    """Invents hiss that follows the upper middle. The real speech has nothing above 4 kHz, and the
    model must not tell music by its bandwidth."""
    middle = signal.sosfilt(signal.butter(4, chance.uniform(1500, 3200), "highpass", fs=rate, output="sos"), sound)
    hiss = signal.sosfilt(signal.butter(4, 3500, "highpass", fs=rate, output="sos"), middle * chance.noise(len(sound)))
    return np.asarray(sound + hiss * chance.log_uniform(0.2, 2), np.float32)


def _talk_over(sound: Floats, rate: int, voices: list[Floats], chance: Chance) -> Floats:
    """Ducks music of unit power for a while, under a voice."""
    length = min(int(chance.uniform(4, 25) * rate), len(sound) * 2 // 3)
    start = chance.randrange(len(sound) - length)
    voice = _stretch_of(chance.choice(voices), length, chance)
    if chance.odds(0.3):
        voice = _restore_treble(voice, rate, chance)
    ducked = sound[start:start + length] * chance.log_uniform(0.15, 0.7) + voice * chance.log_uniform(0.5, 1.4)
    return np.concatenate([sound[:start], ducked, sound[start + length:]])


def _stretch_of(whole: Floats, length: int, chance: Chance) -> Floats:
    start = chance.randrange(len(whole))
    sound = np.concatenate([whole[start:start + length], *[whole] * -((len(whole) - start - length) // len(whole))])
    sound = sound[:length]
    return sound / _rms(sound)


def _drop_out(take: Recording, chance: Chance) -> Recording:
    """Mutes the music for a moment, as a loose cable does. It plays on unheard."""
    start = chance.uniform(*take.span)
    end, sound = start + chance.log_uniform(0.15, 4), take.sound.copy()
    sound[round(start * take.rate):round(end * take.rate)] *= chance.log_uniform(1e-4, 0.03)
    return replace(take, sound=sound, rests=np.append(take.rests, [[start, end]], 0) if end > start + 1 else take.rests)


def _turn_down(sound: Floats, rate: int, chance: Chance) -> Floats:
    """Lowers the volume for good, which is no end of the music."""
    start = chance.uniform(0.15, 0.75) * len(sound)
    ramp = (start, start + chance.log_uniform(0.03, 2) * rate)
    decibels = np.interp(np.arange(len(sound)), ramp, (0, chance.uniform(-48, -22)))
    return np.asarray(sound * 10 ** (decibels / 20), np.float32)


def _start_and_stop(take: Recording, surroundings: Surroundings, chance: Chance) -> Recording:
    sound = take.sound
    if chance.odds(0.18) and len(sound) > 12 * take.rate:
        end = chance.randrange(max(6 * take.rate, len(sound) - 25 * take.rate), len(sound) - 5 * take.rate)
        tail = sound[end:end + 7 * take.rate]
        fade = np.exp(np.maximum(np.arange(len(tail)) / -take.rate / chance.log_uniform(0.005, 0.3), -30))
        sound = np.concatenate([sound[:end], tail * fade.astype(np.float32)])
        if chance.odds(0.55):
            level = chance.log_uniform(0.005, 0.8)
            start = 0 if level < 0.1 and chance.odds(0.6) else end - chance.randrange(take.rate)
            ending = chance.choice(surroundings.endings if chance.odds(0.7) else surroundings.backgrounds)
            sound[start:] += level * _stretch_of(ending, len(sound) - start, chance)
        take = replace(take, span=(0, end / take.rate))
    if chance.odds(0.12):
        wait = chance.randrange(5 * take.rate)
        sound = np.pad(sound, (wait, 0))
        take = take.delayed(wait / take.rate)
    return replace(take, sound=sound)


def _background(length: int, rate: int, in_room: bool, surroundings: Surroundings, chance: Chance) -> Floats:
    kind = chance.word("noise other crowd crowd" if in_room else "noise noise other other mains mains")
    if kind == "mains":
        return mains.interference(length, rate, chance)
    if kind == "other":
        return _stretch_of(chance.choice(surroundings.backgrounds), length, chance)
    if kind == "crowd":
        sound = np.sum([_stretch_of(chance.choice(surroundings.voices), length, chance)
                        for _ in range(chance.randint(3, 8))], 0)
    else:
        sound = signal.lfilter([1], [1, -chance.choice((0, 0.5, 0.9, 0.97, 0.99))], chance.noise(length))
    return np.asarray(sound / _rms(sound), np.float32)


def _equaliser(rate: int, is_microphone: bool, chance: Chance) -> Floats:
    """Returns a linear-phase filter: a tilt, some bumps, and perhaps a limit at either end."""
    hertz = np.maximum(np.fft.rfftfreq(_EQUALISER_TAPS - 1, 1 / rate), 20)
    octaves = np.log2(hertz / 700)
    bumps = np.interp(octaves, np.linspace(-5, 4, 9), chance.noise(9)) * chance.uniform(0, 5)
    gain = 10 ** ((chance.gauss(0, 1.3) * octaves + bumps) / 20)
    if is_microphone and chance.odds(0.5):  # a loudspeaker's extra bass
        gain *= 1 + chance.uniform(0, 2.5) / (1 + (hertz / chance.uniform(80, 180)) ** 4)
    if chance.odds(0.8 if is_microphone else 0.1):
        gain /= np.sqrt(1 + (chance.log_uniform(70, 350) / hertz) ** chance.choice((4, 8)))
    if chance.odds(0.7 if is_microphone else 0.15):
        gain /= np.sqrt(1 + (hertz / chance.log_uniform(3000, 10000)) ** chance.choice((4, 8, 30)))
    if chance.odds(0.1):
        gain /= np.sqrt(1 + (hertz / 3800) ** 60)  # as sampled at 8 kHz
    response = np.fft.irfft(gain)
    centred = np.append(np.roll(response, len(response) // 2), 0)
    return np.asarray(centred * np.hanning(_EQUALISER_TAPS), np.float32)


def _overdrive(sound: Floats, chance: Chance) -> Floats:
    driven = sound * chance.log_uniform(0.4, 3) + (chance.uniform(-0.3, 0.3) if chance.odds(0.3) else 0)
    return np.clip(driven, -1, 1) if chance.odds(0.6) else np.tanh(driven)
