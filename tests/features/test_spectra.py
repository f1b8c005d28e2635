"""Band differences, periodograms, binned amplitudes and coherence."""

import mne
import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose
from scipy import signal, stats

from mne_mentaltask import features


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape)


@given(st.integers(28, 400), st.sampled_from([(1, 7), (8, 13), (0, 30), (60, 120)]))
def test_band_power_equals_scipy(n_times, band):
    X = 40 + noise(3, n_times)
    edges, kind = (band, "band") if band[0] else (band[1], "low")
    sections = signal.butter(4, edges, kind, fs=250, output="sos")
    expected = signal.sosfiltfilt(sections, X, padlen=27).var(axis=1)
    assert_allclose(features.band_power(X, 250, [band])[:, 0], expected, rtol=1e-8)


def test_a_sinusoid_has_half_its_squared_amplitude_in_its_band():
    tones = 3 * np.sin(2 * np.pi * np.outer([3, 10, 20, 40], np.arange(10_000) / 250))
    assert_allclose(features.band_power(tones, 250), 4.5 * np.eye(4), atol=0.05)


def test_pairs(windows):
    def frame(**options):
        return (
            features.BandDifference(log=False, **options)
            .set_output(transform="pandas")
            .fit_transform(windows)
        )

    ordered = frame(pairs="ordered")
    assert ordered.shape[1] == 144
    assert_allclose(ordered["C3-O2_8-13Hz"], -ordered["O2-C3_8-13Hz"])
    keirn = frame(bands={"alpha": (8, 13)}, pairs=[("c4", "C3"), (5, 2)])
    assert list(keirn)[6:] == ["C4-C3_alpha", "O2-P3_alpha"]
    right, left = keirn["C4_alpha"], keirn["C3_alpha"]
    assert_allclose(keirn["C4-C3_alpha"], (right - left) / (right + left))
    assert frame(pairs=[]).shape[1] == 24
    with pytest.raises(ValueError, match="'Cz' is not a channel"):
        frame(pairs=[("C3", "Cz")])


@given(st.integers(2, 130))
def test_periodogram_equals_scipy(n_times):
    X = 9 + noise(2, 3, n_times)
    freqs, expected = signal.periodogram(X, 250)
    estimator = features.Periodogram(log=False, sfreq=250)
    assert_allclose(estimator.fit_transform(X), expected.reshape(2, -1), atol=1e-14)
    assert_allclose(estimator.freqs_, freqs)
    with pytest.raises(ValueError, match="same length"):
        estimator.transform(noise(2, 3, n_times + 1))


@pytest.mark.parametrize("tmin", [0, -0.1])
def test_bins_follow_the_times_of_the_epochs(tmin):
    milliseconds = np.arange(300) + 1000 * tmin
    epochs = mne.EpochsArray(
        milliseconds[None, None], mne.create_info(1, 1000, "eeg"), tmin=tmin
    )
    fitted = features.BinnedAmplitude().fit(epochs)
    given_start = features.BinnedAmplitude(sfreq=1000, first_time=tmin).fit(
        epochs.get_data()
    )
    for estimator, X in [
        (fitted, epochs),
        (fitted, epochs.get_data()),
        (fitted, epochs.copy().crop(0.01)),
        (given_start, epochs.get_data()),
    ]:
        assert_allclose(estimator.transform(X)[0], np.arange(24.5, 120, 10))


def test_coherence_equals_scipy():
    x = noise(3, 2500)
    y = signal.lfilter([1, 0.5], 1, x) + noise(3, 2500, seed=1)
    values, freqs, n_sections = features.coherence(x, y, 250)
    expected = signal.coherence(x, y, 250, "boxcar", 512, 486)
    assert_allclose(freqs, expected[0])
    assert_allclose(values[:, 1:], expected[1][:, 1:], rtol=1e-9)
    assert n_sections == 77


def test_pooling_equals_one_long_record():
    x, y = noise(2, 4, 640)
    values, _, n_sections = features.pooled_coherence(
        x, x + y, 250, n_per_seg=64, overlap=0
    )
    _, expected = signal.coherence(x.ravel(), (x + y).ravel(), 250, "boxcar", 64, 0)
    assert_allclose(values[1:], expected[1:])
    assert n_sections == 40


def test_the_limit_holds_for_independent_sections_only():
    x, y = noise(2, 60, 2560)
    shares = {}
    for overlap in (0, 0.95):
        values, _, n_sections = features.coherence(x, y, 250, overlap=overlap)
        shares[overlap] = np.mean(
            values[:, 1:-1] > features.coherence_limit(n_sections)
        )
    assert shares[0] == pytest.approx(0.05, abs=0.01)
    assert shares[0.95] > 0.5


def test_the_common_mean_test():
    x, y = noise(2, 4, 20, 6400)
    values, _, n_sections = features.coherence(x, x + y, 250, n_per_seg=64, overlap=0)
    statistic, p_value = features.common_coherence_test(values[..., 1:-1], n_sections)
    assert statistic.mean() == pytest.approx(3, abs=0.3)
    assert stats.kstest(p_value.ravel(), "uniform").pvalue > 0.01
    assert features.common_coherence_test([0.1, 0.8], [100, 50])[1] < 1e-6


def test_coherence_errors():
    with pytest.raises(ValueError, match="one shape"):
        features.coherence(noise(600), noise(700), 250)
    with pytest.raises(ValueError, match="at least 512 samples"):
        features.coherence(noise(60), noise(60), 250)
    with pytest.raises(ValueError, match="n_sections"):
        features.coherence_limit(1)
    with pytest.raises(ValueError, match="two or more"):
        features.common_coherence_test([0.5], 9)
