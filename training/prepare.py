"""Turns every recording into many varied takes, mixes DJ sets and edits, and stores their features and targets.
What is stored already is kept, so an interrupted run can be started again."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from . import dj, edits, recordings, takes
from .augment import Surroundings, excerpt, vary
from .compose.chance import Chance
from .frontend import Frontend
from .odd_bars import rebarred
from .recordings import Recording, Source
from .targets import targets
from .tracks import Track, steady_track

# How many times over each recording is heard. Real ones are scarce, so they are heard in many more ways.
_PASSES = {"genres": 9, "mixed": 12, "sung": 8, "played": 3, "doubtful": 2, "dance": 4, "produced": 3, "modules": 1.6,
           "tapped": 5, "no-music": 16, "composed": 1, "compound": 2, "composed-no-music": 2, "clicks": 3,
           "clicks-no-music": 1}
_TAKE_SECONDS = {"dance": 80, "produced": 80, "modules": 80, "sung": 40, "played": 40}  # long enough for phrases
_USUAL_TAKE_SECONDS = 30
# How many are mixed from the training tracks, and how many from the validation tracks.
_MIXES = {"sets": (380, 50), "edits": (1100, 150)}
_ODD_BARS_ODDS = {"sung": 0.1, "produced": 0.06, "genres": 0.03, "composed": 0.04}
_REAL_BACKGROUND_WEIGHT = 5


@dataclass(frozen=True)
class _Job:
    out: Path
    features: Path
    sources: tuple[Source, ...]
    rooms: tuple[Path, ...]
    seed: int

    @cached_property
    def frontend(self) -> Frontend:
        return Frontend(self.features)

    @cached_property
    def surroundings(self) -> Surroundings:
        real, composed = ([(source.path.name, recordings.read_sound(source.path))
                           for source in [source for source in self.sources if source.set == name][::every]]
                          for name, every in (("no-music", 1), ("composed-no-music", 5)))
        others = _REAL_BACKGROUND_WEIGHT * real + composed
        return Surroundings([sound for _, sound in others], [sound for name, sound in others if "speech" in name],
                            [sound for name, sound in others if name.startswith(("crackle", "applause", "babble"))],
                            [recordings.read_sound(path) for path in self.rooms])

    @cached_property
    def crates(self) -> dict[bool, list[Track]]:
        """Returns the tracks that can be mixed, by whether they are kept for validation."""
        crates: dict[bool, list[Track]] = {False: [], True: []}
        for source in self.sources:
            if source.set in ("dance", "produced", "modules", "sung") and (track := steady_track(self.read(source))):
                crates[source.is_validation].append(track)
        return crates

    def read(self, source: Source) -> Recording:
        return recordings.read(source, self.frontend, self.out / "decoded")

    def store(self, source: Source) -> None:
        chance = Chance(f"{self.seed} {source.set} {source.path.name}")
        if source.set in _MIXES:
            crate = self.crates[source.is_validation] or self.crates[False]
            perform = dj.perform if source.set == "sets" else edits.perform
            varied = [vary(perform(crate, chance), True, self.surroundings, chance)]
        else:
            varied = self._takes_of(source, chance)
        described = [(take, self.frontend.describe(take.sound, take.rate)) for take in varied]
        takes.store(self.out, source, [(take, rows, targets(take, source, rows)) for take, rows in described])

    def _takes_of(self, source: Source, chance: Chance) -> list[Recording]:
        """The first take of a real recording is the recording as it is."""
        recording, seconds = self.read(source), _TAKE_SECONDS.get(source.set, _USUAL_TAKE_SECONDS)
        untouched = [recording] if source.set in recordings.REAL_SETS else []
        count = round((_PASSES[source.set] - len(untouched)) * max(1, len(recording.sound) / recording.rate / seconds))
        sequenced = source.set in recordings.SEQUENCED_SETS
        varied = []
        for _ in range(count):
            take = excerpt(recording, seconds, chance)
            if not len(take.rests) and chance.odds(_ODD_BARS_ODDS.get(source.set, 0)):
                take = rebarred(take, chance)
            varied.append(vary(take, sequenced, self.surroundings, chance))
        return untouched + varied


_jobs: list[_Job] = []  # a worker keeps its job, so that it loads the backgrounds and the crates once


def _start_worker(job: _Job) -> None:
    _jobs.append(job)


def _work(source: Source) -> None:
    _jobs[0].store(source)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m training.prepare", description=__doc__)
    parser.add_argument("out", type=Path, help="the folder to write to")
    parser.add_argument("--corpus", type=Path, required=True, help="holds train/genres, train/mixed and the rest")
    parser.add_argument("--composed", type=Path, required=True, help="what training.compose wrote")
    parser.add_argument("--rooms", type=Path, required=True, help="holds impulse responses")
    parser.add_argument("--features", type=Path, required=True, help="cmd/internal/features, built")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--jobs", type=int, default=1)
    arguments = parser.parse_args()
    try:
        sources = recordings.find_sources(arguments.corpus, arguments.composed)
        rooms = recordings.find_sounds(arguments.rooms)
    except FileNotFoundError as error:
        sys.exit(f"prepare: {error}")
    job = _Job(arguments.out, arguments.features.resolve(), tuple(sources), tuple(rooms), arguments.seed)
    mixes = [Source(Path(f"{name}__{number}"), kind) for kind, counts in _MIXES.items()
             for name, count in zip(("mix", recordings.VALIDATION_MIX), counts) for number in range(count)]
    wanted = [source for source in sources + mixes if not takes.is_stored(job.out, source)]
    with ProcessPoolExecutor(arguments.jobs, initializer=_start_worker, initargs=(job,)) as pool:
        for done, _ in enumerate(pool.map(_work, wanted), 1):
            if done % 100 == 0 or done == len(wanted):
                print(f"{done} of {len(wanted)} recordings", file=sys.stderr)


if __name__ == "__main__":
    main()
