"""Split windows so that training and test data share no trial and no sample."""

import mne
import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedGroupKFold

from .._utils._checks import check_int, check_option, listing
from .._utils._typing import Array
from ..trials import codes, trial_table

Fold = tuple[Array, Array]
SPLITS = ("auto", "trial", "run", "session", "subject")
_ROUNDING = 1e-5  # seconds


def make_folds(
    epochs: mne.BaseEpochs, n_folds: int = 5, *, split: str = "auto"
) -> list[Fold]:
    """Split windows so that no trial and no sample is on both sides.

    Parameters
    ----------
    epochs : mne.Epochs
        The windows, as :func:`~mne_mentaltask.trials.trial_table` describes them.
    n_folds : int
        The number of folds, lowered to the fewest trials of any task that has
        several.
    split : "auto" | "trial" | "run" | "session" | "subject"
        ``"trial"`` deals each task's trials to the folds in consecutive groups.
        ``"auto"`` does the same, but cuts a task with one trial into contiguous blocks.
        The others leave out each run, day or person in turn or, where these hold one
        task each, deal them like trials.

    Returns
    -------
    folds : list of tuple
        Training and test indices, to pass as ``cv`` to scikit-learn. Training windows
        that share samples with a test window are left out of that fold.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> days = mt.simulation.simulate_keirn(n_trials=10, return_epochs=True)
    >>> [len(test) for _, test in mt.evaluation.make_folds(days, split="session")]
    [25, 25]
    """
    return split_table(trial_table(epochs), n_folds, split)[1]


def lone_trial_tasks(table: pd.DataFrame) -> list[str]:
    """List the tasks that have one trial, and so cannot be split by trial."""
    counts = table.groupby("task", observed=True)["trial"].nunique()
    return list(counts.index[counts < 2])


def split_table(
    table: pd.DataFrame, n_folds: int, split: str
) -> tuple[str, list[Fold]]:
    """Make the folds of a table of trials, and say what they leave out."""
    check_option("split", split, SPLITS)
    kind, fold_of = _choose(table, check_int("n_folds", n_folds, 2), split)
    tasks, trials, starts = (
        table[key].to_numpy() for key in ("task", "trial", "start")
    )
    length = (table["end"] - table["start"]).max() - _ROUNDING
    whole = (
        ~table["task"]
        .isin(lone_trial_tasks(table) if kind == "blocks" else [])
        .to_numpy()
    )
    folds = []
    for fold in np.unique(fold_of):
        test = np.flatnonzero(fold_of == fold)
        tested = np.sort(starts[test])
        begun = np.searchsorted(tested, starts + length)
        apart = begun == np.searchsorted(tested, starts - length, side="right")
        apart &= ~(whole & np.isin(trials, trials[test][whole[test]]))
        train = np.flatnonzero(apart & (fold_of != fold))
        if missing := set(tasks) - set(tasks[train]):
            raise ValueError(
                f"Task {min(map(str, missing))!r} has too few separate windows to "
                f"train and test on, with folds of {kind}. Use shorter windows, more "
                "data or another split."
            )
        folds.append((train, test))
    return kind, folds


def _choose(table: pd.DataFrame, n_folds: int, split: str) -> tuple[str, Array]:
    """Name the kind of fold, and give each window the one in which it is tested."""
    if split == "auto":
        return "blocks" if lone_trial_tasks(table) else "trials", _deal(table, n_folds)
    groups = table.assign(
        trial=codes(table, ["session", "run"] if split == "run" else [split])
    )
    if lone := lone_trial_tasks(groups):
        raise ValueError(
            f"A split by {split} needs two {split}s or more of each task, and "
            f"{listing(map(str, lone))} has one. Give more recordings, or use another "
            "split."
        )
    mixed = groups.groupby("trial")["task"].nunique().max() > 1
    left_out_singly = mixed and split != "trial"
    return f"{split}s", groups["trial"].to_numpy() if left_out_singly else _deal(
        groups, n_folds
    )


def _deal(table: pd.DataFrame, n_folds: int) -> Array:
    """Deal each task's trials to the folds, or its windows if it has one trial."""
    starts = table["start"].to_numpy()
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
