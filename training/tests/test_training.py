from pathlib import Path

import numpy as np
import pytest
import torch

from training import confidence, dj, edits, loop
from training.compose.chance import Chance
from training.meter import calibration, cells, grids, states
from training.meter.grids import Label
from training.odd_bars import rebarred
from training.recordings import RATE, bar_lengths, phrase_counts
from training.takes import Shares, Take
from training.tracks import Track


def fit(weights, interrupt_after=None):
    torch.manual_seed(1)
    model, calls = states.meter_model(0.1), []

    def find_loss(chance):
        if interrupt_after and len(calls) >= 2 * interrupt_after:
            raise KeyboardInterrupt
        calls.append(None)
        features = torch.from_numpy(chance.noise(4 * cells.CELL_FEATURES)).view(1, 4, -1)
        return (model(features, chance.getrandbits(32)) - 1).square().mean(), {}

    loop.train(model, find_loss, loop.parser("test", "", updates=110).parse_args(["takes", str(weights)]))
    return len(calls) // 2


def test_an_interrupted_run_resumes_and_ends_with_the_same_weights(tmp_path):
    fit(tmp_path / "whole.bin")
    with pytest.raises(KeyboardInterrupt):
        fit(tmp_path / "resumed.bin", interrupt_after=105)
    assert fit(tmp_path / "resumed.bin") == 10
    assert (tmp_path / "resumed.bin").read_bytes() == (tmp_path / "whole.bin").read_bytes()


@pytest.mark.parametrize("beats_per_bar", [0, 5])
def test_the_filters_have_the_right_gradient(beats_per_bar):
    torch.manual_seed(1)
    outputs = (2 * torch.randn(5, 128, dtype=torch.float64) + 2).requires_grad_()
    assert torch.autograd.gradcheck(lambda given: states.posteriors(given, beats_per_bar), (outputs,), fast_mode=True)


def test_calibration_trusts_evidence_that_is_right_and_doubts_evidence_that_is_wrong():
    labels = torch.full((16, len(Label)), -1)
    labels[:, :Label.HALF], labels[:, Label.HALF] = 0, torch.arange(16) % 2
    parts = states.split(outputs := torch.zeros(16, 128))
    parts["half"][torch.arange(16), labels[:, Label.HALF]] = 0.3
    parts["level"][:, 1] = 0.5
    trust, _ = calibration.fit([(outputs, labels)], [1], updates=12)
    assert trust[0] > 1.1 and trust[3] < 0.9


def test_calibration_does_to_the_last_layer_what_it_does_to_the_outputs():
    torch.manual_seed(1)
    inputs, weights, biases = torch.randn(5, 7), torch.randn(7, 128), torch.randn(128)
    trust, rarer = torch.tensor([1.2, 0.8, 0.4, 2]), torch.tensor([1., 2, 3, 4])
    folded = inputs @ calibration.corrected(weights, trust, 0 * rarer) + calibration.corrected(biases, trust, rarer)
    assert torch.allclose(folded, calibration.corrected(inputs @ weights + biases, trust, rarer), atol=1e-4)


def test_the_confidences_regression_finds_the_true_coefficients():
    random = np.random.default_rng(1)
    cues = random.normal(0, 3, (20000, 2))
    right = random.logistic(size=len(cues)) < cues @ [0.5, -0.2] + 1
    assert np.allclose(confidence.regress(cues, right), [0.5, -0.2, 1], atol=0.06)


def test_a_lone_bar_of_another_length_is_unknown():
    places = np.array([3, 4] + [1, 2, 3, 4] * 2 + [1, 2] + [1, 2, 3] * 2 + [1])
    assert bar_lengths(places).tolist() == [4] * 10 + [0] * 2 + [3] * 7


def test_phrases_are_counted_from_the_first_bar_until_an_odd_one():
    places = np.array([3, 4] + [1, 2, 3, 4] * 9 + [1, 2] + [1, 2, 3, 4])
    assert phrase_counts(places).tolist() == [-1, -1, *range(32), *range(6), -1, -1, -1, -1]


def track(period):
    """Returns a track that is loud only on each bar's first beat."""
    sound = np.full(round(258 * period * RATE), 1e-3, np.float32)
    for bar in range(65):
        sound[round(4 * bar * period * RATE):][:400] = np.cos(np.arange(400) / 3)
    return Track(sound, 0, period, 64, True)


def loud_beats(recording):
    loudness = np.array([np.abs(recording.sound[round(t * RATE):][:400]).max() for t in recording.beats])
    return loudness > 0.2 * np.median(loudness[recording.places == 1])


@pytest.mark.parametrize("seed", range(3))
def test_a_sets_labels_fall_on_its_tracks_downbeats(seed):
    mixed = dj.perform([track(0.30), track(0.31)], Chance(seed))
    loud = loud_beats(mixed)
    assert loud[mixed.places == 1].mean() > 0.8 and loud[mixed.places != 1].mean() < 0.15  # the rest is effects
    assert (np.diff(mixed.counts) % 32 == 1).sum() >= len(mixed.counts) - 2


def test_labels_follow_every_edit_and_only_those_off_the_grid_are_cuts():
    crate, recounts = [track(0.30), track(0.31), track(0.4)], 0
    for seed in range(25):
        edited = edits.perform(crate, Chance(seed))
        assert (loud_beats(edited) == (edited.places == 1))[edited.places > 0].all()
        gaps = np.diff(edited.beats)
        for at in edited.beats[2:][np.abs(np.diff(gaps)) > 0.05]:
            assert np.abs(edited.cuts[:, 1] - at).min() < 1
        recounts += not len(edited.cuts) and (np.diff(edited.places) % 4 != 1).any()
    assert recounts


@pytest.mark.parametrize("seed", range(6))
def test_odd_bars_start_on_the_recordings_downbeats(seed):
    odd = rebarred(track(0.3).play(0.3, 0, 128), Chance(seed))
    assert odd.meters[0] != 4 and (odd.places == np.arange(len(odd.beats)) % odd.meters[0] + 1).all()
    assert loud_beats(odd)[odd.places == 1].all() and np.allclose(np.diff(odd.beats), 0.3, atol=1e-3)


def take(beats, counts, name="sets"):
    return Take(name, "a", False, 0, 0, 4000, Path(), beats, counts % 4 + 1, np.full(len(beats), 4), counts,
                np.zeros(0))


def test_a_rare_tempo_is_drawn_more_often_than_its_share():
    counts = np.arange(32)
    shares = Shares([take(counts * period, counts) for period in [0.8] + [0.4] * 4], {"sets": 1})
    chance = Chance(1)
    assert 0.3 < np.mean([shares.draw(chance).beats[1] == 0.8 for _ in range(2000)]) < 0.37


def test_cells_are_labelled_by_what_their_grid_has_to_do_with_the_music():
    def labels(first, seconds, beats_per_bar=0):
        return grids.label(take(1 + np.arange(64) / 2, np.arange(64) % 32), first + seconds * np.arange(25),
                           beats_per_bar)

    assert labels(1.25, 0.25)[:2].tolist() == [[0, 0, 1, 1, 1, 1], [0, 0, 0, 2, 2, 2]]
    assert labels(1, 0.25, 2)[:6, Label.BAR].tolist() == [0, 1, 2, 3, 0, 1]
    assert (labels(1, 0.5)[:, Label.LEVEL] == 1).all() and (labels(1, 0.125)[:, Label.LEVEL] == 2).all()
    assert labels(1.125, 0.25)[:, Label.OFF_GRID].all() and labels(1, 0.375)[:, Label.OFF_GRID].all()
