"""What defines a style. Patterns are in the notation of the patterns module, with spaces between alternatives."""

from dataclasses import dataclass

from .score import Sound


@dataclass(frozen=True)
class Layer:
    """One accompanying player."""

    patterns: str
    sounds: tuple[Sound, ...]
    odds: float = 1.0


@dataclass(frozen=True)
class Style:
    name: str
    weight: int  # its share of the clips
    bpm: tuple[int, int]
    # Each groove is "drum:pattern|pattern ...". A drum whose name ends in ? may be left out.
    grooves: tuple[str, ...] = ("",)
    bass: Layer = Layer("", (), 0)
    chords: tuple[Layer, ...] = ()
    leads: tuple[Sound, ...] = ()
    harmonies: str = "pop pop minor"
    beats_per_bar: int = 4
    steps_per_beat: int = 4
    swing8: float = 0.0  # the odds of swung eighths
    swing16: float = 0.1  # the odds of swung sixteenths
    machine: float = 0.0  # the odds of a strict grid
    synthetic: float = 0.0  # the odds of a drum machine
    rubato: float = 0.0  # the odds of a freely moving tempo
    pushes: float = 0.3  # the odds that the band anticipates some bars by an eighth
    drum_db: tuple[float, float] = (-8, 5)  # the drums against one accompanying part
    pumping: float = 0.0  # the odds of side-chain compression
    brushes: float = 0.0
    pads: float = 0.35  # the odds of held chords in a section
    drummers: str = ""  # the genres of the drummers' takes that may play in the place of the grooves
    mma: str = ""  # files of MMA's library, one of which gives the drums, the bass and the chords
    invented: bool = False  # the groove, the bass line and the first chords are drawn by chance
    grouped: float = 0.35  # the odds that an invented rhythm goes in uneven groups, such as 3+3+2

    @property
    def bar_steps(self) -> int:
        return self.beats_per_bar * self.steps_per_beat
