"""Finds and reads the labelled recordings."""

from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import signal

from .frontend import BANDS, STEP_RATE, Floats, Frontend

Times = NDArray[np.float64]

RATE = 22050
REAL_SETS = ("genres", "mixed", "dance", "tapped", "no-music")
_GENRES_LATE_SECONDS = 0.012
_FLUX_DELAY_SECONDS = 0.021


@dataclass(frozen=True)
class Source:
    """A file, and the set that it belongs to."""

    path: Path
    set: str

    @property
    def is_music(self) -> bool:
        return not self.set.endswith("no-music")

    @property
    def genre(self) -> str:
        """What cross-validation splits by."""
        return self.path.name.split(".")[0] if self.set in ("genres", "composed") else self.set


@dataclass(frozen=True)
class Recording:
    sound: Floats
    rate: int
    beats: Times
    places: NDArray[np.int64]  # of each beat in its bar, from 1; 0 where unknown
    rests: Times  # rows of start and end, between which the music has no pulse
    span: tuple[float, float]  # when the labelled sound plays; outside it there is only background

    def retimed(self, before: Times, after: Times) -> "Recording":
        """Moves the labels along a piecewise linear map of time that covers them all."""
        start, end = np.interp(self.span, before, after)
        return replace(self, beats=np.interp(self.beats, before, after), rests=np.interp(self.rests, before, after),
                       span=(start, end))

    def delayed(self, seconds: float) -> "Recording":
        return replace(self, beats=self.beats + seconds, rests=self.rests + seconds,
                       span=(self.span[0] + seconds, self.span[1] + seconds))


def find_sources(corpus: Path, composed: Path) -> list[Source]:
    folders = {name: corpus / "train" / name for name in REAL_SETS}
    folders |= {"composed": composed / "music", "composed-no-music": composed / "no-music"}
    sources = []
    for name, folder in folders.items():
        paths = sorted(path for path in folder.glob("*") if path.suffix in (".ogg", ".flac", ".wav"))
        if not paths:
            raise FileNotFoundError(f"{folder} holds no recordings")
        sources += [Source(path, name) for path in paths]
    return sources


def read_sound(path: Path) -> Floats:
    sound, rate = soundfile.read(path, dtype="float32", always_2d=True)
    ratio = Fraction(RATE, rate)
    return np.asarray(signal.resample_poly(sound.mean(1), ratio.numerator, ratio.denominator), np.float32)


def read(source: Source, frontend: Frontend) -> Recording:
    sound = read_sound(source.path)
    rows = np.loadtxt(source.path.with_suffix(".beats"), ndmin=2) if source.is_music else np.zeros((0, 1))
    rows = rows[np.diff(rows[:, 0], prepend=-1) > 0.1]  # a doubled tap
    beats = rows[:, 0]
    places = rows[:, 1].astype(np.int64) if rows.shape[1] > 1 else np.zeros(len(rows), np.int64)
    if source.set == "genres":
        beats = beats - _GENRES_LATE_SECONDS
    if source.set == "tapped":
        beats = beats + _tapping_error(beats, frontend.describe(sound, RATE))
    rests_path = source.path.with_suffix(".rests")
    rests = np.loadtxt(rests_path, ndmin=2) if rests_path.exists() else np.zeros((0, 2))
    return Recording(sound, RATE, beats, places, rests, (0, len(sound) / RATE))


def _tapping_error(beats: Times, features: Floats) -> float:
    """Returns the small shift that brings taps nearest to the attacks."""
    flux = np.stack([features[:, -1], features[:, BANDS:2 * BANDS].mean(1)], 1).ravel()
    times = np.arange(1, len(flux) + 1) / (2 * STEP_RATE) - _FLUX_DELAY_SECONDS
    shifts = np.arange(-0.05, 0.051, 0.005)
    return float(shifts[np.argmax([np.interp(beats + shift, times, flux).sum() for shift in shifts])])
