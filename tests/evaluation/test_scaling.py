"""Whole studies: joblib, Dask and MOABB."""

import logging
from functools import partial

import joblib
import mne
import pytest
from distributed import Client
from pandas.testing import assert_frame_equal
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline

from mne_mentaltask.evaluation import compare_features, compare_study, default_features
from mne_mentaltask.features import AAR, AR, TDP
from mne_mentaltask.simulation import simulate_keirn


def assert_same_table(epochs):
    alone, parallel = (
        compare_features(epochs, [AR(), AAR(), TDP()], n_jobs=n_jobs, progress=True)
        for n_jobs in (1, 2)
    )
    assert_frame_equal(parallel, alone)
    assert parallel.attrs == alone.attrs


@pytest.mark.parametrize("backend", ["loky", "multiprocessing", "threading"])
def test_two_jobs(windows, backend):
    with mne.use_log_level("info"), joblib.parallel_config(backend):
        assert_same_table(windows)
        assert mne.utils.logger.level == logging.INFO


@pytest.mark.slow
def test_a_dask_cluster(windows, tmp_path):
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with (
        Client(n_workers=2, local_directory=tmp_path, **options) as client,
        joblib.parallel_config("dask"),
    ):
        assert_same_table(windows)
        people = {
            n: partial(simulate_keirn, n, n_trials=3, return_epochs=True)
            for n in (1, 2)
        }
        assert_frame_equal(*(compare_study(people, [AR()], n_jobs=n) for n in (1, 2)))
        assert any(
            client.run(lambda dask_worker: dask_worker.state.executed_count).values()
        )


@pytest.mark.filterwarnings("ignore:Creating a dataset without")  # MOABB's use of h5py
@pytest.mark.parametrize("return_epochs", [False, True])
def test_inside_a_moabb_evaluation(tmp_path, monkeypatch, return_epochs):
    monkeypatch.setenv("_MNE_FAKE_HOME_DIR", str(tmp_path))  # MOABB writes MNE's config
    monkeypatch.setenv("MNE_DATA", str(tmp_path))
    from moabb.datasets.fake import FakeDataset
    from moabb.evaluations import WithinSessionEvaluation
    from moabb.paradigms import LeftRightImagery

    dataset = FakeDataset(
        ["left_hand", "right_hand"],
        n_sessions=1,
        n_runs=1,
        n_subjects=1,
        sfreq=250,
        seed=0,
    )
    pipelines = {}
    for features in default_features():
        if not return_epochs and "sfreq" in features.get_params():
            features.set_params(sfreq=250)
        lda = LinearDiscriminantAnalysis("lsqr", shrinkage="auto")
        pipelines[type(features).__name__] = make_pipeline(features, lda)
    evaluation = WithinSessionEvaluation(
        paradigm=LeftRightImagery(),
        datasets=[dataset],
        hdf5_path=str(tmp_path),
        return_epochs=return_epochs,
        error_score="raise",
        random_state=0,
    )
    with mne.use_log_level("error"):
        results = evaluation.process(pipelines)
    assert set(results["pipeline"]) == set(pipelines)
    assert results["score"].between(0.1, 0.9).all()  # noise, so near an AUC of 0.5
