"""What every estimator promises."""

import pickle

import mne
import numpy as np
import pytest
from hypothesis import given, strategies as st
from numpy.testing import assert_allclose, assert_array_equal
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.exceptions import NotFittedError
from sklearn.model_selection import GridSearchCV, GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline

from mne_mentaltask import features
from mne_mentaltask.features import (
    AAPP,
    AAR,
    AR,
    TDP,
    ARSpectrum,
    BandCovariance,
    BandDifference,
    BinnedAmplitude,
    Periodogram,
)

# The estimator, its width for six channels, its first name and some bad parameters.
CASES = [
    (AR(), 36, "C3_ar1", {"order": [0, 2.5, "6", True], "decim": [0]}),
    (
        ARSpectrum(sfreq=250),
        750,
        "C3_0Hz",
        {"fmax": [0, 126], "n_freqs": [1], "log": ["yes"], "sfreq": [-1]},
    ),
    (
        AAR(),
        36,
        "C3_aar1",
        {"order": [0], "update": [-1, 1, np.nan], "reduce": ["max"]},
    ),
    (TDP(), 36, "C3_tdp0", {"n_derivatives": [-1], "update": [2], "reduce": [0]}),
    (
        BandDifference(sfreq=250),
        84,
        "C3_1-7Hz",
        {
            "bands": [[], [(9, 3)], [(8, 125)], (8, 13)],
            "pairs": ["all", [(0, 1, 2)], 3],
        },
    ),
    (
        AAPP([31, 37, 43, 53, 59], sfreq=250),
        138,
        "C3_f1",
        {"freqs": [[], [200], [[30]], [2]], "amplitude_step": [2], "phase_step": [-1]},
    ),
    (BandCovariance(sfreq=250), 168, "C3_1-4Hz", {"bands": [[], [(9, 3)], [(8, 126)]]}),
    (Periodogram(sfreq=250), 378, "C3_0Hz", {"log": [None], "fmin": [-1, 130]}),
    (
        BinnedAmplitude(sfreq=250),
        60,
        "C3_20-30ms",
        {"tmin": [-1], "tmax": [0.01], "width": [0, 0.001, 1]},
    ),
]
each_case = pytest.mark.parametrize(
    "case", CASES, ids=lambda case: type(case[0]).__name__
)
ESTIMATORS = [
    *(case[0] for case in CASES),
    AAPP(sfreq=250),
    AAPP(sfreq=250, highpass=20, reduce="rms"),
    TDP(demean=True),
    AAR(demean=True),
    TDP(reduce="mean"),
    AAR(reduce="mean"),
]


@pytest.fixture(params=ESTIMATORS, ids=lambda each: "".join(repr(each).split()))
def estimator(request):
    return clone(request.param)


@pytest.fixture
def epochs(windows):
    return windows[::5]


@pytest.fixture
def X(epochs):
    return epochs.get_data("eeg")


def test_every_estimator_is_covered():
    assert set(features.EpochsTransformer.__subclasses__()) == {
        type(case[0]) for case in CASES
    }


@each_case
def test_width_and_first_name(case, epochs):
    fitted = clone(case[0]).fit(epochs)
    assert fitted.transform(epochs).shape == (len(epochs), case[1])
    assert fitted.get_feature_names_out()[0] == case[2]


@each_case
def test_bad_parameters_are_named_by_fit(case, X):
    for name, values in case[3].items():
        for value in values:
            with pytest.raises((TypeError, ValueError), match=name):
                clone(case[0]).set_params(**{name: value}).fit(X)


def test_clone_pickle_and_refit(estimator, epochs, X):
    for method in (estimator.transform, estimator.get_feature_names_out):
        with pytest.raises(NotFittedError):
            method(None)
    parameters = estimator.get_params()
    expected = estimator.fit_transform(epochs)
    assert estimator.get_params() == parameters
    assert_array_equal(
        pickle.loads(pickle.dumps(estimator)).transform(epochs), expected
    )
    other = 7 * X[:, :2, :100]
    assert_array_equal(
        estimator.fit(other).transform(other), clone(estimator).fit_transform(other)
    )


def test_set_output(estimator, epochs):
    expected = estimator.fit_transform(epochs)
    estimator.set_output(transform="pandas")
    for X in (epochs, [epochs[:9], epochs[9:]], epochs.get_data("eeg")):
        for frame in (estimator.fit_transform(X), estimator.transform(X)):
            assert frame.columns.is_unique
            assert list(frame) == list(estimator.get_feature_names_out())
            assert_allclose(frame, expected)


def test_three_kinds_of_input(estimator, epochs, X):
    expected = estimator.fit_transform(X)
    kinds = (epochs, [epochs[index] for index in range(len(epochs))], X)
    for fitted_on in kinds:
        for given_later in kinds:
            assert_array_equal(
                estimator.fit(fitted_on).transform(given_later), expected
            )


def test_channels_are_matched_by_name(estimator, epochs):
    epochs.info["bads"] = ["P3"]
    expected = estimator.fit_transform(epochs)
    assert estimator.ch_names_ == ["C3", "C4", "P4", "O1", "O2"]
    reordered = epochs.copy().reorder_channels(epochs.ch_names[::-1])
    assert_array_equal(estimator.transform([epochs[:5], reordered[5:]]), expected)
    with pytest.raises(ValueError, match="missing channel 'O1'"):
        estimator.transform(epochs.copy().drop_channels("O1"))
    with pytest.raises(ValueError, match="250 Hz, got epochs at 200 Hz"):
        estimator.transform(epochs.copy().resample(200))
    with pytest.raises(ValueError, match="fitted on 5 channels, got 7"):
        estimator.transform(epochs.get_data())


