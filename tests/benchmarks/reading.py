"""Reading files, beside the last release and at ten times the size. Simulated input."""

import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

import exports
import mne
import numpy as np
import pandas as pd
from commands import RELEASED, ROOT
from processes import users_environment, watch
from timing import verdict

SECONDS = 120
WRITERS = {
    "OpenBCI.txt": (exports.openbci, 8, 250),
    "BrainFlow.csv": (exports.brainflow, 8, 250),
    "muse-lsl.csv": (exports.muse_lsl, 4, 256),
    "Mind Monitor.csv": (exports.mind_monitor, 4, 256),
    "EmotivPRO.csv": (exports.emotivpro, 5, 256),
    "table.csv": (exports.plain_table, 16, 250),
    "recorder.xdf": (exports.xdf, 8, 250),
}
# The least CPU time of several readings, after one that imports what is needed.
TIMER = """
import sys, time, timeit
from mne_mentaltask.io import read_recording
for file in sys.argv[1:]:
    read = lambda: read_recording(file, verbose="error")
    print(min(timeit.repeat(read, timer=time.process_time, repeat=6, number=1)[1:]))
"""


def write_files(folder, seconds):
    rng, files = np.random.default_rng(0), []
    for name, (writer, n_channels, sfreq) in WRITERS.items():
        sent = np.arange(seconds * sfreq)
        markers = np.where(sent % 1000 == 500, 1 + sent // 1000 % 2, 0)
        data = rng.normal(0, 25, (n_channels, len(sent))).round(3)
        content = writer(exports.Truth(data, sfreq, markers, sent))
        files.append(Path(folder, f"{seconds} {name}"))
        files[-1].write_bytes(content.encode() if isinstance(content, str) else content)
    data = rng.normal(0, 25e-6, (32, seconds * 250))
    raw = mne.io.RawArray(data, mne.create_info(32, 250, "eeg"))
    raw.export(edf := Path(folder, f"{seconds} a.edf"))
    raw.save(fif := Path(folder, f"{seconds} a_raw.fif"))
    return [*files, edf, fif]


def reading_times(files, package):
    command = [sys.executable, "-c", TIMER, *files]
    output = watch(command, 1, cwd=package, env=users_environment()).output
    return np.array(output.split(), float)


def against_mne(file):
    """Whole processes, by their wall time as a user waits for it."""
    plain = "import sys, mne; print(mne.io.read_raw(sys.argv[1], preload=True))"
    jobs = {"info (s)": ["-m", "mne_mentaltask", "info"], "MNE (s)": ["-c", plain]}
    options = {"cwd": ROOT, "env": users_environment()}
    runs = pd.DataFrame(
        {
            name: watch([sys.executable, *words, file], 1, **options).seconds
            for name, words in jobs.items()
        }
        for _ in range(5)
    )
    ours, theirs = runs.min()
    target = f"at most 1.5 {verdict(ours <= 1.5 * theirs)}"
    return {**runs.min(), "ratio": ours / theirs, "target": target}


def measure():
    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASED], cwd=ROOT)
        subprocess.run(["tar", "x"], input=archive, cwd=folder, check=True)
        small, large = (write_files(folder, n * SECONDS) for n in (1, 10))
        ours, before = (
            reading_times(small + large, package).reshape(2, -1)
            for package in (ROOT, folder)
        )
        table = {
            "2 min (s)": ours[0],
            "20 min (s)": ours[1],
            "growth": ours[1] / ours[0],
            f"2 min / {RELEASED}": ours[0] / before[0],
            f"20 min / {RELEASED}": ours[1] / before[1],
            "at most 1.5": list(map(verdict, (ours <= 1.5 * before).all(axis=0))),
        }
        yield pd.DataFrame(table, [*WRITERS, "EDF", "FIF"]).round(3)
        rows = {file.suffix: against_mne(file) for file in small[-2:]}
        yield pd.DataFrame.from_dict(rows, orient="index").round(2)
