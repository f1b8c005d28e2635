from itertools import groupby

import mne
import numpy as np
import pytest
from numpy.testing import assert_array_equal

import mne_mentaltask as mt
from mne_mentaltask.simulation import (
    _bci2a,
    simulate_bci2a,
    simulate_keirn,
    simulate_median_nerve,
)

SMALL = [
    (simulate_keirn, {"n_trials": 1}),
    (simulate_bci2a, {"n_runs": 1}),
    (simulate_median_nerve, {"n_trials": 3}),
]


@pytest.mark.parametrize(("simulate", "size"), SMALL)
def test_seeded_and_labelled(simulate, size):
    first, again = simulate(**size), simulate(**size)
    assert_array_equal(first.get_data(), again.get_data())
    for other in (simulate(2, **size), simulate(random_state=1, **size)):
        assert not np.allclose(first[0, :99][0], other[0, :99][0], atol=1e-9)
    assert 1e-6 < first.get_data("eeg").std() < 1e-4
    assert mt.data_origin(mt.make_windows(first, 0.2)) == "simulated"
    with pytest.raises(ValueError, match="subject"):
        simulate(0)


def test_keirn_has_days_mains_and_blinks():
    epochs = simulate_keirn(5, return_epochs=True)
    assert epochs.get_data().shape == (75, 7, 2500)
    assert epochs.metadata.groupby(["task", "session"]).size().tolist() == [5] * 15
    power, freqs = mt.features.periodogram(epochs.get_data("O1"), 250)
    assert (
        freqs[power.mean(axis=(0, 1))[freqs > 30].argmax() + np.sum(freqs <= 30)] == 60
    )
    assert epochs.get_data("eog").max() > 200e-6
    assert simulate_keirn(blinks=False).get_data("eog").max() < 100e-6


def test_keirn_is_neither_trivial_nor_hopeless():
    table = mt.evaluation.compare_features(
        mt.make_windows(simulate_keirn(), 0.5), [mt.features.AR(), mt.features.TDP()]
    )
    assert table["accuracy"].between(0.35, 0.85).all()


def test_the_trials_of_a_run_always_fit():
    rng = np.random.default_rng(0)
    cues = np.array([_bci2a._draw_cues(rng) for _ in range(5000)])
    assert cues.min() == 750
    assert np.diff(cues).min() > 1875
    assert cues.max() + 1375 <= 96735


def test_imagery_calms_the_opposite_motor_area_on_both_days():
    days = [
        simulate_bci2a(1, day, n_runs=2, return_epochs=True)
        for day in ("train", "test")
    ]
    assert not np.array_equal(*(day.events for day in days))
    for epochs in days:
        assert epochs.get_data().shape == (96, 25, 1875)
        epochs.pick(["C3", "C4"]).crop(1, 4)
        left, right = (
            mt.features.band_power(epochs[task].get_data(), 250, [(8, 13)]).mean(
                axis=(0, 2)
            )
            for task in ("left_hand", "right_hand")
        )
        assert left[1] / left[0] < right[1] / right[0]


def test_median_nerve():
    raw, truth = simulate_median_nerve(n_trials=41, return_truth=True)
    order = list(raw.annotations.description)
    assert (len(raw.ch_names), raw.info["sfreq"]) == (128, 1000)
    assert [order.count(kind) for kind in ("left", "right", "bilateral")] == [41] * 3
    assert max(len(list(run)) for _, run in groupby(order)) == 3
    assert truth["positions"][0, 0] < 0 < truth["positions"][1, 0]
    sources = mne.io.RawArray(truth["sources"], mne.create_info(2, 1000, "eeg"))
    epochs = mne.Epochs(
        sources.set_annotations(raw.annotations), tmin=0.04, tmax=0.041, baseline=None
    )
    responds = {
        kind: (epochs[kind].average().data[:, 0] > 1.5e-6).tolist()
        for kind in set(order)
    }
    assert responds == {
        "left": [False, True],
        "right": [True, False],
        "bilateral": [True, True],
    }


def test_the_gain_scales_the_response_alone():
    sources = [
        simulate_median_nerve(n_trials=2, response_gain=gain, return_truth=True)[1][
            "sources"
        ]
        for gain in (1, 2, 3)
    ]
    response = sources[1] - sources[0]
    assert np.allclose(sources[2] - sources[1], response, atol=1e-15)
    assert 2e-6 < response.max() < 8e-6
    assert not response[:, :900].any()  # before the first stimulus
