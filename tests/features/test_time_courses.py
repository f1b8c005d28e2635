"""TDP and AAR."""

import tracemalloc

import mne
import numpy as np
import pytest
from mne.decoding import CSP, SlidingEstimator
from numpy.testing import assert_allclose, assert_array_equal
from scipy.signal import butter, lfilter, sosfilt
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

from mne_mentaltask.features import AAR, TDP, aar, tdp


@pytest.fixture
def biosig(real_data):
    with np.load(real_data / "reference" / "biosig.npz") as file:
        return dict(file)


@pytest.fixture
def noise():
    return np.random.default_rng(0).standard_normal


def test_tdp_equals_biosig(biosig):
    ours, exists = tdp(biosig["signal"], reduce=None), np.isfinite(biosig["tdp"])
    assert_allclose(ours[exists], biosig["tdp"][exists], atol=1e-10, rtol=0)
    for k in range(6):
        assert_array_equal(ours[:, k, :k], np.repeat(ours[:, k, [k]], k, axis=1))
    assert_allclose(
        TDP().fit_transform(biosig["signal"][None])[0], biosig["tdp"][..., -1].ravel()
    )


def test_aar_equals_biosig(biosig):
    ours = AAR(reduce=None).fit_transform(1e-5 * biosig["signal"][None])
    assert_allclose(ours.reshape(2, 6, -1), biosig["aar"], atol=1e-8, rtol=0)
    assert_allclose(aar(biosig["signal"]), biosig["aar"][..., -1], atol=1e-8, rtol=0)


def test_unsmoothed_tdp_is_the_log_mean_square(noise):
    X = noise((3, 200))
    expected = [np.log(np.mean(np.diff(X, k) ** 2, axis=1)) for k in range(4)]
    assert_allclose(tdp(X, 3, update=0), np.transpose(expected))


@pytest.mark.parametrize("kind", [TDP, AAR])
def test_reductions_and_causality(kind, noise):
    X = noise((30, 3, 90))
    fitted = kind(reduce=None).fit(X)
    course = fitted.transform(X)
    assert course.shape == (30, 18, 90)
    assert_allclose(kind().fit_transform(X), course[..., -1])
    assert_allclose(kind(reduce="mean").fit_transform(X), course.mean(axis=2))
    assert_allclose(fitted.transform(X[..., :50]), course[..., :50])


@pytest.mark.parametrize("function", [tdp, aar])
def test_the_last_value_needs_no_time_course(function, noise):
    X = noise((64, 20_000))
    function(X[:1])  # compile
    tracemalloc.start()
    function(X)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 1.5 * X.nbytes  # a time course takes six times the input


def test_a_huge_order_is_refused_with_its_size(noise):
    with pytest.raises(MemoryError, match=r"TiB.*lower order"):
        aar(noise(2_000_000), 1_000_000)
    with pytest.raises(MemoryError, match="TiB"):
        tdp(noise(2_000_000), 1_000_000, reduce=None)


def test_aar_tracks_a_change(noise):
    x = np.concatenate([lfilter([1], [1, -a, 0.5], noise(4000)) for a in (1.2, -0.4)])
    course = aar(x, 2, reduce=None)
    assert_allclose(course[:, 3000:4000].mean(axis=1), [1.2, -0.5], atol=0.08)
    assert_allclose(course[:, 5000:].mean(axis=1), [-0.4, -0.5], atol=0.08)


def test_aar_stays_bounded_for_an_hour(noise):
    n = 3600 * 250
    passed = sosfilt(butter(5, (7, 30), "band", fs=250, output="sos"), noise(n))
    waking = np.concatenate([np.zeros(n - 5000), passed[:5000]])
    course = aar([passed, np.zeros(n), np.full(n, 3.0), waking], reduce=None)
    assert np.abs(course[:3]).max() < 30
    assert np.isfinite(course).all()
    assert np.abs(course[3, :, -1]).max() < 30


@pytest.mark.parametrize("kind", [TDP, AAR])
def test_between_csp_and_a_sliding_estimator(kind, noise):
    X, y = noise((60, 4, 60)), np.arange(60) % 2
    X[y == 1, 0, 20:] = 3 * lfilter([1], [1, -0.9], X[y == 1, 0, 20:])
    model = make_pipeline(
        CSP(2, transform_into="csp_space"),
        kind(2, reduce=None),
        SlidingEstimator(LinearDiscriminantAnalysis("lsqr", shrinkage=0.1)),
    )
    accuracy = model.fit(X[:40], y[:40]).score(X[40:], y[40:])
    assert accuracy[:20].mean() < 0.7
    assert accuracy[-1] >= 0.9


@pytest.mark.parametrize("over_the_whole_period", [TDP(update=0), TDP(reduce="mean")])
def test_tdp_tells_left_from_right_in_real_imagery(real_data, over_the_whole_period):
    raw = mne.io.read_raw_gdf(
        real_data / "motor_imagery" / "sample.gdf", preload=True, verbose="error"
    )
    epochs = mne.Epochs(
        raw.filter(7, 30),
        event_id=["769", "770"],
        tmin=0.5,
        tmax=3.5,
        baseline=None,
        event_repeated="drop",
        preload=True,
    )
    model = make_pipeline(
        over_the_whole_period, LinearDiscriminantAnalysis("lsqr", shrinkage="auto")
    )
    assert len(epochs) == 40
    assert cross_val_score(model, epochs, epochs.events[:, 2], cv=8).mean() >= 0.9
