import pickle

import numpy as np
import pytest

RATE = 44100


def test_the_grid_is_the_programs(entrain, drums, program_grid):
    grid = entrain.grid(drums, RATE)
    assert isinstance(grid.beats, np.ndarray) and grid.beats == pytest.approx(0.48 * np.arange(64), abs=0.02)
    for name in "bpm", "constant", "confidence", "seconds":
        assert getattr(grid, name) == pytest.approx(program_grid[name], abs=0.0051)  # the program rounds
    for array, field, rounding in [
        (grid.beats, "t", 0.00051), (grid.beat_bpm, "bpm", 0.0051), (grid.beat_confidence, "confidence", 0.0051),
        (grid.beat_in_bar, "beat_in_bar", 0), (grid.beats_per_bar, "beats_per_bar", 0),
    ]:
        assert array == pytest.approx([beat[field] for beat in program_grid["beats"]], abs=rounding)
    assert grid.stretches == (entrain.Stretch(grid.beats[0], grid.beats[-1], 0, 64, grid.bpm, True),)
    assert np.diff(grid.downbeats) == pytest.approx(4 * 0.48, abs=0.008)


def test_settings_and_other_layouts_reach_it(entrain, drums):
    grid = entrain.grid((drums * 32768).astype(np.int16).ravel(), float(RATE), channels=2, max_bpm=90, min_bpm=50)
    assert grid.bpm == pytest.approx(62.5, abs=0.05)
    assert np.array_equal(pickle.loads(pickle.dumps(grid)).beats, grid.beats)  # as multiprocessing returns it


@pytest.mark.parametrize("frames", [0, 5 * RATE])
def test_silence_has_no_grid_and_a_reason(entrain, frames):
    with pytest.raises(entrain.NoGridError, match=r"^no grid: \w"):
        entrain.grid(np.zeros(frames), RATE)


@pytest.mark.parametrize("samples, keywords, error, cause", [
    (np.zeros((2, 512)), {}, ValueError, "channels first"),
    (bytes(512), {}, TypeError, "frombuffer"),
    (np.zeros(512), dict(channels=0), ValueError, "0 channels"),
    (np.zeros(512), dict(preset="classic"), ValueError, "classic"),
    (np.zeros(512), dict(min_bmp=90), ValueError, "did you mean min_bpm"),
])
def test_a_mistake_is_refused_with_the_cause(entrain, samples, keywords, error, cause):
    with pytest.raises(error, match=cause) as raised:
        entrain.grid(samples, RATE, **keywords)
    assert not isinstance(raised.value, entrain.NoGridError)


def test_floats_on_an_integer_scale_get_a_warning(entrain, drums):
    with pytest.warns(RuntimeWarning, match="full scale"):
        entrain.grid(np.concatenate([np.zeros((4 * RATE, 2)), drums[:15 * RATE] * 32768]), RATE)
