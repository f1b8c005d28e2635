import json
import os
import shlex
import subprocess
import sys
from functools import partial
from pathlib import Path

import mne
import mne_bids
import numpy as np
import pytest

import mne_mentaltask as mt

QUICK = ("--picks", "c3", "O1")


@pytest.fixture
def run(command):
    return partial(command, "compare")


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


@pytest.mark.slow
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
    as_recorded = "--keep-blinks", "--no-filter"
    status, out, _ = run(
        "all_raw.fif", *QUICK, "--json", *as_recorded, "--window", 0.1, "--step", 1
    )
    rows = json.loads(out)
    windows = mt.make_windows(mne.io.read_raw("all_raw.fif"), 0.1, 1)
    table = mt.evaluation.compare_features(windows, picks=["C3", "O1"])
    assert status == 0
    assert [row["features"] for row in rows] == list(table["features"])
    assert rows[0]["accuracy"] == table["accuracy"][0]
    assert rows[4]["accuracy"] is None
    assert "Left out" in rows[4]["note"]
    assert rows[0]["verdict"] == table.attrs["verdict"]
    assert list(rows[0]["controls"]) == [
        *("time", "offset", "mains", "above band", "eyes", "muscle")
    ]


def test_keep_blinks(run):
    mt.simulation.simulate_keirn(n_trials=2).save("blinks_raw.fif")
    cleaned, kept = (
        run("blinks_raw.fif", *QUICK, *flag)[1] for flag in ([], ["--keep-blinks"])
    )
    assert "Removed blinks" in cleaned
    assert "blinks" not in kept
    assert cleaned.split("\n\n")[2] != kept.split("\n\n")[2]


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
        ("A01T.mat", "Cannot read A01T.mat"),
        ("all_raw.fif --keep-blinks --n-jobs 0", "n_jobs"),
        ("a=a_raw.fif b=slow_raw.fif", "sampling rates differ"),
        ("a=a_raw.fif b=a_raw.fif", "given twice"),
        ("a=a_raw.fif", "only one task"),
        ("=a_raw.fif", "needs a task"),
        ("a_raw.fif", "no annotation has a duration"),
        ("markers_raw.fif", "(3). Make trials of them, as with: --tasks baseline"),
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
        ("all_raw.fif --band 30 8", "h_freq"),
        ("all_raw.fif --band 1 30 --no-filter", "contradict"),
        ("all_raw.fif --keep-blinks --split session", "two sessions or more"),
        ("all_raw.fif --sfreq 100", "its own sampling rate"),
        ("eegbci --subject 9-3", "3, 1-8 or 1,4"),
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
    assert text.startswith("Verdict: confounded.")
    assert "noise above the EEG band" in text
    assert "<i>sums" not in Path("out.html").read_text("utf-8")
    rows = json.loads(run(f"a={rest}", f"b={sums}", "--picks", "C3", "c4", "--json")[1])
    assert rows[0]["channels"] == ["EEG C3", "EEG C4"]


@pytest.mark.slow
def test_eegbci_is_decodable(run, real_data, monkeypatch):
    monkeypatch.setenv("MNE_DATASETS_EEGBCI_PATH", str(real_data))
    tasks = "--tasks", "left_hand", "right_hand"
    status, out, _ = run("eegbci", "--subject", 7, *tasks, "--window", 2, "--json")
    rows = {row["features"]: row for row in json.loads(out)}
    assert (status, rows["TaskDecoder"]["verdict"]) == (0, "decodable")
    assert rows["TaskDecoder"]["accuracy"] > 0.8
    controls = rows["AR"]["controls"]
    assert controls.pop("muscle") is None  # "above band" sees it
    assert controls.pop("eyes") > 0.66  # this person looks at the cue
    assert rows["AR"]["without"]["eyes"] > 0.8
    assert max(controls.values()) < 0.66


@pytest.mark.parametrize(
    ("file", "words"),
    [
        ("motor_imagery/sample.gdf", "(left_hand 140, right_hand 140) from 40 trials"),
        ("headsets/table.csv", "(left 63, rest 120, right 56) from 30 trials"),
    ],
)
def test_real_files_need_no_options(run, real_data, file, words):
    assert words in " ".join(run(real_data / file)[1].split())


def test_info_gives_a_command_that_runs(command, real_data):
    status, out, _ = command("info", real_data / "headsets" / "emotiv.edf")
    assert status == 0
    for words in ("60.0 s at 128 Hz", "EEG channels (14)", "4  1\n", "3  2\n"):
        assert words in out
    status, out, _ = command(*shlex.split(out.splitlines()[-1])[1:], *QUICK[::2])
    assert (status, out.split()[0]) == (0, "Verdict:")


@pytest.mark.slow
def test_a_study_of_a_bids_folder_with_one_broken_person(run, raw):
    raw.pick(["C3", "O1"]).annotations.extras = None
    for subject in "123":
        path = mne_bids.BIDSPath(subject, task="five", root="bids")
        options = {"format": "BrainVision", "allow_preload": True, "verbose": "error"}
        path = mne_bids.write_raw_bids(raw, path, **options)
    path.fpath.write_text("broken")
    status, out, _ = run("bids", "--window", 2, "--report", "study.html")
    assert status == 0
    for words in ("of 2 subjects", "Subject 3 is left out: Cannot read"):
        assert words in " ".join(out.split())
    assert "Every person" in Path("study.html").read_text("utf-8")
    rows = json.loads(run("bids", "--subject", "1-2", "--window", 5, "--json")[1])
    assert [row["subject"] for row in rows] == ["1"] * 9 + ["2"] * 9


@pytest.mark.parametrize("encoding", ["ascii", "cp936"])
@pytest.mark.slow
def test_a_terminal_that_lacks_characters(run, files, encoding):
    plain = {"PYTHONIOENCODING": encoding, "LC_ALL": "C", "PYTHONUTF8": "0"}
    sources = "rûhe€=a_raw.fif", "b=b_raw.fif", "--report", "r.html"
    done = subprocess.run(
        [sys.executable, "-m", "mne_mentaltask", "compare", *sources],
        env=os.environ | plain,
        capture_output=True,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    assert "TaskDecoder" in done.stdout.decode(encoding)
    assert "rûhe€" in Path("r.html").read_text("utf-8")


def test_names_from_a_file_cannot_steer_the_terminal(command, raw):
    raw.annotations.rename({"baseline": "\x1b[2Jclear"})
    raw.rename_channels({"C3": "C3\x07"}).save("odd_raw.fif")
    for name, *options in (["info"], ["compare", "--keep-blinks", "--window", 5]):
        out = command(name, "odd_raw.fif", *options)[1]
        assert "\\x1b[2Jclear" in out
        assert out.replace("\n", "").isprintable()
