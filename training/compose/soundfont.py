"""Plays General MIDI sound fonts through libfluidsynth."""

import ctypes
import ctypes.util
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path

import numpy as np

from .audio import RATE, Audio, block_power, samples, silence
from .score import Note

# Each font, and the Debian package that holds it.
FONTS = {
    "/usr/share/sounds/sf2/FluidR3_GM.sf2": "fluid-soundfont-gm",
    "/usr/share/sounds/sf2/TimGM6mb.sf2": "timgm6mb-soundfont",
    "/usr/share/sounds/sf3/MuseScore_General_Lite.sf3": "musescore-general-soundfont-small",
}
DRUM_BANK = 128
_BLOCK = 64  # FluidSynth starts notes only at multiples of this many samples
_POLYPHONY = 16
_LINEAR_INTERPOLATION = 1
_LOG_LEVELS_BELOW_ERROR = (2, 3, 4)
_LONGEST_ATTACK = 0.06  # seconds by which a slow instrument is played early, at most

_POINTER, _INT, _TEXT = ctypes.c_void_p, ctypes.c_int, ctypes.c_char_p
_SIGNATURES: dict[str, tuple[type | None, list[type]]] = {
    "new_fluid_settings": (_POINTER, []),
    "fluid_settings_setint": (_INT, [_POINTER, _TEXT, _INT]),
    "fluid_settings_setnum": (_INT, [_POINTER, _TEXT, ctypes.c_double]),
    "fluid_set_log_function": (_POINTER, [_INT, _POINTER, _POINTER]),
    "new_fluid_synth": (_POINTER, [_POINTER]),
    "delete_fluid_synth": (None, [_POINTER]),
    "fluid_synth_sfload": (_INT, [_POINTER, _TEXT, _INT]),
    "fluid_synth_get_sfont": (_POINTER, [_POINTER, _INT]),
    "fluid_synth_add_sfont": (_INT, [_POINTER, _POINTER]),
    "fluid_synth_remove_sfont": (_INT, [_POINTER, _POINTER]),
    "fluid_synth_program_select": (_INT, [_POINTER, _INT, _INT, _INT, _INT]),
    "fluid_synth_set_interp_method": (_INT, [_POINTER, _INT, _INT]),
    "fluid_synth_noteon": (_INT, [_POINTER, _INT, _INT, _INT]),
    "fluid_synth_noteoff": (_INT, [_POINTER, _INT, _INT]),
    "fluid_synth_write_float": (_INT, [_POINTER, _INT, _POINTER, _INT, _INT, _POINTER, _INT, _INT]),
}


class MissingTool(Exception):
    """Something that rendering needs is not installed."""


@cache
def _library() -> ctypes.CDLL:
    name = ctypes.util.find_library("fluidsynth")
    if name is None:
        raise MissingTool("libfluidsynth was not found: install the package fluidsynth")
    library = ctypes.CDLL(name)
    for function, (result, arguments) in _SIGNATURES.items():
        getattr(library, function).restype = result
        getattr(library, function).argtypes = arguments
    for level in _LOG_LEVELS_BELOW_ERROR:
        library.fluid_set_log_function(level, None, None)
    return library


@cache
def _settings() -> int:
    fluid = _library()
    settings: int = fluid.new_fluid_settings()
    fluid.fluid_settings_setnum(settings, b"synth.sample-rate", RATE)
    for key, value in (("reverb.active", 0), ("chorus.active", 0), ("polyphony", _POLYPHONY), ("lock-memory", 0),
                       ("threadsafe-api", 0)):
        fluid.fluid_settings_setint(settings, f"synth.{key}".encode(), value)
    return settings


@cache
def _loaded(font: str) -> int:
    """Loads a font for the life of the process."""
    fluid = _library()
    owner = fluid.new_fluid_synth(_settings())
    if not Path(font).exists() or fluid.fluid_synth_sfload(owner, font.encode(), 0) < 0:
        raise MissingTool(f"cannot load {font}: install the package {FONTS[font]}")
    return int(fluid.fluid_synth_get_sfont(owner, 0))


@contextmanager
def _instrument(font: str, bank: int, programme: int) -> Iterator[int]:
    """Yields a new synthesiser, so that nothing carries over from one part to the next."""
    fluid, loaded = _library(), _loaded(font)
    synth = fluid.new_fluid_synth(_settings())
    font_id = fluid.fluid_synth_add_sfont(synth, loaded)
    try:
        if fluid.fluid_synth_program_select(synth, 0, font_id, bank, programme) < 0:
            raise MissingTool(f"{font} has no programme {programme} in bank {bank}")
        fluid.fluid_synth_set_interp_method(synth, -1, _LINEAR_INTERPOLATION)
        yield synth
    finally:
        fluid.fluid_synth_remove_sfont(synth, loaded)
        fluid.delete_fluid_synth(synth)


def render(font: str, bank: int, programme: int, notes: list[Note], length: int) -> Audio:
    """Renders notes, each at the nearest block. Those that start before zero start at zero."""
    fluid = _library()
    blocks = -(-length // _BLOCK)
    left, right = silence(blocks * _BLOCK), silence(blocks * _BLOCK)
    left_address, right_address = left.ctypes.data, right.ctypes.data
    done = 0
    with _instrument(font, bank, programme) as synth:
        for block, velocity, pitch in [*_events(notes, blocks), (blocks, 0, 0)]:
            if block > done:
                fluid.fluid_synth_write_float(synth, (block - done) * _BLOCK, left_address, done * _BLOCK, 1,
                                              right_address, done * _BLOCK, 1)
                done = block
            if velocity:
                fluid.fluid_synth_noteon(synth, 0, pitch, velocity)
            else:
                fluid.fluid_synth_noteoff(synth, 0, pitch)
    return (left + right)[:length]


def _events(notes: list[Note], blocks: int) -> list[tuple[int, int, int]]:
    """Returns (block, velocity, pitch) in order, with a velocity of 0 to end a note."""
    events = []
    next_start: dict[int, int] = {}
    for note in sorted(notes, reverse=True):
        start = max(round(note.start * RATE / _BLOCK), 0)
        end = min(round((note.start + note.length) * RATE / _BLOCK), next_start.get(note.pitch, blocks))
        if start < end:
            events += [(start, max(round(127 * note.velocity), 1), note.pitch), (end, 0, note.pitch)]
            next_start[note.pitch] = start
    return sorted(events)


@cache
def _attack(font: str, programme: int, octave: int) -> float:
    """Returns the seconds that an instrument takes to be heard."""
    power = block_power(render(font, 0, programme, [Note(0, 1, 12 * octave + 6, 0.8)], samples(0.2)), 16)
    return min(int(np.argmax(power >= 0.05 * power.max())) * 16 / RATE, _LONGEST_ATTACK)


def play(font: str, programme: int, notes: list[Note], length: int) -> Audio:
    """Plays a pitched part, early by the instrument's attack as a musician would."""
    early = [note._replace(start=note.start - _attack(font, programme, note.pitch // 12)) for note in notes]
    return render(font, 0, programme, early, length)
