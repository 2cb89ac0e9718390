"""Finds and reads the labelled recordings."""

import csv
import os
import zlib
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

import numpy as np
import soundfile
from numpy.typing import NDArray
from scipy import signal

from .frontend import Floats, Frontend, flux

Times = NDArray[np.float64]

RATE = 22050
_CORPUS_SETS = ("genres", "mixed", "sung", "played", "dance", "produced", "modules", "tapped", "no-music")
REAL_SETS = (*_CORPUS_SETS, "doubtful")  # the last is the part of "played" whose metrical level is in doubt
# Their phrases can be counted from a track's first bar.
SEQUENCED_SETS = ("dance", "produced", "modules", "sets", "edits")
PHRASE_BEATS = 32

# The tracker is calibrated and tuned on the validation music: whole sources of "produced", whole artists of "sung" and
# "played", a fifth of the demoscene's modules, what is mixed from those, and a quarter of "genres" and of "mixed".
VALIDATION_MIX = "validation"
_VALIDATION_SOURCES = ("hexagon", "fnf-void", "fnf-mayor", "fnf-elegant", "ultrastar", "vrworkout", VALIDATION_MIX)
_VALIDATION_ARTISTS = ("william-brooks", "lisa-debenedictis", "norine-braun", "c-layne", "brad-sucks", "dj-cary")
_GENRES_LATE_SECONDS = 0.012


@dataclass(frozen=True)
class Source:
    """A file, and the set that it belongs to."""

    path: Path
    set: str
    artist: str = ""

    @property
    def is_music(self) -> bool:
        return not self.set.endswith("no-music")

    @property
    def is_validation(self) -> bool:
        if self.set == "sung":
            return self.path.stem.endswith(_VALIDATION_ARTISTS)
        if self.set in ("played", "doubtful"):
            return _is_one_in(7, self.artist) or self.path.stem.endswith(_VALIDATION_ARTISTS)
        if self.set == "modules":  # the rest are by one composer
            return self.artist.startswith("demoscene") and _is_one_in(5, self.path.stem)
        if self.set in ("genres", "mixed"):
            return _is_one_in(4, self.path.stem)
        return self.path.name.split("__")[0] in _VALIDATION_SOURCES


def _is_one_in(count: int, name: str) -> bool:
    return zlib.crc32(name.encode()) % count == 0


@dataclass(frozen=True)
class Recording:
    sound: Floats
    rate: int
    beats: Times
    places: NDArray[np.int64]  # of each beat in its bar, from 1; 0 where unknown
    meters: NDArray[np.int64]  # the beats in each one's bar; 0 where unknown
    counts: NDArray[np.int64]  # of each beat in its phrase of eight bars of four, from 0; -1 where unknown
    rests: Times  # rows of start and end, between which the music has no pulse
    cuts: Times  # rows of when one grid ends and when the next begins
    span: tuple[float, float]  # when the labelled sound plays; outside it there is only background

    def retimed(self, before: Times, after: Times) -> "Recording":
        """Moves the labels along a piecewise linear map of time that covers them all."""
        start, end = np.interp(self.span, before, after)
        return replace(self, beats=np.interp(self.beats, before, after), rests=np.interp(self.rests, before, after),
                       cuts=np.interp(self.cuts, before, after), span=(start, end))

    def delayed(self, seconds: float) -> "Recording":
        return replace(self, beats=self.beats + seconds, rests=self.rests + seconds, cuts=self.cuts + seconds,
                       span=(self.span[0] + seconds, self.span[1] + seconds))

    def until(self, seconds: float, last_beat: float | None = None) -> "Recording":
        kept = self._with_beats(self.beats < (seconds - 0.01 if last_beat is None else last_beat))
        return replace(kept, sound=self.sound[:round(seconds * self.rate)], cuts=self.cuts[self.cuts[:, 1] < seconds],
                       span=(0, seconds))

    def since(self, seconds: float) -> "Recording":
        kept = self._with_beats(self.beats >= seconds).delayed(-seconds)
        return replace(kept, sound=self.sound[round(seconds * self.rate):], span=(0, kept.span[1]))

    def _with_beats(self, kept: NDArray[np.bool_]) -> "Recording":
        return replace(self, beats=self.beats[kept], places=self.places[kept], meters=self.meters[kept],
                       counts=self.counts[kept])