def test_picks(estimator, epochs, X):
    expected = estimator.fit_transform(X[:, [4, 1]])
    assert_array_equal(
        estimator.set_params(picks=["o1", "C4"]).fit_transform(epochs), expected
    )
    assert_array_equal(estimator.set_params(picks=[4, 1]).fit(X).transform(X), expected)


@pytest.mark.parametrize(
    "form", ["int16", "float32", "read-only", "fortran", "strided"]
)
def test_kinds_of_array(estimator, X, form):
    whole = np.rint(X * 1e8)
    array = {
        "read-only": np.broadcast_to(whole, whole.shape),
        "fortran": np.asfortranarray(whole),
        "strided": np.repeat(whole, 2, axis=2)[..., ::2],
    }.get(form)
    array = whole.astype(form) if array is None else array
    assert_array_equal(estimator.fit_transform(array), estimator.fit_transform(whole))
    assert_array_equal(array, np.rint(X * 1e8))


@pytest.mark.parametrize("unit", [1e-13, 1e-6, 1e3])
def test_the_unit_does_not_matter(estimator, X, unit):
    X = X / X.std()
    plain, scaled = estimator.fit_transform(X), estimator.fit_transform(unit * X)
    if isinstance(estimator, AAPP | BinnedAmplitude):
        scaled /= unit
    elif not isinstance(estimator, AR | AAR | BandCovariance):
        scaled[:, : 24 if isinstance(estimator, BandDifference) else None] -= (
            2 * np.log(unit)
        )
    assert_allclose(scaled, plain, atol=1e-7)


@pytest.mark.parametrize("estimator", ESTIMATORS, ids=lambda each: type(each).__name__)
@given(st.integers(0, 99), st.integers(4, 70), st.integers(1, 4), st.integers(80, 140))
def test_an_epoch_does_not_depend_on_its_batch(
    estimator, seed, n_epochs, n_channels, n_times
):
    rng = np.random.default_rng(seed)
    X = rng.standard_normal((n_epochs, n_channels, n_times)) * rng.lognormal(
        0, 2, (n_epochs, 1, 1)
    )
    fitted = clone(estimator).fit(X)
    together, index = fitted.transform(X), seed % n_epochs
    assert np.isfinite(together).all()
    assert_allclose(
        fitted.transform(X[[index]])[0], together[index], rtol=1e-9, atol=1e-9
    )


@pytest.mark.parametrize("level", [0, 0.031])
def test_a_flat_channel(estimator, epochs, level):
    epochs.apply_function(lambda data: 0 * data + level, picks="P4")
    with pytest.warns(RuntimeWarning, match="'P4' is flat in 60 of 60") as caught:
        assert np.isfinite(estimator.fit_transform(epochs)).all()
    assert len(caught) == 1


@pytest.mark.parametrize("value", [np.nan, np.inf, -np.inf])
@pytest.mark.parametrize("sample", [0, -1])
def test_not_finite(estimator, epochs, value, sample):
    estimator.fit(epochs)
    epochs.get_data(copy=False)[3, 1, sample] = value
    for method in (estimator.transform, estimator.fit):
        with pytest.raises(ValueError, match="epoch 3, channel 'C4'"):
            method(epochs)


def test_short_or_misshapen_input(estimator, X, raw):
    with pytest.raises(ValueError, match=r"needs at least \d+ samples, got 1\."):
        estimator.fit(X[..., :1])
    for bad in (X[0], X[:0]):
        with pytest.raises(ValueError, match="n_epochs, n_channels, n_times"):
            estimator.fit(bad)
    for bad, match in ((raw, "make_windows"), (X + 0j, "real numbers")):
        with pytest.raises(TypeError, match=match):
            estimator.fit(bad)


@pytest.mark.parametrize(
    "kind", [ARSpectrum, BandDifference, AAPP, Periodogram, BinnedAmplitude]
)
def test_the_sampling_rate(kind, epochs, X):
    with pytest.raises(ValueError, match="sfreq="):
        kind().fit(X)
    with pytest.raises(ValueError, match="500 Hz, got epochs at 250 Hz"):
        kind(sfreq=500).fit(epochs)
    assert kind().fit(epochs).sfreq_ == 250


def test_epochs_that_are_not_preloaded(raw):
    lazy = mne.Epochs(raw, tmin=0, tmax=1, baseline=None)
    assert_array_equal(AR().fit_transform(lazy), AR().fit_transform(lazy.load_data()))


def test_model_selection_scores_all_kinds_of_input_alike(epochs, X):
    model = make_pipeline(AR(), LinearDiscriminantAnalysis())
    y, groups = epochs.metadata["task"], epochs.metadata["trial_number"]
    results = []
    for data in (epochs, [epochs[index] for index in range(len(epochs))], X):
        search = GridSearchCV(model, {"ar__order": [2, 4]}, cv=GroupKFold(3)).fit(
            data, y, groups=groups
        )
        scores = cross_val_score(model, data, y, groups=groups, cv=GroupKFold(3))
        results.append([*scores, *search.cv_results_["mean_test_score"]])
    assert results[0] == results[1] == results[2]
