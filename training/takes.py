"""Keeps the takes on disk: three files for each recording, of which the index is written last."""

import json
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from .compose.chance import Chance
from .frontend import CHROMA, FEATURES, Floats
from .recordings import Recording, Source, Times
from .targets import Column

_LABELS = ("beats", "places", "meters", "counts", "cuts")
_TEMPO_OCTAVES = 0.2  # takes this near in tempo count as alike


@dataclass(frozen=True)
class Take:
    set: str
    name: str
    validation: bool
    number: int
    start: int
    steps: int
    stem: Path

    # As in a Recording.
    beats: Times = field(compare=False)
    places: np.ndarray = field(compare=False)
    meters: np.ndarray = field(compare=False)
    counts: np.ndarray = field(compare=False)
    cuts: Times = field(compare=False)

    def features(self, steps: range) -> Floats:
        """Returns rows of the features and then the chroma. They are stored as bfloat16."""
        return (self._rows(".features", np.uint16, FEATURES + CHROMA, steps).astype(np.uint32) << 16).view(np.float32)

    def targets(self, steps: range) -> Floats:
        return self._rows(".targets", np.float32, len(Column), steps)

    def _rows(self, suffix: str, kind: type, width: int, steps: range) -> np.ndarray:
        offset = (self.start + steps.start) * width * np.dtype(kind).itemsize
        return np.fromfile(f"{self.stem}{suffix}", kind, len(steps) * width, offset=offset).reshape(-1, width)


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
            "set": source.set, "name": source.path.stem, "validation": source.is_validation, "number": number,
            "start": start, "steps": len(features), "cuts": take.cuts.tolist(),
            **{name: getattr(take, name)[heard].round(4).tolist() for name in _LABELS if name != "cuts"}})
        start += len(features)
    Path(f"{stem}.partial").write_text(json.dumps(index))
    Path(f"{stem}.partial").replace(f"{stem}.json")


def load(folder: Path) -> list[Take]:
    return [Take(**entry | {key: np.array(entry[key]) for key in _LABELS}, stem=path.with_suffix(""))
            for path in sorted(folder.glob("*/*.json")) for entry in json.loads(path.read_text())]


def split(takes: list[Take], hold_out: bool) -> tuple[list[Take], list[Take]]:
    """Returns the takes to train on, and those of the validation music if that is held out."""
    return [t for t in takes if not (hold_out and t.validation)], [t for t in takes if hold_out and t.validation]


class Shares:
    """Draws takes so that each set has its share. Within a set, the rarer tempi are drawn more often."""

    def __init__(self, takes: list[Take], shares: dict[str, float]) -> None:
        self._takes, weights = [], []
        for name, share in shares.items():
            if chosen := [take for take in takes if take.set == name]:
                rarity = _tempo_density(chosen) ** -0.5
                self._takes += chosen
                weights += list(share * rarity / rarity.sum())
        self._cumulative = list(np.cumsum(weights))

    def draw(self, chance: Chance) -> Take:
        return chance.choices(self._takes, cum_weights=self._cumulative)[0]


def _tempo_density(takes: list[Take]) -> np.ndarray:
    """The floor keeps a set's one slowest recording from being heard all the time."""
    octaves = np.array([np.log2(np.median(np.diff(take.beats))) if len(take.beats) > 1 else 0 for take in takes])
    density = np.exp(-0.5 * ((octaves[:, None] - octaves) / _TEMPO_OCTAVES) ** 2).sum(1)
    return np.asarray(np.maximum(density, density.max() / 6))
