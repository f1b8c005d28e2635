"""Waiting times, and SOBI's memory. Simulated input."""

import os
import subprocess
import sys
import timeit
from tempfile import TemporaryDirectory

import mne
import numpy as np
import pandas as pd
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from timing import best_time, peak_megabytes, verdict
from workloads import WORKLOADS

import mne_mentaltask as mt

FEATURES = "import numpy as np, numba; from mne_mentaltask import features as f"
EVERY_KERNEL = """X = np.random.default_rng(0).standard_normal((3, 500))
f.burg(X), f.aar(X), f.tdp(X), f.band_power(X, 250), f.aapp(X, [30], 250), sobi(X, 5)"""


def python(*arguments, **env):
    command = [sys.executable, *arguments]
    return subprocess.run(
        command, capture_output=True, check=True, env=os.environ | env
    )


def seconds_in_a_new_process(statement, setup, **env):
    code = f"import timeit; print(timeit.timeit({statement!r}, {setup!r}, number=1))"
    return float(python("-c", code, **env).stdout)


def one_window():
    X = WORKLOADS["AR"].make_input()
    model = make_pipeline(mt.features.AR(), LinearDiscriminantAnalysis())
    model.fit(X, np.arange(len(X)) % 5)
    return np.median(timeit.repeat(lambda: model.predict(X[:1]), number=1, repeat=1000))


def compiling():
    setup = f"{FEATURES}; from mne_mentaltask.preprocessing import sobi"
    with TemporaryDirectory() as cache:
        return [
            seconds_in_a_new_process(EVERY_KERNEL, setup, NUMBA_CACHE_DIR=cache)
            for _ in range(2)
        ]


def sobi_memory():
    data = WORKLOADS["sobi"].make_input(10)
    raw = mne.io.RawArray(data, mne.create_info(128, 1000, "eeg"))
    return peak_megabytes(lambda: mt.preprocessing.SOBI().fit(raw))


def measure():
    command = ("-m", "mne_mentaltask", "compare", "simulated")
    importing = seconds_in_a_new_process("import mne_mentaltask", "import mne")
    compiled, cached = compiling()
    rows = {
        "one window through AR and LDA, median (ms)": (1000 * one_window(), 1),
        "import, after MNE (ms)": (1000 * importing, 100),
        "compiling every kernel (s)": (compiled, None),
        "loading them from the cache (s)": (cached, None),
        "compare simulated (s)": (best_time(lambda: python(*command), 3, 30)[0], None),
        "SOBI.fit, 128 channels, 20 min at 1000 Hz (MB)": (sobi_memory(), 1000),
    }
    yield pd.DataFrame(
        [
            (f"{value:.3g}", f"{limit} {verdict(value < limit)}" if limit else "")
            for value, limit in rows.values()
        ],
        list(rows),
        ["measured", "limit"],
    )
