import mne
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, strategies as st

import mne_mentaltask as mt
from mne_mentaltask.evaluation import make_folds, trial_partitions


def windows_of(tasks, step=0.1):
    """Half-second windows of adjacent four-second trials; a sample holds its index."""
    info = mne.create_info(1, 100, "eeg")
    raw = mne.io.RawArray([np.arange(400.0 * len(tasks))], info, verbose=False)
    raw.set_annotations(mne.Annotations(4 * np.arange(len(tasks)), 4, list(tasks)))
    return mt.make_windows(raw, 0.5, step, verbose=False)


@given(st.text("abc", max_size=12), st.integers(2, 6), st.sampled_from([0.1, 0.5]))
def test_no_sample_and_no_trial_is_on_both_sides(more, n_folds, step):
    epochs = windows_of("ab" + more, step)
    samples, table = epochs.get_data()[:, 0], epochs.metadata
    several = table.groupby("task")["trial"].transform("nunique") > 1
    trials = table["trial"].where(several, -1 - np.arange(len(table))).to_numpy()
    folds = make_folds(epochs, n_folds)
    assert sorted(np.concatenate([test for _, test in folds])) == list(
        range(len(table))
    )
    for train, test in folds:
        assert not np.intersect1d(samples[train], samples[test]).size
        assert not np.intersect1d(trials[train], trials[test]).size
        for part in (train, test):
            assert set(table["task"][part]) == set(table["task"])


def test_resampled_windows_share_no_time():
    epochs = windows_of("ab").resample(20)
    onsets = epochs.metadata["onset"].to_numpy()
    for train, test in make_folds(epochs):
        assert np.abs(onsets[train, None] - onsets[test]).min() > 0.499


def test_a_trial_with_several_tasks_stays_whole():
    epochs = windows_of("ab" * 6, 0.5)
    epochs.metadata = epochs.metadata.assign(trial=epochs.metadata["trial"] // 2)
    trials = epochs.metadata["trial"].to_numpy()
    for train, test in make_folds(epochs):
        assert not np.intersect1d(trials[train], trials[test]).size


def test_too_few_windows():
    with pytest.raises(ValueError, match="'a' has too few separate windows"):
        make_folds(windows_of("ab")["window < 3"])


def test_six_groups_give_thirty_partitions():
    groups = pd.Series(np.repeat(list("uvwxyz"), 3))
    seen = set()
    for parts in trial_partitions(groups):
        train, validation, test = (frozenset(groups[part]) for part in parts)
        assert sorted(np.concatenate(parts)) == list(range(18))
        assert (len(train), len(validation), len(test)) == (4, 1, 1)
        seen.add((validation, test))
    assert len(seen) == 30
    with pytest.raises(ValueError, match="at least 3"):
        next(trial_partitions([1, 2]))