def joined(before: Recording, after: Recording, gap: Floats = np.zeros(0, np.float32)) -> Recording:
    """Returns one after the other, with a cut between them."""
    end, start = len(before.sound) / RATE, (len(before.sound) + len(gap)) / RATE
    after = after.delayed(start)
    beats, places, meters, counts, rests = (np.concatenate([getattr(before, name), getattr(after, name)])
                                            for name in ("beats", "places", "meters", "counts", "rests"))
    return Recording(np.concatenate([before.sound, gap, after.sound]), RATE, beats, places, meters, counts, rests,
                     np.concatenate([before.cuts, [[end, start]], after.cuts]), (0, after.span[1]))


def find_sounds(folder: Path) -> list[Path]:
    paths = sorted(path for path in folder.glob("*") if path.suffix in (".ogg", ".flac", ".wav"))
    if not paths:
        raise FileNotFoundError(f"{folder} holds no recordings")
    return paths


def find_recorded(corpus: Path) -> list[Source]:
    return [source for name in _CORPUS_SETS for source in _described(name, corpus / "train" / name)]


def find_sources(corpus: Path, composed: Path) -> list[Source]:
    folders = {"composed-no-music": "no-music", "clicks": "clicks", "clicks-no-music": "uneven-clicks",
               "composed": "music", "compound": "compound"}
    generated = [source for name, at in folders.items() for source in _described(name, composed / at)]
    return find_recorded(corpus) + generated


def _described(name: str, folder: Path) -> list[Source]:
    """A set's sources.tsv may give each recording's artist, and doubt its level."""
    table = folder / "sources.tsv"
    lines = table.read_text(encoding="utf-8").splitlines() if table.exists() else []
    rows = {row.get("name"): row for row in csv.DictReader(lines, delimiter="\t")}
    found = [(path, rows.get(path.stem, {})) for path in find_sounds(folder)]
    return [Source(path, "doubtful" if name == "played" and row.get("level") == "doubtful" else name,
                   row.get("artist", "")) for path, row in found]


def read_sound(path: Path) -> Floats:
    sound, rate = soundfile.read(path, dtype="float32", always_2d=True)
    ratio = Fraction(RATE, rate)
    return np.asarray(signal.resample_poly(sound.mean(1), ratio.numerator, ratio.denominator), np.float32)


def _read_sound_once(path: Path, cache: Path) -> Floats:
    if not (decoded := cache / f"{path.name}.npy").exists():
        cache.mkdir(parents=True, exist_ok=True)
        partial = cache / f"{os.getpid()}.npy"
        np.save(partial, read_sound(path).astype(np.float16))
        partial.replace(decoded)
    return np.asarray(np.load(decoded), np.float32)


def read(source: Source, frontend: Frontend, cache: Path) -> Recording:
    """Whole tracks are slow to decode and are read more than once, so they are kept in the cache folder."""
    sequenced = source.set in SEQUENCED_SETS
    sound = _read_sound_once(source.path, cache) if sequenced or source.set == "sung" else read_sound(source.path)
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
    counts = phrase_counts(places) if sequenced else np.full(len(beats), -1)
    return Recording(sound, RATE, beats, places, bar_lengths(places), counts, rests, np.zeros((0, 2)),
                     (0, len(sound) / RATE))


def bar_lengths(places: NDArray[np.int64]) -> NDArray[np.int64]:
    """The broken bars at either end go with their neighbours. A lone bar of another length counts as unknown."""
    starts = np.flatnonzero(places == 1)
    if len(starts) < 3:
        return np.zeros_like(places)
    lengths = np.diff(starts)
    repeated = (np.diff(lengths, prepend=0) == 0) | (np.diff(lengths, append=0) == 0)
    bar = np.clip(np.searchsorted(starts, np.arange(len(places)), "right") - 1, 0, len(lengths) - 1)
    return np.where(repeated[bar] & (places >= 1) & (places <= lengths[bar]), lengths[bar], 0)


def phrase_counts(places: NDArray[np.int64]) -> NDArray[np.int64]:
    """Counts phrases from the first bar, for as long as the bars have four beats."""
    counts = np.arange(len(places)) - np.argmax(places == 1)
    in_four = np.logical_and.accumulate((counts < 0) | (places == counts % 4 + 1))
    return np.where(in_four & (counts >= 0) & (in_four.sum() > PHRASE_BEATS), counts % PHRASE_BEATS, -1)


def _tapping_error(beats: Times, features: Floats) -> float:
    """Returns the small shift that brings taps nearest to the attacks."""
    times, values = flux(features)
    shifts = np.arange(-0.05, 0.051, 0.005)
    return float(shifts[np.argmax([np.interp(beats + shift, times, values).sum() for shift in shifts])])
