from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from recordings import eegmat_raw
from scipy.integrate import trapezoid
from scipy.signal import lfilter
from statsmodels.regression.linear_model import burg as peer_burg

from mne_mentaltask.features import AR, ARSpectrum, ar_spectrum, burg


@given(st.integers(0, 999), st.integers(1, 12), st.integers(30, 300))
def test_equals_statsmodels_and_is_stable(seed, order, n_times):
    x = 5 + np.random.default_rng(seed).standard_normal(n_times).cumsum()
    coefficients, _ = burg(x, order)
    assert_allclose(coefficients, peer_burg(x, order)[0], atol=1e-8, rtol=0)
    assert np.abs(np.roots([1, *-coefficients])).max() < 1


def test_equals_statsmodels_on_real_eeg(real_data):
    X = (
        np.loadtxt(real_data / "keirn" / "subject1_baseline_trial1.txt")
        .reshape(7, 20, 125)
        .swapaxes(0, 1)
    )
    expected = [[peer_burg(x, 6)[0] for x in epoch] for epoch in X]
    assert_allclose(
        AR().fit_transform(X * 1e-6), np.reshape(expected, (20, 42)), atol=1e-8, rtol=0
    )


def burg_in_28_digits(x, order):
    x = np.array([Decimal(value) for value in x])
    forward = backward = x - x.sum() / len(x)
    a = np.array([], object)
    for _ in range(order):
        forward, backward = forward[1:], backward[:-1]
        k = 2 * (forward @ backward) / (forward @ forward + backward @ backward)
        forward, backward = forward - k * backward, backward - k * forward
        a = np.append(a - k * a[::-1], k)
    return a.astype(float)


def test_keeps_its_precision_on_oversampled_eeg(real_data):
    """Here statsmodels is no reference: its own rounding reaches 2e-8."""
    smooth = eegmat_raw(real_data, 0, 1).get_data("C3")[0, :2500].reshape(10, 250)
    expected = [burg_in_28_digits(x, 6) for x in smooth]
    assert_allclose(burg(smooth)[0], expected, atol=1e-10, rtol=0)


def test_recovers_a_known_process():
    x = lfilter([2], [1, -1.2, 0.5], np.random.default_rng(0).standard_normal(100_000))
    coefficients, noise_variance = burg(x, 2)
    assert_allclose([*coefficients, noise_variance], [1.2, -0.5, 4], rtol=0.02)


@pytest.mark.parametrize("sfreq", [128, 250, 1000])
def test_the_spectrum_integrates_to_the_variance(sfreq):
    angle = 2 * np.pi * 20 / sfreq
    x = lfilter(
        [1],
        [1, -1.96 * np.cos(angle), 0.98**2],
        np.random.default_rng(0).standard_normal(5000),
    )
    density, freqs = ar_spectrum(x, sfreq, fmax=sfreq / 2, n_freqs=5000)
    assert trapezoid(density, freqs) == pytest.approx(x.var(), rel=1e-6)
    assert freqs[density.argmax()] == pytest.approx(20, abs=1)


def test_noiseless_signals_give_finite_features():
    X = np.array(
        [[np.sin(0.4 * np.arange(125)), (-1.0) ** np.arange(125), np.arange(125.0)]]
    )
    assert np.isfinite(ARSpectrum(sfreq=100).fit_transform(X)).all()


def test_array_function_errors():
    with pytest.raises(ValueError, match=r"NaN or infinity in X\[1\]"):
        burg([np.arange(9), [np.nan] * 9])
    with pytest.raises(ValueError, match="at least 1000000002 samples"):
        burg(np.arange(9), 10**9)
    with pytest.raises(MemoryError, match="TiB"):
        ar_spectrum(np.arange(9), 250, n_freqs=10**12)
