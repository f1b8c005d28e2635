"""Real eegbci with no thread variable set, while a busy program runs for each core."""

import os
import subprocess
import sys
from contextlib import contextmanager
from tempfile import TemporaryDirectory

import pandas as pd
from commands import PROGRAM, arguments, quickest, write_person
from timing import verdict

START = """import sys, timeit, mne, mne_mentaltask as mt
mne.set_log_level("error")
raw = mne.io.read_raw(sys.argv[1], preload=True)
"""
SOBI = "work = lambda: mt.preprocessing.SOBI(40).fit(raw)"
LIVE = """windows = mt.make_windows(raw, 2, tasks=["left_hand", "right_hand"])
decoder = mt.decoding.TaskDecoder().fit(windows, windows.metadata["task"])
live, data = mt.decoding.StreamDecoder(decoder), raw.get_data()
work = lambda: [live.push(data[:, at : at + 40]) for at in range(0, 8000, 40)]"""
TIME = "\nwork(); print(timeit.timeit(work, number=2) / 2)"


@contextmanager
def other_programs():
    spin = [sys.executable, "-c", "while True: pass"]
    programs = [subprocess.Popen(spin) for _ in range(os.cpu_count())]
    try:
        yield
    finally:
        for program in programs:
            program.kill()
            program.wait()


def seconds(file):
    times = {
        job: quickest(PROGRAM + arguments(job, file), 2).seconds
        for job in ("compare", "train")
    }
    for name, code in {"SOBI": SOBI, "200 live decisions": LIVE}.items():
        run = quickest([sys.executable, "-c", START + code + TIME, file], 1)
        times[name] = float(run.output)
    return times


def measure():
    with TemporaryDirectory() as folder:
        file = write_person(folder)
        table = pd.DataFrame({"quiet (s)": seconds(file)})
        with other_programs():
            table["busy (s)"] = seconds(file)
    table["ratio"] = table["busy (s)"] / table["quiet (s)"]
    table["at most 2.5"] = (table["ratio"] <= 2.5).map(verdict)
    yield table.round(2)
