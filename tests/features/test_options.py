"""Offsets, threads, and band covariances."""

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyriemann.tangentspace import TangentSpace
from sklearn.base import clone

from mne_mentaltask.features import (
    AAPP,
    AAR,
    AR,
    TDP,
    BandCovariance,
    BandDifference,
    band_covariances,
)

X = np.random.default_rng(0).standard_normal((131, 3, 250))
SEE_OFFSETS = [TDP(), AAR(), AAPP([31, 37, 43], sfreq=250)]


@pytest.mark.parametrize("features", SEE_OFFSETS)
def test_an_offset_gives_a_warning_or_is_ignored(features):
    with pytest.warns(RuntimeWarning, match="demean=True"):
        clone(features).fit_transform(X + 400)
    demeaned = clone(features).set_params(demean=True)
    assert_allclose(
        demeaned.fit_transform(X + 400), demeaned.fit_transform(X), atol=1e-6
    )


@pytest.mark.parametrize(
    "features",
    [AR(), *SEE_OFFSETS, BandDifference(sfreq=250), BandCovariance(sfreq=250)],
)
def test_threads_give_equal_values(features):
    one, three = (clone(features).set_params(n_jobs=n).fit_transform(X) for n in (1, 3))
    # BLAS rounds a product differently with another number of rows.
    assert_allclose(three, one, 0, 1e-13 * isinstance(features, BandCovariance))


def test_a_band_covariance_is_that_of_the_rhythm_in_it():
    angles = 2 * np.pi * np.arange(2500) / 250
    mixed = np.outer([1, -2], np.sin(10 * angles)) + np.outer(
        [3, 3], np.sin(25 * angles)
    )
    alpha, beta = band_covariances(mixed + 99, 250, [(8, 13), (20, 30)])
    assert_allclose(alpha, [[0.5, -1], [-1, 2]], atol=0.01)
    assert_allclose(beta, np.full((2, 2), 4.5), atol=0.02)


def test_the_tangent_space_is_pyriemanns():
    matrices = band_covariances(X, 250, [(8, 30)])[:, 0]
    metric = {"mean": "logeuclid", "map": "riemann"}
    expected = TangentSpace(metric).fit_transform(matrices)
    assert_allclose(
        BandCovariance([(8, 30)], sfreq=250).fit_transform(X), expected, atol=1e-10
    )


def test_aapp_follows_a_real_trial_only_after_each_update(real_data):
    trial = np.loadtxt(real_data / "keirn" / "subject1_baseline_trial1.txt")[:6]
    gamma = mne.filter.filter_data(trial, 250, 20, None)[np.newaxis]
    aapp = AAPP([31, 37.5, 43, 54.5, 68], sfreq=250).fit(gamma)
    before, after = (
        np.corrcoef(gamma.ravel(), aapp.model_signal(gamma, after_update=a).ravel())[
            0, 1
        ]
        for a in (False, True)
    )
    assert before < 0.4 < 0.88 < after


def test_the_rms_amplitude_of_a_steady_tone():
    tone = 3 * np.sin(2 * np.pi * 31 * np.arange(5000) / 250)[None, None]
    slow = 50 * np.sin(2 * np.pi * 2 * np.arange(5000) / 250)
    aapp = AAPP([31], sfreq=250, highpass=20, reduce="rms", amplitude_step=0.1)
    assert aapp.fit_transform(tone + slow)[0] == pytest.approx([3, 0], abs=0.25)


def test_decimating_equals_fitting_fewer_samples():
    assert_allclose(AR(decim=3).fit_transform(X), AR().fit_transform(X[..., ::3]))
