"""Threads share Epochs safely, and BLAS's own are held back."""

import joblib
import mne
import numpy as np
import pytest
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline
from threadpoolctl import threadpool_info, threadpool_limits

import mne_mentaltask as mt
from mne_mentaltask._utils._threads import one_blas_thread
from mne_mentaltask.decoding import StreamDecoder, TaskDecoder, fit_prior


def blas_threads():
    return {p["num_threads"] for p in threadpool_info() if p["user_api"] == "blas"}


@pytest.mark.parametrize("plain", [False, True])
def test_shared_epochs_never_lose_their_data(windows, plain, monkeypatch):
    """MNE copies Epochs at the moment when it has swapped their data out."""
    if plain:
        windows = mne.EpochsArray(
            windows.get_data(), windows.info, windows.events, metadata=windows.metadata
        )
    copy, copied, lengths = mne.BaseEpochs.copy, [], set()

    def spy(epochs):
        lengths.add(len(windows.get_data(copy=False)))
        if len(epochs.get_data(copy=False)) < len(epochs.events):
            copied.append(epochs)
        return copy(epochs)

    monkeypatch.setattr(mne.BaseEpochs, "copy", spy)
    features = mt.features.AAR()
    model = make_pipeline(features, LinearDiscriminantAnalysis())
    with joblib.parallel_config("threading"):
        mt.evaluation.compare_features(windows, [features], n_jobs=2)
        mt.evaluation.compare_study({1: windows, 2: windows}, [features], n_jobs=2)
        mt.evaluation.permutation_test(model, windows, n_permutations=2, n_jobs=2)
        mt.mark_trials(windows, ["baseline"])
        if not plain:
            cross_val_score(model, windows, windows.events[:, 2], n_jobs=2)
    assert lengths == {len(windows)}
    assert len(set(map(id, copied))) == len(copied)  # each swap had an object to itself


def test_the_limit_lasts_until_the_last_user_leaves():
    with threadpool_limits(2, "blas"):
        before, (first, second) = blas_threads(), (one_blas_thread(), one_blas_thread())
        first.__enter__()
        second.__enter__()
        first.__exit__()
        assert blas_threads() == {1}
        second.__exit__()
        assert blas_threads() == before


def assert_one_thread_within(job, monkeypatch):
    eigh, seen = np.linalg.eigh, set()

    def spy(*arguments):
        seen.update(blas_threads())
        return eigh(*arguments)

    monkeypatch.setattr(np.linalg, "eigh", spy)
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        job()
        assert (seen, blas_threads()) == ({1}, before)


@pytest.mark.parametrize("job", ["SOBI", "sobi", "features"])
def test_small_matrices_get_one_thread_and_the_user_gets_theirs_back(
    raw, windows, job, monkeypatch
):
    jobs = {
        "SOBI": lambda: mt.preprocessing.SOBI().fit(raw),
        "sobi": lambda: mt.preprocessing.sobi(raw.get_data(), 5),
        "features": lambda: mt.features.BandCovariance().fit_transform(windows[:9]),
    }
    assert_one_thread_within(jobs[job], monkeypatch)


@pytest.mark.parametrize("job", ["fit", "predict", "stream", "prior", "train"])
def test_one_thread_is_used_and_the_users_come_back(raw, job, monkeypatch):
    windows = mt.make_windows(raw.pick(["C3", "C4"]), 2)
    tasks = windows.metadata["task"]
    decoder = TaskDecoder(bands=[(8, 13)]).fit(windows, tasks)
    jobs = {
        "fit": lambda: decoder.fit(windows, tasks),
        "predict": lambda: decoder.predict(windows),
        "stream": lambda: StreamDecoder(decoder).push(raw.get_data(stop=600)),
        "prior": lambda: fit_prior({"a": windows}),
        "train": lambda: mt.evaluation.train_decoder(raw, band=(8, 13), n_folds=2),
    }
    assert_one_thread_within(jobs[job], monkeypatch)
