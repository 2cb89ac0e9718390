"""Renders labelled music into OUT/music or, if its beats divide in three, OUT/compound. Adds a fifth as many in
uneven groups, and as many each into OUT/clicks, OUT/uneven-clicks and OUT/no-music.
Clips that are there already are kept."""

import argparse
import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from .clips import write_clip
from .soundfont import MissingTool

_CLIPS_PER_REPORT = 100


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above zero")
    return int(text)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python3 -m training.compose", description=__doc__)
    parser.add_argument("out", metavar="OUT", type=Path, help="the folder to write to")
    parser.add_argument("--drums", type=Path, required=True, help="holds drummers' MIDI files and their sources.tsv")
    parser.add_argument("--count", type=_positive, required=True, help="how many 30 s clips of music")
    parser.add_argument("--seed", type=int, default=1, help="the same seed gives the same clips (default 1)")
    parser.add_argument("--jobs", type=_positive, default=1, help="how many processes render (default 1)")
    arguments = parser.parse_args()
    try:
        with ProcessPoolExecutor(arguments.jobs) as pool:
            finished = pool.map(partial(write_clip, arguments.out, arguments.drums, arguments.seed),
                                range(arguments.count))
            for done, _ in enumerate(finished, 1):
                if done % _CLIPS_PER_REPORT == 0 or done == arguments.count:
                    print(f"{done} of {arguments.count} clips", file=sys.stderr)
    except (MissingTool, OSError) as error:
        sys.exit(f"compose: {error}")


if __name__ == "__main__":
    main()
