import json
import logging
from pathlib import Path
from unittest import mock

import mne
import numpy as np
import pytest

import mne_mentaltask as mt
from mne_mentaltask.cli import main

QUICK = ("--picks", "c3", "O1")


@pytest.fixture
def run(capsys, monkeypatch, tmp_path):
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        # Given pytest's file handler, MNE would print each warning as well.
        logger = mne.utils.logger
        kept = [h for h in logger.handlers if not isinstance(h, logging.FileHandler)]
        try:
            with mock.patch.object(logger, "handlers", kept):
                status = main(["compare", *map(str, arguments)])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def files(raw, tmp_path):
    """One recording with three trials of each task, and one file for each of two."""
    raw.save(tmp_path / "all_raw.fif")
    parts = []
    for index, name in enumerate("ab"):
        part = raw.copy().crop(10 * index, 10 * index + 9.996).set_annotations(None)
        part.save(tmp_path / f"{name}_raw.fif")
        parts.append(part)
    return parts


def test_simulated(run):
    status, out, err = run(
        "simulated", "--tasks", "baseline", "rotation", *QUICK, "--report", "r.html"
    )
    assert status == 0
    for words in ("Simulated: 2 channels", "chance is 50.0 %", "TDP", "Removed blinks"):
        assert words in out
    assert "Comparing" in err
    assert "Comparing" not in out
    assert "Blinks, before and after" in Path("r.html").read_text("utf-8")


def test_json_is_alone_and_equals_python(run, files):
    status, out, _ = run(
        "all_raw.fif", *QUICK, "--json", "--keep-blinks", "--window", 0.1, "--step", 1
    )
    rows = json.loads(out)
    windows = mt.make_windows(mne.io.read_raw("all_raw.fif"), 0.1, 1)
    table = mt.evaluation.compare_features(windows, picks=["C3", "O1"])
    assert status == 0
    assert [row["features"] for row in rows] == list(table["features"])
    assert rows[0]["accuracy"] == table["accuracy"][0]
    assert rows[4]["accuracy"] is None
    assert "Left out" in rows[4]["note"]


def test_keep_blinks(run):
    mt.simulation.simulate_keirn(n_trials=2).save("blinks_raw.fif")
    cleaned, kept = (
        run("blinks_raw.fif", *QUICK, *flag)[1] for flag in ([], ["--keep-blinks"])
    )
    assert "Removed blinks" in cleaned
    assert "blinks" not in kept
    assert cleaned.split("\n\n")[1] != kept.split("\n\n")[1]


def test_the_order_and_spelling_of_channels_do_not_matter(run, files):
    expected = json.loads(run("a=a_raw.fif", "b=b_raw.fif", "--json")[1])
    for name, part in zip("ab", files, strict=True):
        part.reorder_channels(part.ch_names[::-1])
        if name == "b":
            part.rename_channels(lambda channel: f"EEG {channel.lower()}")
        part.save(f"{name}2_raw.fif")
    for pair in (("a=a2_raw.fif", "b=b_raw.fif"), ("a=a_raw.fif", "b=b2_raw.fif")):
        assert json.loads(run(*pair, "--json")[1]) == expected


def test_different_channels_and_gaps_are_handled_and_noted(run, files):
    files[1].drop_channels("P3")[0, 500:750] = np.nan
    files[1].save("fewer_raw.fif")
    status, out, _ = run("a=a_raw.fif", "b=fewer_raw.fif")
    assert status == 0
    for words in (
        "5 channels",
        "'P3', which some files lack",
        "1 s that hold NaN",
        "b 18",
    ):
        assert words in out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("missing.edf", "no file 'missing.edf'. Give"),
        ("junk.edf", "Cannot read junk.edf"),
        ("empty_raw.fif", "Cannot read empty_raw.fif"),
        ("A01T.mat", "give keirn or bci2a"),
        ("all_raw.fif --keep-blinks --n-jobs 0", "n_jobs"),
        ("a=a_raw.fif b=slow_raw.fif", "sampling rates differ"),
        ("a=a_raw.fif b=a_raw.fif", "given twice"),
        ("a=a_raw.fif", "only one task"),
        ("=a_raw.fif", "needs a task"),
        ("a_raw.fif", "no annotation has a duration"),
        ("markers_raw.fif", "set_durations"),
        ("all_raw.fif --tasks baseline sleep", "'counting'"),
        ("all_raw.fif --window 11", "at most 10 s"),
        ("all_raw.fif --window nan", "duration"),
        ("all_raw.fif --window soon", "--window"),
        ("all_raw.fif --folds 1", "at least 2"),
        ("all_raw.fif --picks Cz", "'Cz' is not a channel"),
        ("all_raw.fif --blink-channel Fp1", "'Fp1' is not a channel"),
        ("all_raw.fif --subject 2", "--subject applies"),
        ("all_raw.fif --report all_raw.fif", ".html"),
        ("all_raw.fif --report nowhere/r.html", "no folder"),
        ("keirn --subject 8", "1, 2, 3, 4, 5, 6, 7"),
        ("bci2a --subject 10", "8, 9"),
    ],
)
def test_errors_are_one_line(run, files, raw, arguments, words):
    Path("junk.edf").write_text("not a recording")
    Path("empty_raw.fif").touch()
    Path("A01T.mat").touch()
    files[1].resample(125).save("slow_raw.fif")
    raw.annotations.set_durations(0.0)
    raw.save("markers_raw.fif")
    status, out, err = run(*arguments.split())
    assert (bool(status), out, err.count("\n")) == (True, "", 1), err
    assert err.startswith("mne-mentaltask: error: ")
    assert words in err


def test_eegmat_with_no_options(run, real_data):
    rest, sums = (real_data / "eegmat" / f"Subject01_{part}.edf" for part in (1, 2))
    status, out, _ = run(f"rest={rest}", f"<i>sums={sums}", "--report", "out.html")
    text = " ".join(out.split())
    assert status == 0
    for words in ("Real data", "'ECG ECG'", "8 of 488 windows as flat", "drift"):
        assert words in text
    assert "<i>sums" not in Path("out.html").read_text("utf-8")
    rows = json.loads(run(f"a={rest}", f"b={sums}", "--picks", "C3", "c4", "--json")[1])
    assert rows[0]["channels"] == ["EEG C3", "EEG C4"]
