import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from recordings import ARTEFACTS, sam40_trials
from sklearn.linear_model import LogisticRegression, Ridge
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

import mne_mentaltask as mt
from mne_mentaltask.decoding import TaskDecoder
from mne_mentaltask.decoding._vote import Training, fit_ridge


def rhythms(n, n_channels=4, n_tasks=2, size=1.0, seed=0, sfreq=128):
    """One-second windows of noise, with a rhythm in channel 0 that tells the task."""
    rng, y = np.random.default_rng(seed), np.arange(n) % n_tasks
    X = rng.standard_normal((n, n_channels, sfreq))
    angles = np.outer(10 + 6.5 * y, 2 * np.pi * np.arange(sfreq) / sfreq)
    X[:, 0] += size * np.sin(angles + rng.uniform(0, 7, (n, 1)))
    return 1e-5 * X, y


def fitted(*arguments, **options):
    return TaskDecoder(sfreq=128).fit(*rhythms(*arguments, **options))


@pytest.mark.parametrize(
    ("n", "n_channels", "n_tasks"),
    [(20, 1, 2), (40, 128, 2), (60, 4, 4), (20_000, 2, 2)],
)
def test_any_size(n, n_channels, n_tasks):
    size = 1 + n_channels / 10
    decoder = fitted(n, n_channels, n_tasks, size)
    assert decoder.score(*rhythms(40, n_channels, n_tasks, size, seed=1)) > 0.85


def test_rank_deficient_data_and_a_dead_channel():
    def spoilt(X, y):
        X = X - X.mean(axis=1, keepdims=True)
        return np.concatenate([X, X[:, :1], 0 * X[:, :1]], axis=1), y

    decoder = TaskDecoder(sfreq=128).fit(*spoilt(*rhythms(40)))
    assert decoder.score(*spoilt(*rhythms(40, seed=1))) > 0.9


@pytest.mark.parametrize("artefact", list(ARTEFACTS)[:3])
def test_offsets_mains_and_the_unit_change_nothing(artefact):
    X, y = rhythms(40, 6, size=0.4, sfreq=500)
    dirty = X.copy()
    dirty[y == 1] += ARTEFACTS[artefact](np.arange(500) / 500, np.random.default_rng(0))
    expected, found = (
        TaskDecoder(sfreq=500).fit(each[:30], y[:30]).predict_proba(each[30:])
        for each in (X, 1e6 * dirty)
    )
    assert_allclose(found, expected, atol=0.01)


@pytest.mark.parametrize("size", [0, 0.25, 0.4])
def test_stated_confidence_is_the_share_that_is_right(size):
    stated, right = [], []
    for seed in range(8):
        X, y = rhythms(200, size=size, seed=100 + seed)
        probabilities = fitted(100, size=size, seed=seed).predict_proba(X)
        stated.append(probabilities.max(axis=1).mean())
        right.append(np.mean(probabilities.argmax(axis=1) == y))
    assert np.mean(stated) == pytest.approx(np.mean(right), abs=0.06)


@pytest.mark.parametrize("n_features", [5, 90])
def test_held_out_outputs_equal_scikit_learns_refits(n_features):
    X, y = (
        np.random.default_rng(0).standard_normal((60, n_features)),
        np.arange(60) // 4 % 3,
    )
    training = Training.of(y, np.arange(60) // 4)
    assert np.all(training.folds.reshape(15, 4).std(axis=1) == 0)
    centred = X - X.mean(axis=0)
    A = np.column_stack([centred / np.linalg.norm(centred) * 60**0.5, [10**0.5] * 60])
    test = training.folds == 2
    ridge = Ridge(1, fit_intercept=False).fit(A[~test], training.targets[~test])
    assert_allclose(fit_ridge(X, training)[2][test], ridge.predict(A[test]), atol=1e-10)


def test_weights_and_patterns_show_the_source():
    decoder = fitted(200, size=0.5)
    weights = decoder.band_weights_
    assert min(weights["8-13Hz"], weights["13-20Hz"]) > 10 * weights["1-4Hz"]
    assert sum(decoder.band_weights_.values()) == pytest.approx(1)
    assert decoder.patterns_[2, 0].argmax() == decoder.patterns_[3, 1].argmax() == 0


def test_recentring_mends_a_new_day_and_is_off_by_default():
    decoder, (X, y) = fitted(100), rhythms(100, seed=1)
    X[:, 0] += 3e-5 * np.sin(2 * np.pi * 10 * np.arange(128) / 128)  # more alpha
    assert decoder.recentered(X).score(X, y) > decoder.score(X, y) + 0.1
    assert_allclose(decoder.predict_proba(X[:1]), decoder.predict_proba(X)[:1])
    with pytest.raises(ValueError, match="at least 8 windows"):
        decoder.set_params(recenter=True).predict(X[:1])


def test_channels_of_epochs_go_by_name(windows):
    decoder = TaskDecoder().fit(windows, windows.metadata["task"])
    backwards = windows.copy().reorder_channels(windows.ch_names[::-1])
    assert_allclose(decoder.predict_proba(backwards), decoder.predict_proba(windows))
    with pytest.raises(ValueError, match="sampling rate"):
        decoder.predict(windows.resample(125))


def test_flat_windows_neither_teach_nor_tell():
    X, y = rhythms(42)
    X[40:] = 3e-3
    with_flat, without = (TaskDecoder(sfreq=128).fit(X[:n], y[:n]) for n in (42, 40))
    assert_allclose(with_flat.predict_proba(X), without.predict_proba(X))
    assert_allclose(without.predict_proba(X[40:]), 0.5)


def test_errors():
    X, y = rhythms(20)
    with pytest.raises(ValueError, match="sfreq"):
        TaskDecoder().fit(X, y)
    with pytest.raises(ValueError, match="two tasks or more"):
        TaskDecoder(sfreq=128).fit(X, 0 * y)
    X[3, 1, 0] = np.nan
    with pytest.raises(ValueError, match="epoch 3"):
        TaskDecoder(sfreq=128).fit(X, y)


@pytest.mark.slow
def test_ahead_of_pyriemann_on_four_real_tasks(real_data):
    baseline = make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression())
    leads = []
    for subject in range(1, 11):
        windows = mt.make_windows(sam40_trials(real_data, subject), 2)
        y, folds = windows.events[:, 2], mt.evaluation.make_folds(windows, split="run")
        with mne.use_log_level("error"):
            ours = cross_val_score(TaskDecoder(), windows, y, cv=folds)
        leads.append(ours - cross_val_score(baseline, windows.get_data(), y, cv=folds))
    assert np.mean(leads) > 0.02


def test_one_window_of_each_task_is_too_few():
    X = np.random.default_rng(0).standard_normal((2, 3, 200))
    with pytest.raises(ValueError, match=r"only one window.*Record more"):
        TaskDecoder(sfreq=100).fit(X, ["a", "b"])
