"""Keeps the takes on disk: three files for each recording, of which the index is written last."""

import json
import zlib
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .compose.chance import Chance
from .frontend import CHROMA, FEATURES, Floats
from .recordings import Recording, Source, Times
from .targets import Column, place_classes

FOLDS = 4


@dataclass(frozen=True)
class Take:
    set: str
    genre: str
    name: str
    validation: bool
    number: int
    start: int
    steps: int
    stem: Path

    beats: Times = field(compare=False)
    places: np.ndarray = field(compare=False)  # as in Column.PLACE
    counts: np.ndarray = field(compare=False)  # as in a Recording
    cuts: Times = field(compare=False)

    def is_in(self, group: str) -> bool:
        """A group is "validation", a set, a genre, or fold0 to fold3: a quarter of the recordings of every genre."""
        if group == "validation":
            return self.validation
        return group in (self.set, self.genre, f"fold{zlib.crc32(self.name.encode()) % FOLDS}")

    def features(self, first: int, steps: int) -> np.ndarray:
        """Returns rows of the features and then the chroma, in bfloat16."""
        return self._rows(".features", np.int16, FEATURES + CHROMA, first, steps)

    def targets(self, first: int, steps: int) -> Floats:
        return self._rows(".targets", np.float32, len(Column), first, steps)

    def _rows(self, suffix: str, kind: type, width: int, first: int, steps: int) -> np.ndarray:
        offset = (self.start + first) * width * np.dtype(kind).itemsize
        return np.fromfile(f"{self.stem}{suffix}", kind, steps * width, offset=offset).reshape(steps, width)


def _stem(folder: Path, source: Source) -> Path:
    return folder / source.set / source.path.stem


def is_stored(folder: Path, source: Source) -> bool:
    return Path(f"{_stem(folder, source)}.json").exists()


def store(folder: Path, source: Source, takes: list[tuple[Recording, Floats, Floats]]) -> None:
    """Takes each take's labels, its features with the chroma, and its targets."""
    stem = _stem(folder, source)
    stem.parent.mkdir(parents=True, exist_ok=True)
    rows = np.concatenate([features for _, features, _ in takes])
    ((rows.view(np.uint32) + 0x8000) >> 16).astype(np.uint16).tofile(f"{stem}.features")
    np.concatenate([targets for _, _, targets in takes]).tofile(f"{stem}.targets")
    index, start = [], 0
    for number, (take, features, _) in enumerate(takes):
        heard = (take.beats >= take.span[0] - 0.02) & (take.beats <= take.span[1])
        index.append({
            "set": source.set, "genre": source.genre, "name": source.path.stem, "validation": source.is_validation,
            "number": number, "start": start, "steps": len(features), "beats": take.beats[heard].round(4).tolist(),
            "places": place_classes(take)[heard].tolist(), "counts": take.counts[heard].tolist(),
            "cuts": take.cuts.tolist()})
        start += len(features)
    Path(f"{stem}.partial").write_text(json.dumps(index))
    Path(f"{stem}.partial").replace(f"{stem}.json")


def load(folder: Path) -> list[Take]:
    return [Take(**entry | {key: np.array(entry[key]) for key in ("beats", "places", "counts", "cuts")},
                 stem=path.with_suffix(""))
            for path in sorted(folder.glob("*/*.json")) for entry in json.loads(path.read_text())]


def split(takes: list[Take], groups: list[str]) -> tuple[list[Take], list[Take]]:
    """Returns the takes that are in none of the groups, and the others."""
    held_out = [any(take.is_in(group) for group in groups) for take in takes]
    return [t for t, held in zip(takes, held_out) if not held], [t for t, held in zip(takes, held_out) if held]


class Shares:
    """Draws takes so that each set has its share."""

    def __init__(self, takes: list[Take], shares: dict[str, float]) -> None:
        self._sets = {name: chosen for name in shares if (chosen := [take for take in takes if take.set == name])}
        self._shares = [shares[name] for name in self._sets]

    def draw(self, chance: Chance) -> Take:
        return chance.choice(chance.choices(list(self._sets.values()), self._shares)[0])
