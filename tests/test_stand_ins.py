"""The tutorials and the command on the data sets, served from loopback.

The stand-ins have the published layouts and real signal, but no task in it.
"""

import hashlib
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pytest
from matplotlib.text import Text
from recordings import bci2a_excerpt
from scipy.io import loadmat
from writers import write_bci2a_mat, write_keirn_mat

from mne_mentaltask.cli import main
from mne_mentaltask.datasets import _bci2a, _keirn

pytestmark = pytest.mark.slow
TUTORIALS = Path(__file__).parents[1] / "tutorials"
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


@pytest.mark.parametrize(
    ("name", "data_set", "last_words"),
    [
        ("1_getting_started", "keirn", "TDP"),
        ("2_hosni", "keirn", "best row (paper)"),
        ("3_dobrea", "keirn", "by trial"),
        ("4_culpepper", "keirn", "halves (paper)"),
        ("5_chowdhury", "bci2a", "time from first day"),
    ],
)
def test_tutorial(request, server, monkeypatch, capsys, name, data_set, last_words):
    request.getfixturevalue(data_set)
    for variable in ("MNE_MENTALTASK_SIMULATE", "MNE_MENTALTASK_FULL"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(plt, "show", lambda **options: None)
    runpy.run_path(str(TUTORIALS / f"plot_{name}.py"), run_name="__main__")
    printed = capsys.readouterr().out
    assert server.requests
    assert last_words in printed
    assert "(simulated)" not in printed
    assert "NaN" not in printed
    for figure in map(plt.figure, plt.get_fignums()):
        assert any("real data" in text.get_text() for text in figure.findobj(Text))


@pytest.mark.parametrize(
    ("data_set", "options", "chance"),
    [("keirn", [], "20.0"), ("bci2a", ["--session", "test"], "25.0")],
)
def test_command(request, capsys, data_set, options, chance):
    request.getfixturevalue(data_set)
    assert main(["compare", data_set, "--subject", "2", "--picks", "C3", *options]) == 0
    out, err = capsys.readouterr()
    assert "\nReal data" in out
    assert not out.startswith("Verdict: decodable")
    assert f"chance is {chance} %" in " ".join(out.split())
    assert "please" in err  # whom to cite
