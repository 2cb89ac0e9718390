"""Plays every part of a song and mixes them, with a random balance and production."""

from . import audio, effects, soundfont
from .audio import CLIP_LENGTH, Audio
from .chance import Chance
from .drumkit import Kit
from .score import Part, Song
from .style import Style
from .synths import PATCHES, Synth
from .voice import Voice

_LEVEL_DB = {"bass": (-4, 5), "chords": (-7, 1), "lead": (-3, 6), "pad": (-13, -3), "drone": (-18, 2)}
_DRUM_LIFT_DB = 2
_REVERB_SEND = {"bass": 0.1, "chords": 0.8, "lead": 1.0, "pad": 1.0, "drone": 1.0}
_AMPLIFIED_GUITARS = (27, 29, 30)


def mix(song: Song, style: Style, chance: Chance) -> Audio:
    dry, send = audio.silence(CLIP_LENGTH), audio.silence(CLIP_LENGTH)
    for part in song.parts:
        stem = _produced(_played(part, song.period, chance), part, song, style, chance)
        stem = audio.loudness_normalised(stem) * audio.gain(chance.uniform(*_LEVEL_DB[part.role]))
        dry += stem
        send += _REVERB_SEND[part.role] * stem
    if chance.odds(style.pumping):
        dry *= effects.pumping(song.drums.get("kick", []), song.period, CLIP_LENGTH, chance)
    if song.drums:
        drums = audio.loudness_normalised(Kit(style, chance).play(song.drums, CLIP_LENGTH))
        if chance.odds(0.5):
            drums = audio.loudness_normalised(audio.saturated(drums, chance.log_uniform(0.1, 0.6)))
        if chance.odds(0.2):
            drums = audio.lowpass(drums, chance.log_uniform(2500, 8000))
        drums *= audio.gain(chance.uniform(*style.drum_db) + _DRUM_LIFT_DB)
        dry += drums
        send += chance.uniform(0.1, 0.8) * drums
    if chance.odds(0.85):
        dry += effects.reverberation(send, chance) * audio.gain(chance.uniform(-18, -3))
    return _mastered(dry, chance)


def _played(part: Part, period: float, chance: Chance) -> Audio:
    font = chance.choice(list(soundfont.FONTS))
    if isinstance(part.sound, int):
        return soundfont.play(font, part.sound, part.notes, CLIP_LENGTH)
    if part.sound in PATCHES:
        return Synth(part.sound, period, chance).play(part.notes, CLIP_LENGTH)
    if part.sound == "amp":
        clean = soundfont.play(font, chance.choice(_AMPLIFIED_GUITARS), part.notes, CLIP_LENGTH)
        return effects.amplifier(clean, chance)
    return Voice(part.sound == "rap", chance).play(part.notes, CLIP_LENGTH)


def _produced(stem: Audio, part: Part, song: Song, style: Style, chance: Chance) -> Audio:
    electronic = style.machine == 1
    if part.role == "bass":
        if chance.odds(0.3):
            stem = audio.saturated(audio.loudness_normalised(stem), chance.log_uniform(0.4, 2))
        return audio.lowpass(stem, chance.log_uniform(250, 2000)) if chance.odds(0.3) else stem
    # Echoes would keep a pulse going into a breakdown.
    if part.role in ("chords", "lead") and not song.rests and chance.odds(0.35 if electronic else 0.08):
        stem = effects.echo(stem, song.period, chance)
    if electronic and chance.odds(0.2):
        return effects.filter_sweep(stem, chance)
    # Sampled instruments are duller than recorded ones, so many get their treble lifted.
    return audio.highpass(stem, chance.log_uniform(150, 1500), 1) if chance.odds(0.45) else stem


def _mastered(sound: Audio, chance: Chance) -> Audio:
    sound = audio.loudness_normalised(sound)
    if chance.odds(0.65):
        sound = audio.loudness_normalised(effects.compressor(sound, chance))
    if chance.odds(0.55):
        sound = audio.saturated(sound, chance.log_uniform(0.15, 0.6))
    return audio.peak_normalised(sound) * audio.gain(chance.uniform(-6, -0.5))
