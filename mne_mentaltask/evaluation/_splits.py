"""Split windows so that training and test data share no trial and no sample."""

from collections.abc import Iterator
from itertools import permutations

import mne
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.model_selection import StratifiedGroupKFold

from .._checks import check_int
from .._metadata import trial_table
from .._typing import Array

Fold = tuple[Array, Array]


def make_folds(epochs: mne.BaseEpochs, n_folds: int = 5) -> list[Fold]:
    """Split windows by trial, with every task in every fold.

    A task's trials are dealt to the folds in consecutive groups. A task with one
    trial is cut into contiguous blocks instead. Training windows that share samples
    with a test window are left out of that fold.

    Parameters
    ----------
    epochs : mne.Epochs
        The windows. Without ``task`` and ``trial`` in the metadata, the event names
        the task and each epoch is a trial.
    n_folds : int
        The number of folds, lowered to the fewest trials of any task that has
        several.

    Returns
    -------
    folds : list of tuple
        Training and test indices, to pass as ``cv`` to scikit-learn.
    """
    epochs = epochs if epochs.preload else epochs.copy().drop_bad(verbose=False)
    table = trial_table(epochs)
    return split(table, epochs.events[:, 0], window_span(epochs, table), n_folds)


def trial_partitions(groups: ArrayLike) -> Iterator[tuple[Array, Array, Array]]:
    """Hold out each ordered pair of groups: one to validate on, and one to test on.

    Parameters
    ----------
    groups : array, shape (n_epochs,)
        The group of each window. Six groups give the 30 partitions of Hosni et al.

    Yields
    ------
    train, validation, test : array of int
        Indices into ``groups``.
    """
    labels, codes = np.unique(groups, return_inverse=True)
    if len(labels) < 3:
        raise ValueError(f"Partitions need at least 3 groups, got {len(labels)}.")
    for test, validation in permutations(range(len(labels)), 2):
        parts = ~np.isin(codes, (validation, test)), codes == validation, codes == test
        yield parts[0].nonzero()[0], parts[1].nonzero()[0], parts[2].nonzero()[0]


def window_span(epochs: mne.BaseEpochs, table: pd.DataFrame) -> int:
    """Give a window's length in the samples that its event counts.

    Events keep the recording's rate when epochs are resampled; onsets reveal it.
    """
    rate = epochs.info["sfreq"]
    if "onset" in table and pd.api.types.is_float_dtype(table["onset"]):
        seconds = np.diff(table["onset"])
        within = (np.diff(pd.factorize(table["trial"])[0]) == 0) & (seconds > 0)
        if within.any():
            rate = np.median(np.diff(epochs.events[:, 0])[within] / seconds[within])
    span: int = round(len(epochs.times) * rate / epochs.info["sfreq"])
    return span


def lone_trial_tasks(table: pd.DataFrame) -> list[str]:
    """List the tasks that have one trial, and so cannot be split by trial."""
    counts = table.groupby("task", observed=True)["trial"].nunique()
    return list(counts.index[counts < 2])


def split(table: pd.DataFrame, starts: Array, span: int, n_folds: int) -> list[Fold]:
    """Make the folds of windows that begin at ``starts`` and last ``span`` samples."""
    fold_of = _assign(table, starts, check_int("n_folds", n_folds, 2))
    tasks = table["task"].to_numpy()
    folds = []
    for fold in np.unique(fold_of):
        test = np.flatnonzero(fold_of == fold)
        tested = np.sort(starts[test])
        begun = np.searchsorted(tested, starts + span)
        apart = begun == np.searchsorted(tested, starts - span, side="right")
        train = np.flatnonzero(apart & (fold_of != fold))
        if missing := set(tasks) - set(tasks[train]):
            raise ValueError(
                f"Task {min(map(str, missing))!r} has too few separate windows to "
                "train and test on. Use shorter windows or more data."
            )
        folds.append((train, test))
    return folds


def _assign(table: pd.DataFrame, starts: Array, n_folds: int) -> Array:
    """Give each window the fold in which it is tested."""
    tasks, trials = (pd.factorize(table[column])[0] for column in ("task", "trial"))
    members = [np.flatnonzero(tasks == task) for task in range(tasks.max() + 1)]
    n_trials = [len(np.unique(trials[rows])) for rows in members]
    n_units = [
        n if n > 1 else len(rows) for n, rows in zip(n_trials, members, strict=True)
    ]
    n_folds = max(min(n_folds, *n_units), 2)
    fold_of = np.empty(len(table), int)

    whole = np.isin(tasks, np.flatnonzero(np.array(n_trials) > 1))
    for rows, n in zip(members, n_trials, strict=True):
        rows = rows[np.argsort(starts[rows], kind="stable")]
        units = pd.factorize(trials[rows])[0] if n > 1 else np.arange(len(rows))
        fold_of[rows] = units * n_folds // (units.max() + 1)
    if table[whole].groupby("trial", observed=True)["task"].nunique().max() > 1:
        # Trials that hold several tasks cannot be dealt task by task.
        rows = np.flatnonzero(whole)
        parts = StratifiedGroupKFold(n_folds).split(rows, tasks[rows], trials[rows])
        for fold, (_, test) in enumerate(parts):
            fold_of[rows[test]] = fold
    return fold_of
