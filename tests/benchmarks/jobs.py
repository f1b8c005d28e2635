"""Whole jobs beside a peer in the same run. Real eegbci where named, else simulated."""

from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import mne
import numpy as np
import pandas as pd
import peers
from people import data_folder
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from timing import best_time, peak_megabytes, verdict
from workloads import WORKLOADS

import mne_mentaltask as mt


def ratio(ours, theirs, least):
    return {
        "ours": f"{ours:.3g}",
        "peer": f"{theirs:.3g}",
        "peer / ours": f"{theirs / ours:.2f}",
        "at least": f"{least:.2f} {verdict(theirs >= least * ours)}" if least else "",
    }


def seconds(*calls):
    return [best_time(call, repeats=3)[0] for call in calls]


def epochs_against_array(times):
    raw = mt.simulation.simulate_bci2a(n_runs=6 * times)
    windows = mt.make_windows(raw, 0.5)
    model = make_pipeline(mt.features.AR(order=6), LinearDiscriminantAnalysis())
    y, groups = windows.metadata["task"], windows.metadata["trial"]
    score = partial(cross_val_score, model, y=y, groups=groups, cv=GroupKFold(5))
    return ratio(
        *seconds(partial(score, windows), partial(score, windows.get_data("eeg"))), 0.5
    )


def blinks_against_fastica(raw):
    clean = partial(mt.preprocessing.remove_blinks, raw, ch_name="AF7", method="sobi")
    filtered = raw.copy().filter(1, None)
    fastica = mne.preprocessing.ICA(40, method="fastica", rng=0)
    yield (
        "remove_blinks, FastICA's fit (s)",
        ratio(
            *seconds(clean, lambda: fastica.copy().fit(filtered, verbose="error")), 2
        ),
    )
    yield (
        "remove_blinks, the recording (MB)",
        ratio(peak_megabytes(clean), raw.get_data().nbytes / 1e6, 1 / 3),
    )


def two_threads():
    for name, work in WORKLOADS.items():
        if name != "sobi":
            X, shared = (
                work.make_input(),
                clone(work.call.__self__).set_params(n_jobs=2),
            )
            assert np.array_equal(shared.fit_transform(X), work.call(X))
            two = partial(shared.fit_transform, X)
            yield (
                f"{name}, two threads and one (s)",
                ratio(*seconds(two, partial(work.call, X)), 1.6),
            )
            if name == "AR":
                peers.librosa_lpc(X[:2])
                yield (
                    "AR on two threads, librosa (s)",
                    ratio(*seconds(two, partial(peers.librosa_lpc, X)), 80),
                )


def write_table(file, minutes, decimals):
    n = minutes * 60 * 250
    table = pd.DataFrame(20 * np.random.default_rng(0).standard_normal((n, 16)))
    table = table.add_prefix("E").round(decimals).assign(time=np.arange(n) / 250)
    table["label"] = np.where(np.arange(n) // 1000 % 2, "left", "right")
    table.to_csv(file, index=False)
    return partial(mt.io.read_recording, file, verbose="error")


def text_against_pandas():
    def on_one_core():
        with file.open("rb") as stream:
            return pd.read_csv(stream)

    with TemporaryDirectory() as folder:
        file = Path(folder, "table.csv")
        for minutes, decimals in ((6, 3), (60, 3), (60, 12)):
            read = write_table(file, minutes, decimals)
            name = f"reading {minutes} min to {decimals} decimals"
            size = file.stat().st_size / 1e6
            yield f"{name}, the file (MB)", ratio(peak_megabytes(read), size, 0)
            if minutes == 60:
                ours, *theirs = seconds(read, partial(pd.read_csv, file), on_one_core)
                yield f"{name}, read_csv (s)", ratio(ours, theirs[0], 1 / 1.5)
                yield f"{name}, read_csv on one core (s)", ratio(ours, theirs[1], 0)


def measure():
    raw = mt.datasets.fetch_eegbci(7, path=data_folder())
    rows = {
        "cross_val_score on Epochs, on the array (s)": epochs_against_array(1),
        "the same at ten times the size (s)": epochs_against_array(10),
        **dict(blinks_against_fastica(raw)),
        **dict(two_threads()),
        **dict(text_against_pandas()),
    }
    yield pd.DataFrame.from_dict(rows, orient="index")
