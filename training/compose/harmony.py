"""Keys, chords and progressions."""

from dataclasses import dataclass

from .chance import Chance

MAJOR = (0, 2, 4, 5, 7, 9, 11)
MINOR = (0, 2, 3, 5, 7, 8, 10)
DORIAN = (0, 2, 3, 5, 7, 9, 10)
MIXOLYDIAN = (0, 2, 4, 5, 7, 9, 10)
PHRYGIAN = (0, 1, 3, 5, 7, 8, 10)
HARMONIC_MINOR = (0, 2, 3, 5, 7, 8, 11)

# For each kind of harmony: its scales, its progressions as degrees from 1, and the odds of sevenths.
_KINDS = {
    "pop": ((MAJOR,), "1564 6415 1645 1454 4156 1425 1346 4536 14 1524 15634145", 0.15),
    "minor": ((MINOR, MINOR, DORIAN), "1637 1767 1465 1415 1673 6711 1765 17 14 1346 6471", 0.25),
    "rock": ((MIXOLYDIAN, MINOR, DORIAN), "1741 1745 1141 1341 1767 1454 17 1134", 0.0),
    "folk": ((MAJOR,), "1141 1451 11441155 14151451 11155551 1645 1415", 0.05),
    "vamp": ((MINOR, DORIAN, PHRYGIAN, MIXOLYDIAN), "1 1 1 1114 1117 14 12 1167", 0.5),
    "blues": ((MIXOLYDIAN,), "111144115411 141144115415 11441541", 0.9),
    "jazz": ((MAJOR, MAJOR, HARMONIC_MINOR), "2511 1625 3625 14736251 1425 2516", 1.0),
    "classical": ((MAJOR, MAJOR, HARMONIC_MINOR), "1451 1551 16251451 1425 15634145 11557711 14736251", 0.1),
}
_BARS_PER_CHORD = (1, 1, 1, 1, 1, 1, 2, 2, 0.5)


@dataclass(frozen=True)
class Progression:
    """A looping run of chords. Scale steps count from the key note, and pitches are MIDI numbers."""

    key: int
    scale: tuple[int, ...]
    changes: tuple[tuple[float, int], ...]  # the beat at which each chord starts, and its root's scale step
    beats: float
    chord_size: int

    def root_step(self, beat: float) -> int:
        within = (beat + 1e-6) % self.beats
        return next(step for start, step in reversed(self.changes) if start <= within)

    def pitch(self, step: int) -> int:
        return self.key + 12 * (step // 7) + self.scale[step % 7]

    def chord(self, beat: float, lowest: int) -> list[int]:
        """Returns the chord at beat in the closest position above lowest."""
        root = self.root_step(beat)
        return sorted(fold(self.pitch(root + 2 * third), lowest) for third in range(self.chord_size))

    def above_root(self, beat: float, steps: int, lowest: int) -> int:
        """Returns the pitch some scale steps from the root, when that is played in the octave above lowest."""
        root = self.root_step(beat)
        return fold(self.pitch(root), lowest) + self.pitch(root + steps) - self.pitch(root)


def fold(pitch: int, lowest: int) -> int:
    return lowest + (pitch - lowest) % 12


def progressions(kind: str, beats_per_bar: int, count: int, chance: Chance) -> list[Progression]:
    """Returns one progression for each kind of section, all in one key."""
    scales, stock, sevenths = _KINDS[kind]
    key, scale, chord_size = chance.randrange(12), chance.choice(scales), 3 + chance.odds(sevenths)
    made = []
    for _ in range(count):
        bars = 1 if kind == "blues" else chance.choice(_BARS_PER_CHORD)
        span = beats_per_bar * (bars if beats_per_bar == 4 else max(bars, 1))
        steps = [int(degree) - 1 for degree in chance.word(stock)]
        changes: list[tuple[float, int]] = []
        for index, step in enumerate(steps):
            substituted = index > 0 and kind != "blues" and chance.odds(0.15)
            changes.append((index * span, chance.randrange(6) if substituted else step))
            if span == 4 and index % 2 == 1 and chance.odds(0.2):
                changes.append((index * span + 2, chance.choice((1, 3, 4, 4, 5))))
        made.append(Progression(key, scale, tuple(changes), len(steps) * span, chord_size))
    return made
