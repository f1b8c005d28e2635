"""What the benchmarks on real recordings share."""

import os
from pathlib import Path

import numpy as np
from scipy import stats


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
