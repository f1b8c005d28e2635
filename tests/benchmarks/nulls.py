"""Nothing to find: made-up tasks in real rest EEG (eegmat, six sites)."""

import mne
import numpy as np
import pandas as pd
from people import data_folder
from recordings import ARTEFACTS, rest_as_runs, rest_as_trials

from mne_mentaltask.evaluation import prepare_windows, run_jobs

N_RUNS = 200


def verdict(folder, seed, blocked):
    mne.set_log_level("warning")
    rng = np.random.default_rng(seed)
    tasks = rng.permutation(list("ab" * 8))
    raw = rest_as_trials(folder, seed % 4, sorted(tasks) if blocked else tasks)
    if blocked:  # one order only, so each run takes another stretch of the recording
        seconds = rng.uniform(4, 11)
        onsets = rng.uniform(0, 176 - 16 * seconds) + seconds * np.arange(16)
        raw.set_annotations(mne.Annotations(onsets, seconds, sorted(tasks)))
    return prepare_windows(raw).compare().attrs["verdict"]


def accuracies(folder, subject, artefact):
    mne.set_log_level("warning")
    table = prepare_windows(rest_as_runs(folder, subject, artefact)).compare()
    return 100 * table.set_index("features")["accuracy"]


def measure():
    folder, cases = data_folder(), [None, *ARTEFACTS]
    jobs = [(folder, subject, case) for case in cases for subject in range(4)]
    scores = pd.DataFrame(run_jobs(accuracies, jobs, n_jobs=-1))
    change = np.abs(
        scores.to_numpy().reshape(len(cases), 4, -1) - scores.to_numpy()[:4]
    )
    largest = pd.DataFrame(change.max(axis=1), cases, scores.columns).iloc[1:]
    yield largest.round(1).rename_axis("largest change (points)", axis=1)
    counts = {
        order: pd.Series(
            run_jobs(verdict, [(folder, s, blocked) for s in range(N_RUNS)], n_jobs=-1)
        ).value_counts()
        for order, blocked in (("random order", False), ("blocked order", True))
    }
    yield pd.DataFrame(counts).fillna(0).astype(int)
