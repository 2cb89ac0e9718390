"""Writes clips and their labels."""

from pathlib import Path

import soundfile

from . import clicks, nonmusic
from .arrange import arrange
from .audio import RATE, Audio
from .chance import Chance
from .mix import mix
from .style import Style
from .styles import GROUPED, style_of

_MUSIC_PER_OTHER = 5


def write_clip(out: Path, drum_takes: Path, seed: int, number: int) -> None:
    """Writes one clip of music and, with every fifth, one in uneven groups, a click track, uneven clicks and another
    clip that is not music. Those that are there already are kept."""
    def write_music(style: Style, chance: Chance) -> None:
        folder = "compound" if style.steps_per_beat == 3 else "music"
        if not (path := out / folder / f"{style.name}.{number:05d}.flac").exists():
            song = arrange(style, drum_takes, chance)
            _write(path, mix(song, style, chance), song.beats, song.rests)

    write_music(style_of(number), Chance(f"music {seed} {number}"))
    other, remainder = divmod(number, _MUSIC_PER_OTHER)
    if remainder:
        return
    write_music(GROUPED, Chance(f"grouped {seed} {number}"))
    kind = nonmusic.kind_of(other)
    if not (path := out / "no-music" / f"{kind}.{other:05d}.flac").exists():
        _write(path, nonmusic.render(kind, Chance(f"no music {seed} {other}")), [], [])
    if not (path := out / "clicks" / f"metronome.{other:05d}.flac").exists():
        _write(path, *clicks.metronome(Chance(f"clicks {seed} {other}")), [])
    if not (path := out / "uneven-clicks" / f"ticks.{other:05d}.flac").exists():
        _write(path, clicks.uneven(Chance(f"uneven clicks {seed} {other}")), [], [])


def _write(path: Path, sound: Audio, beats: list[tuple[float, int]], rests: list[tuple[float, float]]) -> None:
    """The audio appears last, and only when it is whole, so an interrupted run leaves no half clip."""
    path.parent.mkdir(parents=True, exist_ok=True)
    if beats:
        path.with_suffix(".beats").write_text("".join(f"{time:.4f}\t{place}\n" for time, place in beats))
    if rests:
        path.with_suffix(".rests").write_text("".join(f"{start:.4f}\t{end:.4f}\n" for start, end in rests))
    partial = path.with_suffix(".partial")
    soundfile.write(partial, sound, RATE, "PCM_16", format="FLAC")
    partial.replace(path)
