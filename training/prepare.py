"""Turns every recording into many varied takes, and stores their features and targets."""

import argparse
import json
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import cache, partial
from pathlib import Path

import numpy as np

from . import recordings
from .augment import vary
from .compose.chance import Chance
from .frontend import Floats, Frontend
from .recordings import Source
from .targets import targets

# Real recordings are scarce, so each is heard in many more ways.
_TAKES = {"genres": 16, "mixed": 24, "dance": 12, "tapped": 20, "no-music": 24, "composed": 2, "composed-no-music": 3}
_BACKGROUNDS = 40


@cache
def _frontend(program: Path) -> Frontend:
    return Frontend(program)


@cache
def _backgrounds(paths: tuple[Path, ...]) -> list[Floats]:
    return [recordings.read_sound(path) for path in paths]


def _bfloat16(values: Floats) -> bytes:
    return ((values.view(np.uint32) + 0x8000) >> 16).astype(np.uint16).tobytes()


def _takes(program: Path, noises: tuple[Path, ...], seed: int, source: Source) -> list[tuple[bytes, Floats]]:
    """Returns features and targets for each take. The first of a real recording is the recording as it is."""
    frontend, chance = _frontend(program), Chance(f"{seed} {source.set} {source.path.name}")
    recording = recordings.read(source, frontend)
    count = _TAKES[source.set] * max(1, round(len(recording.sound) / recording.rate / 30))
    done = []
    for number in range(count):
        untouched = number == 0 and source.set in recordings.REAL_SETS
        take = recording if untouched else vary(recording, _backgrounds(noises), chance)
        features = frontend.describe(take.sound, take.rate)
        done.append((_bfloat16(features), targets(take, source, len(features))))
    return done


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m training.prepare", description=__doc__)
    parser.add_argument("out", type=Path, help="the folder to write to")
    parser.add_argument("--corpus", type=Path, required=True, help="holds train/genres, train/mixed and the rest")
    parser.add_argument("--composed", type=Path, required=True, help="what training.compose wrote")
    parser.add_argument("--features", type=Path, required=True, help="cmd/internal/features, built")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    try:
        sources = recordings.find_sources(arguments.corpus, arguments.composed)
    except FileNotFoundError as error:
        sys.exit(f"prepare: {error}")
    noises = tuple(source.path for source in sources if not source.is_music)[:_BACKGROUNDS]
    work = partial(_takes, arguments.features.resolve(), noises, arguments.seed)

    out: Path = arguments.out
    out.mkdir(parents=True, exist_ok=True)
    (out / "takes.json").unlink(missing_ok=True)
    index, start = [], 0
    with (ProcessPoolExecutor(arguments.jobs) as pool,
          open(out / "features.bin", "wb") as features_file, open(out / "targets.bin", "wb") as targets_file):
        for done, (source, takes) in enumerate(zip(sources, pool.map(work, sources)), 1):
            for number, (features, table) in enumerate(takes):
                features_file.write(features)
                targets_file.write(table.tobytes())
                index.append({"set": source.set, "genre": source.genre, "name": source.path.stem, "number": number,
                              "start": start, "steps": len(table)})
                start += len(table)
            if done % 100 == 0 or done == len(sources):
                print(f"{done} of {len(sources)} recordings", file=sys.stderr)
    (out / "takes.json").write_text(json.dumps(index))


if __name__ == "__main__":
    main()
