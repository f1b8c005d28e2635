"""The data sets, on loopback: real signal in the published layouts, no task."""

import hashlib

import numpy as np
import pytest
from recordings import bci2a_excerpt
from scipy.io import loadmat
from writers import write_bci2a_mat, write_keirn_mat

from mne_mentaltask.datasets import _bci2a, _keirn

TASKS = ["baseline", "multiplication", "letter-composing", "rotation", "counting"]


@pytest.fixture
def keirn(real_data, server, monkeypatch, tmp_path):
    real = np.loadtxt(real_data / "keirn" / "subject1_baseline_trial1.txt")
    blink = np.outer([0.1] * 6 + [1], np.pad(300 * np.hanning(80), (0, 2420)))
    rng = np.random.default_rng(0)
    trials = {
        (subject, task, number): np.roll(real, rng.integers(2500), axis=1)
        + np.roll(blink, rng.integers(2400), axis=1)
        + rng.standard_normal(real.shape)
        for subject, count in ((1, 10), (2, 5))
        for number in range(1, count + 1)
        for task in TASKS
    }
    content = write_keirn_mat(tmp_path / "eegdata.mat", trials).read_bytes()
    server.replies["/eegdata.mat"] = content
    blob_id = hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()
    monkeypatch.setattr(_keirn, "_MAT_BLOB_ID", blob_id)
    monkeypatch.setattr(_keirn, "_MAT_URLS", [f"{server.url}/eegdata.mat"])
    monkeypatch.setattr(_keirn, "_TEXT_URLS", [])


@pytest.fixture
def bci2a(real_data, server, monkeypatch, tmp_path):
    """Three subjects, each day with one calibration run and two runs of trials."""
    signal = np.tile(bci2a_excerpt(real_data).to_numpy(), 7)
    starts, flags = 251 + 2003 * np.arange(48), np.arange(48) % 20 == 3
    monkeypatch.setattr(_bci2a, "_MIRRORS", [f"{server.url}/"])
    for index, name in enumerate(f"A0{s}{day}.mat" for s in "123" for day in "TE"):
        labels = loadmat(real_data / "bci2a" / "true_labels" / name)["classlabel"]
        runs = [(signal[:, :5000], [], [], [])] + [
            (signal[:, 999 * (index + 6 * run) :][:, :96735], starts, classes, flags)
            for run, classes in enumerate(labels.reshape(6, 48)[:2])
        ]
        content = write_bci2a_mat(tmp_path / name, runs).read_bytes()
        server.replies[f"/{name}"] = content
        monkeypatch.setitem(_bci2a._SHA256, name, hashlib.sha256(content).hexdigest())
