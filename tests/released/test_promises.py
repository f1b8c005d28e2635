"""What was written or stored with a release keeps working. Keep these files."""

import hashlib
import inspect
import json
from functools import reduce
from pathlib import Path

import mne
import numpy as np
import pytest
from numpy.testing import assert_allclose
from writers import write_bci2a_mat

import mne_mentaltask as mt
from mne_mentaltask.datasets import _bci2a

HERE = Path(__file__).parent
SIGNATURES = json.loads((HERE / "signatures.json").read_text())
FEATURES = json.loads((HERE / "features.json").read_text())


@pytest.mark.parametrize("name", SIGNATURES)
def test_names_order_and_defaults_stay(name):
    """A parameter is written as name=default, after a * if it is keyword-only."""
    now = {}
    for each in inspect.signature(
        reduce(getattr, name.split("."), mt)
    ).parameters.values():
        default = "" if each.default is each.empty else f"={each.default!r}"
        star = "*" * (each.kind in (each.KEYWORD_ONLY, each.VAR_KEYWORD))
        now[star + each.name + default.replace(" ", "")] = bool(default)
    released = SIGNATURES[name].split()
    by_position = [word for word in released if not word.startswith("*")]
    assert list(now)[: len(by_position)] == by_position
    assert set(released) <= set(now)
    assert all(has_default for word, has_default in now.items() if word not in released)


@pytest.mark.parametrize("name", FEATURES)
def test_estimators_keep_their_values(name):
    estimator = getattr(mt.features, name)()
    settings = {"sfreq": 250, "freqs": [31, 43]}
    known = estimator.get_params()
    estimator.set_params(**{key: settings[key] for key in settings if key in known})
    X = np.random.default_rng(0).standard_normal((4, 2, 250)) + 3
    first = int(name == "Periodogram")  # its 0 Hz bin is empty
    assert_allclose(estimator.fit_transform(X)[0, first : first + 4], FEATURES[name])


def test_rows_columns_and_flags_stay(command, windows):
    flags = "--subject 1 --tasks baseline rotation --picks C3 --window 5 --step 5"
    flags += " --folds 2 --keep-blinks --n-jobs 1 --json"
    rows = json.loads(command("compare", "simulated", *flags.split())[1])
    assert [row["features"] for row in rows[:7]] == [
        *("AR", "ARSpectrum", "AAR", "TDP", "BandDifference", "Periodogram", "AAPP")
    ]
    assert list(rows[0])[:16] == [
        *("features", "accuracy", "accuracy_std", "kappa", "chance", "split", "data"),
        *("note", "tasks", "channels", "n_windows", "n_flat", "decision_time"),
        *("confusion", "fold_accuracy", "accuracy_by_windows"),
    ]
    assert list(windows.metadata)[:7] == [
        *("task", "session", "trial", "subject", "trial_number", "window", "onset")
    ]


def test_a_sobi_file_of_version_1():
    ica = mne.preprocessing.read_ica(HERE / "sobi-1-ica.fif")
    assert (ica.method, ica.fit_params["lags"]) == ("sobi", [1, 2, 5])
    tones = np.sin(2 * np.pi * np.outer([5, 11, 23], np.arange(2000) / 250))
    raw = mne.io.RawArray(
        1e-5 * np.dot([[3, 1, 0], [1, 2, 1], [0, 1, 1]], tones), ica.info
    )
    r = np.corrcoef(tones, ica.get_sources(raw).get_data())[:3, 3:]
    assert np.abs(r).max(axis=1) == pytest.approx(1, abs=1e-3)
    assert mt.preprocessing.find_bads_blink(ica, raw, ch_name="C3")[0] == []


def test_a_cache_of_layout_1(tmp_path, monkeypatch):
    run = (np.random.default_rng(0).normal(0, 9, (25, 2200)), [251], [2], [0])
    (folder := tmp_path / "cache" / "MNE-mentaltask-data").mkdir(parents=True)
    content = write_bci2a_mat(folder / "A01T.mat", [run]).read_bytes()
    monkeypatch.setitem(_bci2a._SHA256, "A01T.mat", hashlib.sha256(content).hexdigest())
    monkeypatch.setattr(_bci2a, "_MIRRORS", [])
    assert mt.datasets.fetch_bci2a().n_times == 2200
    assert [file.read_bytes() for file in folder.iterdir()] == [content]


def test_a_decoder_file_of_version_1():
    """It was trained on simulated baseline and rotation trials."""
    decoder = mt.decoding.read_decoder(HERE / "decoder-1.npz")
    assert (decoder.ch_names_, decoder.sfreq_) == (["C3", "C4", "O1"], 250)
    assert (decoder.n_times_, list(decoder.classes_)) == (750, ["baseline", "rotation"])
    assert decoder.score_["data"] == "simulated"
    X = 1e-5 * np.random.default_rng(0).standard_normal((2, 3, 750)).cumsum(axis=2)
    assert_allclose(
        decoder.predict_proba(X)[:, 0], [0.475272647, 0.175541351], rtol=1e-6
    )
