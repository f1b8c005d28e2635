"""Test any pipeline by shuffling whole trials and fitting it again."""

from typing import Any

import mne
import numpy as np
import pandas as pd

from .._utils._checks import check_int
from .._utils._messages import quiet
from .._utils._threads import one_blas_thread
from .._utils._typing import Array
from ..trials import loaded, trial_table
from ._candidates import Candidate, prepare, run_fold
from ._jobs import run_jobs
from ._scores import balanced_accuracy
from ._significance import Units, is_blocked
from ._splits import split_table


@one_blas_thread()
def permutation_test(
    model: Any,
    epochs: mne.BaseEpochs,
    *,
    n_permutations: int = 199,
    n_folds: int = 5,
    split: str = "auto",
    n_jobs: int | None = None,
    random_state: int | None = 0,
) -> tuple[float, Array, float]:
    """Test a pipeline exactly, by giving whole trials each other's tasks.

    scikit-learn's ``permutation_test_score`` shuffles windows. Without ``groups`` that
    takes each window for independent evidence; with trials as ``groups`` it shuffles
    within each trial, which changes nothing.

    Parameters
    ----------
    model : estimator
        A classifier or a feature set, as for :func:`compare_features`. One of another
        library gets all channels of ``epochs``, so pick them first.
    epochs : mne.Epochs
        The windows.
    n_permutations : int
        Shuffles, within runs where these hold several tasks. If the tasks were
        recorded in blocks, whole blocks are shuffled.
    n_folds, split
        As for :func:`make_folds`. The folds are made anew for each shuffle.
    n_jobs : int | None
        Shuffles to run at once, through joblib.
    random_state : int | None
        The seed.

    Returns
    -------
    score : float
        The balanced accuracy.
    shuffled_scores : array, shape (n_permutations,)
        The same after each shuffle.
    p_value : float
        The share of all these that reach ``score``.
    """
    n_permutations = check_int("n_permutations", n_permutations)
    table = trial_table(epochs := loaded(epochs))
    y = np.unique(table["task"].to_numpy(), return_inverse=True)[1]
    units = (Units.blocks if is_blocked(table, y) else Units.trials)(table, y)
    shuffled = np.concatenate(list(units.shuffles(n_permutations, random_state)))
    with quiet():
        candidate = prepare(model, epochs, epochs.info)
    jobs = [
        (candidate, table, tasks[units.of_window], n_folds, split)
        for tasks in (units.tasks, *shuffled)
    ]
    scores = np.array(run_jobs(_score, jobs, n_jobs=n_jobs))
    return float(scores[0]), scores[1:], float(np.mean(scores >= scores[0] - 1e-12))


def _score(
    candidate: Candidate, table: pd.DataFrame, y: Array, n_folds: int, split: str
) -> float:
    predicted = np.empty_like(y)
    for train, test in split_table(table.assign(task=y), n_folds, split)[1]:
        outcome = run_fold(candidate, y, train, test)
        if outcome.problem:
            raise ValueError(f"The model cannot run on these data: {outcome.problem}")
        predicted[test] = outcome.predicted
    return balanced_accuracy(y, predicted)
