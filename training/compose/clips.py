"""Writes clips and their labels."""

from pathlib import Path

import soundfile

from . import nonmusic
from .arrange import arrange
from .audio import RATE, Audio
from .chance import Chance
from .mix import mix
from .styles import style_of

_MUSIC_PER_NON_MUSIC = 10


def write_clip(out: Path, seed: int, number: int) -> None:
    """Writes one clip of music and, with every tenth, one that is not music."""
    style, chance = style_of(number), Chance(f"music {seed} {number}")
    song = arrange(style, chance)
    sound = mix(song, style, chance)
    path = out / "music" / f"{style.name}.{number:05d}.flac"
    path.parent.mkdir(parents=True, exist_ok=True)
    path.with_suffix(".beats").write_text("".join(f"{time:.4f}\t{place}\n" for time, place in song.beats))
    if song.rests:
        path.with_suffix(".rests").write_text("".join(f"{start:.4f}\t{end:.4f}\n" for start, end in song.rests))
    else:
        path.with_suffix(".rests").unlink(missing_ok=True)
    _write_audio(path, sound)

    other, remainder = divmod(number, _MUSIC_PER_NON_MUSIC)
    if remainder == 0:
        kind = nonmusic.kind_of(other)
        _write_audio(out / "no-music" / f"{kind}.{other:05d}.flac",
                     nonmusic.render(kind, Chance(f"no music {seed} {other}")))


def _write_audio(path: Path, sound: Audio) -> None:
    """The file appears only when it is whole, so a trainer can read the folder while it fills."""
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_suffix(".partial")
    soundfile.write(partial, sound, RATE, "PCM_16", format="FLAC")
    partial.replace(path)
