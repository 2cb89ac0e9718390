from pathlib import Path

import numpy as np
import pytest
import torch

from training import dj, loop
from training.compose.chance import Chance
from training.meter import evidence, grids
from training.meter.grids import Label
from training.recordings import RATE, phrase_counts
from training.takes import Take


def fit(weights, interrupt_after=None):
    torch.manual_seed(1)
    model, calls = evidence.meter_model(0.1), []

    def find_gradients(chance):
        if len(calls) == interrupt_after:
            raise KeyboardInterrupt
        calls.append(None)
        (model(torch.from_numpy(chance.noise(4 * 157)).view(1, 4, 157)) - 1).square().mean().backward()
        return {}

    loop.train(model, find_gradients, loop.parser("test", "", updates=110).parse_args(["takes", str(weights)]))
    return len(calls)


def test_an_interrupted_run_resumes_and_ends_with_the_same_weights(tmp_path):
    fit(tmp_path / "whole.bin")
    with pytest.raises(KeyboardInterrupt):
        fit(tmp_path / "resumed.bin", interrupt_after=105)
    assert fit(tmp_path / "resumed.bin") == 10
    assert (tmp_path / "resumed.bin").read_bytes() == (tmp_path / "whole.bin").read_bytes()


def test_the_sums_of_evidence_have_the_right_gradient():
    torch.manual_seed(1)
    terms, keep = (torch.rand(4, 1, 115, dtype=torch.float64, requires_grad=True) for _ in range(2))
    assert torch.autograd.gradcheck(evidence._Accumulation.apply, (terms, keep), fast_mode=True)


def test_phrases_are_counted_from_the_first_bar_until_an_odd_one():
    places = np.array([3, 4] + [1, 2, 3, 4] * 9 + [1, 2] + [1, 2, 3, 4])
    assert phrase_counts(places).tolist() == [-1, -1, *range(32), *range(6), -1, -1, -1, -1]


@pytest.mark.parametrize("seed", range(3))
def test_a_sets_labels_fall_on_its_tracks_downbeats(seed):
    def track(period):
        sound = np.full(round(130 * period * RATE), 1e-3, np.float32)
        for bar in range(33):
            sound[round(4 * bar * period * RATE):][:400] = np.cos(np.arange(400) / 3)
        return dj.Track(sound, 0, period, 4)

    mixed = dj.perform([track(0.30), track(0.31)], Chance(seed))
    loudness = np.array([np.abs(mixed.sound[round(t * RATE):][:400]).max() for t in mixed.beats])
    loud = loudness > 0.2 * np.median(loudness[mixed.places == 1])
    assert loud[mixed.places == 1].mean() > 0.8 and loud[mixed.places != 1].mean() < 0.15  # the rest is effects
    assert (np.diff(mixed.counts) % 32 == 1).sum() >= len(mixed.counts) - 2


def test_cells_are_labelled_by_what_their_grid_has_to_do_with_the_music():
    counts = np.arange(64) % 32
    take = Take("sets", "sets", "a", False, 0, 0, 2000, Path(), 1 + np.arange(64) / 2, counts % 4, counts, np.zeros(0))

    def labels(first, seconds):
        return grids.label(take, first + seconds * np.arange(25))

    off_beat = labels(1.25, 0.25)
    assert off_beat[:2].tolist() == [[0, 0, 1, 1, 1], [0, 0, 0, 2, 2]]
    assert (labels(1, 0.5)[:, Label.LEVEL] == 1).all() and (labels(1, 0.125)[:, Label.LEVEL] == 2).all()
    assert labels(1.125, 0.25)[:, Label.OFF_GRID].all() and labels(1, 0.375)[:, Label.OFF_GRID].all()
