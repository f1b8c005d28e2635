"""What the benchmarks on real recordings share."""

import os
from pathlib import Path

import numpy as np
from scipy import stats

import mne_mentaltask as mt

MOTOR_SITES = ["FC3", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4", "C6", "CP3", "CP4"]


def data_folder():
    if not os.environ.get("MNE_MENTALTASK_TEST_DATA"):
        raise SystemExit("MNE_MENTALTASK_TEST_DATA does not name the real recordings.")
    return Path(os.environ["MNE_MENTALTASK_TEST_DATA"])


def over_people(scores):
    """Give the mean, and Student's 95 % interval."""
    low, high = stats.t.interval(0.95, len(scores) - 1, scores.mean(), scores.sem())
    return f"{scores.mean():.1f} ({low:.1f} to {high:.1f})"


def shuffled_by_trial(table, y, seed):
    """Shuffle within runs, so that every fold keeps its tasks."""
    trials = table.assign(y=y).groupby("trial")[["run", "y"]].first()
    fake = trials.groupby("run")["y"].transform(np.random.default_rng(seed).permutation)
    return fake[table["trial"]].to_numpy()


def eegbci_pooled(subject, runs):
    """Load runs in which a moved hand has the name of an imagined one."""
    raw = mt.datasets.fetch_eegbci(subject, runs, path=data_folder())
    names = set(raw.annotations.description)
    raw.annotations.rename({name: name.removesuffix("_moved") for name in names})
    return raw
