"""The data sets, on loopback: real signal in the published layouts, no task."""

import hashlib
from itertools import product

import numpy as np
import pytest
from recordings import bci2a_excerpt
from scipy.io import loadmat
from writers import write_bci2a_mat, write_keirn_mat

from mne_mentaltask.datasets import _bci2a, _keirn

TASKS = ["baseline", "multiplication", "letter-composing", "rotation", "counting"]
PURDUE_COUNTS = dict(enumerate((10, 5, 10, 10, 15, 10, 5), 1))
UNFLAGGED_ON_DAY_2 = dict(enumerate((281, 283, 273, 228, 276, 215, 277, 271, 264), 1))


def purdue_trials(real_data, subjects):
    """The one real trial, turned by another amount each time, with a blink."""
    real = np.loadtxt(real_data / "keirn" / "subject1_baseline_trial1.txt")
    blink = np.outer([0.1] * 6 + [1], np.pad(300 * np.hanning(80), (0, 2420)))
    rng = np.random.default_rng(0)
    trials = {
        (subject, task, number): np.roll(real, rng.integers(2500), axis=1)
        + np.roll(blink, rng.integers(2400), axis=1)
        + rng.standard_normal(real.shape)
        for subject in subjects
        for number in range(1, PURDUE_COUNTS[subject] + 1)
        for task in TASKS
    }
    if 4 in subjects:
        trials[4, "letter-composing", 10][:6] = np.nan
    return trials


def graz_runs(real_data, subject, day, n_runs=6):
    """The real excerpt under the official labels, after the calibration runs."""
    name = f"A0{subject}{day}.mat"
    rng = np.random.default_rng([subject, ord(day)])
    signal = np.tile(bci2a_excerpt(real_data).to_numpy(), 7)
    labels = loadmat(real_data / "bci2a" / "true_labels" / name)["classlabel"]
    flags = rng.permutation(288) >= (UNFLAGGED_ON_DAY_2[subject] if day == "E" else 273)
    lengths = [29683] if name == "A04T.mat" else [29683, 20172, 41463]
    starts = 251 + 2003 * np.arange(48)
    runs = zip(labels.reshape(6, 48)[:n_runs], flags.reshape(6, 48), strict=False)
    return [(signal[:, :length], [], [], []) for length in lengths] + [
        (signal[:, rng.integers(16000) :][:, :96735], starts, classes, flagged)
        for classes, flagged in runs
    ]


def blob_id(content):
    return hashlib.sha1(b"blob %d\0" % len(content) + content).hexdigest()


@pytest.fixture
def keirn(real_data, server, monkeypatch, tmp_path):
    """Subjects 1 and 2."""
    trials = purdue_trials(real_data, (1, 2))
    content = write_keirn_mat(tmp_path / "eegdata.mat", trials).read_bytes()
    server.replies["/eegdata.mat"] = content
    monkeypatch.setattr(_keirn, "_MAT_BLOB_ID", blob_id(content))
    monkeypatch.setattr(_keirn, "_MAT_URLS", [f"{server.url}/eegdata.mat"])
    monkeypatch.setattr(_keirn, "_TEXT_URLS", [])


@pytest.fixture
def bci2a(real_data, server, monkeypatch, tmp_path):
    """Three subjects, each day with two runs of trials."""
    monkeypatch.setattr(_bci2a, "_MIRRORS", [f"{server.url}/"])
    for subject, day in product((1, 2, 3), "TE"):
        name, runs = f"A0{subject}{day}.mat", graz_runs(real_data, subject, day, 2)
        content = write_bci2a_mat(tmp_path / name, runs).read_bytes()
        server.replies[f"/{name}"] = content
        monkeypatch.setitem(_bci2a._SHA256, name, hashlib.sha256(content).hexdigest())
