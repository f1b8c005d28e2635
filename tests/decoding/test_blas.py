"""Many small matrices are quickest with one BLAS thread, most on a busy machine."""

import numpy as np
import pytest
from threadpoolctl import threadpool_info, threadpool_limits

import mne_mentaltask as mt
from mne_mentaltask.decoding import StreamDecoder, TaskDecoder, fit_prior


def blas_threads():
    return {p["num_threads"] for p in threadpool_info() if p["user_api"] == "blas"}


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
    eigh, seen = np.linalg.eigh, set()

    def spy(*arguments):
        seen.update(blas_threads())
        return eigh(*arguments)

    monkeypatch.setattr(np.linalg, "eigh", spy)
    with threadpool_limits(2, "blas"):
        before = blas_threads()
        jobs[job]()
        assert (seen, blas_threads()) == ({1}, before)
