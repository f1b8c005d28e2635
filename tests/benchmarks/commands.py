"""Whole commands on real eegbci, beside the last release and MNE with pyRiemann."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import mne
import pandas as pd
from people import data_folder
from processes import users_environment, watch
from timing import verdict

import mne_mentaltask as mt

ROOT, RELEASED = Path(__file__).parents[2], "7ffcf17"
PROGRAM = [sys.executable, "-m", "mne_mentaltask"]
TASKS = ["--tasks", "left_hand", "right_hand"]


def write_person(folder, times=1):
    """Person 7's three runs of 64 channels, repeated."""
    runs = [mt.datasets.fetch_eegbci(7, path=data_folder()) for _ in range(times)]
    mne.concatenate_raws(runs).save(file := Path(folder, f"person{times}_raw.fif"))
    return file


def arguments(job, file):
    out = ["--window", "2", "--out", file.with_suffix(".npz")]
    return [job, file, *{"info": [], "compare": TASKS, "train": TASKS + out}[job]]


def quickest(command, repeats, cwd=ROOT):
    """Run from the folder whose package is meant, with no thread variable set."""
    runs = []
    for _ in range(repeats):
        if "--out" in command:
            command[command.index("--out") + 1].unlink(missing_ok=True)
        runs.append(watch(command, 0.1, cwd=cwd, env=users_environment()))
    return min(runs, key=lambda run: run.seconds)


def race(job, file, released, repeats):
    by_hand = [sys.executable, Path(__file__).with_name("by_hand.py"), job, file]
    runs = {
        "ours": quickest(PROGRAM + arguments(job, file), repeats),
        RELEASED: quickest(PROGRAM + arguments(job, file), repeats, released),
        "by hand": quickest([*by_hand, file.with_suffix(".pkl")], repeats),
    }
    row = {f"{name} (s)": round(run.seconds, 1) for name, run in runs.items()}
    row |= {f"{name} (MB)": round(run.megabytes) for name, run in runs.items()}
    ours, before, peer = (run.seconds for run in runs.values())
    targets = {
        "info": f"at most 1.5 of by hand {verdict(ours <= 1.5 * peer)}",
        "compare": f"1.5 times the release {verdict(before >= 1.5 * ours)}",
    }
    ratios = {"release / ours": before / ours, "by hand / ours": peer / ours}
    return row | ratios | {"target": targets.get(job, "")}


def measure():
    rows = {}
    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASED], cwd=ROOT)
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
        for times, repeats in ((1, 3), (10, 1)):  # the first run compiles
            file = write_person(folder, times)
            for job in ("info", "compare", "train"):
                rows[job, f"{times} ×"] = race(job, file, folder, repeats)
    yield pd.DataFrame.from_dict(rows, orient="index").round(2)
    seconds = quickest([*PROGRAM, "--help"], 5).seconds
    yield pd.Series({"--help (s)": f"{seconds:.2f}, 0.3 {verdict(seconds < 0.3)}"})
