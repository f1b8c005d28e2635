from math import cos, pi, sin

import numpy as np
import pytest
from numpy.testing import assert_allclose

import mne_mentaltask as mt
from mne_mentaltask.features import AAPP, aapp, aapp_oscillators, find_fundamentals


def tones(freqs, n_times, seed=0):
    phases = np.random.default_rng(seed).uniform(0, 2 * pi, (len(freqs), 1))
    return np.sin(2 * pi * np.outer(freqs, np.arange(n_times) / 250) + phases)


def test_equals_a_plain_loop_over_the_papers_equations():
    x, freqs = np.random.default_rng(0).normal(0, 3, 256), [31, 47.3, 62, 78.3, 94.6]
    eta_a, eta_phi = 1.0 / len(freqs), 0.25 / np.mean(x**2)
    a, phi, model = [0.0] * 5, [0.0] * 5, []
    for n, sample in enumerate(x):
        angles = [
            n / 250 * 2 * pi * f + phase for f, phase in zip(freqs, phi, strict=True)
        ]
        model.append(
            sum(size * sin(angle) for size, angle in zip(a, angles, strict=True))
        )
        error = sample - model[-1]
        for j, angle in enumerate(angles):
            phi[j] += eta_phi * error * a[j] * cos(angle)  # equation 19
            a[j] += eta_a * error * sin(angle)  # equation 13
    for ours, expected in zip(aapp(x, freqs, 250), (a, phi, model), strict=True):
        assert_allclose(ours, expected, atol=1e-9)


@pytest.mark.parametrize("seed", range(4))
def test_recovers_tones_with_their_sum_and_difference(seed):
    sizes = {"f1": 3, "f2": 2, "2f1": 0.5, "f1-f2": 1, "f1+f2": 1.5}
    x = list(sizes.values()) @ tones([33, 79, 66, 46, 112], 2500, seed)
    estimator = AAPP([33, 79], sfreq=250).fit(x[None, None])
    assert list(estimator.get_feature_names_out()) == [f"ch0_{name}" for name in sizes]
    assert_allclose(
        estimator.transform(x[None, None])[0], list(sizes.values()), atol=0.02
    )
    assert_allclose(
        estimator.model_signal(x[None, None])[0, 0, -99:], x[-99:], atol=0.05
    )


@pytest.mark.parametrize("n_oscillators", [1, 30, 300])
def test_stable_for_any_number_of_oscillators(n_oscillators):
    x = np.random.default_rng(0).standard_normal(5000)
    _, _, model = aapp(x, np.linspace(20, 120, n_oscillators), 250)
    assert model.std() < 3


def test_oscillators():
    assert len(aapp_oscillators([31, 37, 43, 53, 59], 250, fmin=0)) == 30
    assert aapp_oscillators([70, 40, 55], 250) == {
        "f1": 70,
        "f2": 40,
        "f3": 55,
        "2f2": 80,
        "2f3": 110,
        "f1-f2": 30,
        "f1+f2": 110,
        "f2+f3": 95,
    }


def test_fundamentals_are_each_tasks_tone_and_never_mains():
    own = np.array([33.2, 41.0, 72.3, 85.0, 93.3])
    X = np.array(
        [
            tones([freq, 60], 2500, seed).T @ [1, 3]
            for seed, freq in enumerate(own.repeat(2))
        ]
    )[:, None]
    X += np.random.default_rng(0).standard_normal(X.shape)
    y = np.arange(5).repeat(2)
    assert_allclose(AAPP(sfreq=250).fit(X, y).fundamentals_[0], own, atol=0.5)
    with_mains = find_fundamentals(X, y, 250, line_freq=())
    assert np.abs(with_mains - 60).min() < 0.5


def test_too_little_to_choose_from():
    X = np.random.default_rng(0).standard_normal((3, 1, 125))
    with pytest.raises(ValueError, match="four epochs of one task"):
        AAPP(sfreq=250).fit(X)
    with pytest.raises(ValueError, match="impossible at a sampling rate of 60 Hz"):
        AAPP(sfreq=60).fit(X)


def test_the_papers_windowing_gives_167_a_trial(raw):
    trials = mt.make_windows(raw, 2250 / 250)
    windows = mt.make_windows(trials[:2], 256 / 250, 12 / 250)
    assert windows.metadata.groupby("trial").size().tolist() == [167, 167]
