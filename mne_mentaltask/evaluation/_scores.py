"""Scores over decision time."""

import numpy as np
from numpy.typing import ArrayLike

from .._utils._checks import check_int
from .._utils._typing import Array


def accuracy_by_windows(
    outputs: ArrayLike, y: ArrayLike, runs: ArrayLike, most: int = 20
) -> Array:
    """Score the decisions made by averaging the outputs of consecutive windows.

    Parameters
    ----------
    outputs : array, shape (n_windows, n_classes)
        A classifier's outputs on test data, in the order of time.
    y : array of int, shape (n_windows,)
        The column of each window's true class.
    runs : array, shape (n_windows,)
        A label that changes wherever windows stop being consecutive, such as the
        trial. No average reaches across a change.
    most : int
        The most windows to average.

    Returns
    -------
    accuracy : array, shape (most,)
        Balanced accuracy for 1 to ``most`` windows, over all positions in a run. NaN
        where a class has no run that long.
    """
    outputs, y, runs = np.asarray(outputs, float), np.asarray(y), np.asarray(runs)
    if outputs.ndim != 2 or not y.shape == runs.shape == outputs.shape[:1]:
        raise ValueError(
            "outputs, y and runs must have a row for each window, got shapes "
            f"{outputs.shape}, {y.shape} and {runs.shape}."
        )
    if y.dtype.kind not in "iu" or not np.isin(y, range(outputs.shape[1])).all():
        raise ValueError(f"y must hold columns from 0 to {outputs.shape[1] - 1}.")
    run = np.cumsum([0, *((runs[1:] != runs[:-1]) | (y[1:] != y[:-1]))])
    accuracy = np.full(check_int("most", most), np.nan)
    sums = outputs
    for n in range(1, min(most, len(y)) + 1):
        whole = run[: len(sums)] == run[n - 1 :]
        truth = y[n - 1 :][whole]
        if set(truth) != set(y):
            break
        accuracy[n - 1] = balanced_accuracy(truth, sums[whole].argmax(axis=1))
        sums = sums[:-1] + outputs[n:]
    return accuracy


def balanced_accuracy(truth: Array, predicted: Array) -> float:
    """Average the recall over the classes in ``truth``, whatever else is predicted."""
    right = truth == predicted
    return float(np.mean([right[truth == code].mean() for code in np.unique(truth)]))
