"""TaskDecoder beside its baselines, on real data: balanced accuracy (%) over people."""

import time

import mne
import numpy as np
import pandas as pd
from mne.decoding import CSP
from people import data_folder, over_people, shuffled_by_trial
from pyriemann.estimation import Covariances
from pyriemann.tangentspace import TangentSpace
from recordings import PURDUE_SITES, eegbci_trials, eegmat_raw, sam40_trials
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import balanced_accuracy_score
from sklearn.pipeline import make_pipeline

import mne_mentaltask as mt
from mne_mentaltask.decoding import TaskDecoder

PEERS = {
    "baseline": make_pipeline(Covariances("oas"), TangentSpace(), LogisticRegression()),
    "CSP with LDA": make_pipeline(CSP(6, reg="oas"), LinearDiscriminantAnalysis()),
}


def eegbci(folder, subject):
    windows, band = (eegbci_trials(folder, subject, b) for b in (None, (8, 30)))
    return windows, band.get_data(), mt.evaluation.make_folds(windows, split="run")


def sam40(folder, subject):
    windows = mt.make_windows(sam40_trials(folder, subject), 2)
    return windows, windows.get_data(), mt.evaluation.make_folds(windows, split="run")


def eegmat(folder, subject):
    parts = [
        eegmat_raw(folder, subject, part)
        .pick(PURDUE_SITES)
        .crop(0, 60, include_tmax=False)
        .set_annotations(mne.Annotations(0, 60, task))
        for part, task in ((1, "rest"), (2, "arithmetic"))
    ]
    raw = mt.preprocessing.limit_band(mne.concatenate_raws(parts))
    windows = mt.make_windows(raw, 0.5)
    return windows, windows.get_data(), mt.evaluation.make_folds(windows, 6)


SETS = {eegbci: range(1, 13), sam40: range(1, 11), eegmat: range(4)}


def cross_validate(model, X, y, folds):
    """Give the accuracy, the seconds, and each window's confidence and correctness."""
    start, chances = time.perf_counter(), np.empty((len(y), y.max() + 1))
    for train, test in folds:
        chances[test] = clone(model).fit(X[train], y[train]).predict_proba(X[test])
    accuracy = 100 * balanced_accuracy_score(y, chances.argmax(axis=1))
    outcomes = np.column_stack([chances.max(axis=1), chances.argmax(axis=1) == y])
    return accuracy, time.perf_counter() - start, outcomes


def measure():
    folder, rows, outcomes = data_folder(), {}, []
    for load, subjects in SETS.items():
        scores, seconds = [], []
        for subject in subjects:
            windows, array, folds = load(folder, subject)
            y = np.unique(windows.metadata["task"], return_inverse=True)[1]
            runs = {"TaskDecoder": cross_validate(TaskDecoder(), windows, y, folds)}
            runs |= {
                n: cross_validate(peer, array, y, folds) for n, peer in PEERS.items()
            }
            if load is not eegmat:  # which has only two trials
                fake = shuffled_by_trial(mt.trials.trial_table(windows), y, subject)
                runs["labels shuffled"] = cross_validate(
                    TaskDecoder(), windows, fake, folds
                )
            scores.append({name: run[0] for name, run in runs.items()})
            seconds.append([runs[name][1] for name in ("TaskDecoder", "baseline")])
            outcomes.append(runs["TaskDecoder"][2])
        scores = pd.DataFrame(scores).assign(
            lead=lambda s: s["TaskDecoder"] - s["baseline"]
        )
        ratio = np.divide(*np.sum(seconds, axis=0))
        rows[load.__name__] = {
            **scores.apply(over_people),
            "time / baseline's": f"{ratio:.1f}",
        }
    yield pd.DataFrame(rows).fillna("")

    windows = pd.DataFrame(np.vstack(outcomes), columns=["stated", "right"])
    bins = windows.groupby(
        pd.cut(windows["stated"], [0, 0.4, 0.5, 0.6, 0.7, 0.8, 0.9, 1])
    )
    yield (
        (100 * bins.mean())
        .round()
        .assign(windows=bins.size())
        .rename_axis("confidence")
    )
