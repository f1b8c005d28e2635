"""Compare feature sets on the same folds."""

import logging
from typing import Any

import mne
import numpy as np
import pandas as pd
from mne.utils import logger
from sklearn.metrics import cohen_kappa_score, confusion_matrix

from .._checks import listing
from .._metadata import trial_table
from .._origin import data_origin
from .._typing import Array, Picks, Verbose
from ._candidates import Estimators, label_estimators, prepare, run_fold
from ._feature_sets import default_features
from ._jobs import run_jobs
from ._scores import accuracy_by_windows, balanced_accuracy
from ._screening import screen_epochs
from ._splits import Fold, lone_trial_tasks, split, window_span

_MOST_WINDOWS = 20
_COLUMNS = (
    "features",
    "accuracy",
    "accuracy_std",
    "kappa",
    "chance",
    "split",
    "data",
    "note",
)


@mne.verbose
def compare_features(
    epochs: mne.BaseEpochs,
    features: Estimators | None = None,
    *,
    pipelines: Estimators = (),
    picks: Picks = None,
    n_folds: int = 5,
    n_jobs: int | None = None,
    progress: bool | None = None,
    verbose: Verbose = None,
) -> pd.DataFrame:
    """Find which features tell the tasks apart, and how well.

    Every row is scored on the folds of :func:`make_folds`, and whatever learns is
    fitted on the training part alone. Flat windows are dropped and counted.

    Parameters
    ----------
    epochs : mne.Epochs
        Windows from :func:`~mne_mentaltask.make_windows`. In other Epochs, the event
        names the task and each epoch is a trial.
    features : list | dict | None
        Transformers, each to be followed by a scaler and shrinkage LDA. A dict labels
        them. None takes :func:`default_features`.
    pipelines : dict | list
        Complete classifiers, as further rows. One that starts with an estimator of
        this package gets Epochs. Any other gets an array of shape (n_epochs,
        n_channels, n_times), with the channels in alphabetical order.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels, less those
        whose names mark them as ECG, EOG or EMG.
    n_folds : int
        The number of folds, lowered if a task has fewer trials.
    n_jobs : int | None
        Folds to run at once, through joblib. -1 uses all cores.
    progress : bool | None
        Whether to show a progress bar. None follows the logging level.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    table : pandas.DataFrame
        A row for each feature set, in the order given.

        ``features``
            The class name, or the user's label.
        ``accuracy``, ``accuracy_std``
            Balanced accuracy from 0 to 1, and its standard deviation over folds.
        ``kappa``, ``chance``
            Cohen's kappa, and the accuracy of guessing.
        ``split``
            ``"trials"``, or ``"blocks"`` if a task has only one trial.
        ``data``
            ``"simulated"`` or ``"real data"``.
        ``note``
            What to know before trusting the row. Features that cannot run on these
            data have NaN scores, and the reason here.

        ``table.attrs`` holds ``tasks``, ``n_windows`` (of each task), ``channels``,
        ``n_folds``, ``n_flat``, ``notes`` and ``decision_time`` (the seconds spanned
        by 1 to 20 consecutive windows). By label, it also holds ``confusion`` (counts,
        with true tasks as rows), ``fold_accuracy`` and ``accuracy_by_windows``.
    """
    if not isinstance(epochs, mne.BaseEpochs):
        raise TypeError(
            f"epochs must be Epochs, got {type(epochs).__name__}. Use make_windows."
        )
    if progress is None:
        progress = logger.isEnabledFor(logging.INFO)
    with mne.use_log_level("warning"):
        screened = screen_epochs(epochs, picks)
    epochs, notes = screened.epochs, list(screened.notes)
    table = trial_table(epochs)
    tasks, y = np.unique(table["task"].to_numpy(), return_inverse=True)
    if len(tasks) < 2:
        raise ValueError(
            " ".join([*notes, f"There is only one task, {listing(tasks)}."])
            + " A comparison needs windows of two or more."
        )
    starts, span = epochs.events[:, 0], window_span(epochs, table)
    folds = split(table, starts, span, n_folds)
    caveat = ""
    if lone := lone_trial_tasks(table):
        caveat = (
            f"With one trial of {listing(lone)}, the folds are contiguous blocks: "
            "drift over time can pass for a task effect."
        )
        notes.append(caveat)

    if features is None:
        features = default_features(len(epochs.ch_names))
    estimators = label_estimators(features, pipelines)
    candidates, left_out = {}, {}
    for label, estimator in estimators.items():
        try:
            candidates[label] = prepare(estimator, epochs, y, folds[0][0])
        except ValueError as error:
            left_out[label] = f"Left out: {error}"
            notes.append(f"{label} is left out: {error}")
    if not candidates:
        raise ValueError(" ".join(["No feature set can run on these data.", *notes]))
    for note in notes:
        logger.info(note)
    results = run_jobs(
        run_fold,
        [(each, y, *fold) for each in candidates.values() for fold in folds],
        n_jobs=n_jobs,
        progress="Comparing" if progress else None,
    )

    order, runs, step = _runs(table, y, starts, folds, span)
    scores = {
        label: _score(
            results[i * len(folds) : (i + 1) * len(folds)], y, folds, order, runs
        )
        for i, label in enumerate(candidates)
    }
    shared = {
        "chance": 1 / len(tasks),
        "split": "blocks" if lone else "trials",
        "data": data_origin(epochs),
    }
    rows = [
        {"features": label, "note": left_out.get(label, caveat)}
        | shared
        | scores.get(label, {})
        for label in estimators
    ]
    result = pd.DataFrame(rows, columns=_COLUMNS)
    duration = len(epochs.times) / epochs.info["sfreq"]
    # Plain lists and dicts: pandas compares attrs when it joins tables.
    result.attrs = {
        "tasks": [str(task) for task in tasks],
        "n_windows": np.bincount(y).tolist(),
        "channels": list(epochs.ch_names),
        "n_folds": len(folds),
        "n_flat": screened.n_flat,
        "notes": notes,
        "decision_time": (
            duration * (1 + np.arange(_MOST_WINDOWS) * step / span)
        ).tolist(),
    } | {
        key: {label: score[key] for label, score in scores.items()}
        for key in ("confusion", "fold_accuracy", "accuracy_by_windows")
    }
    return result


def _runs(
    table: pd.DataFrame, y: Array, starts: Array, folds: list[Fold], span: int
) -> tuple[Array, Array, float]:
    """Order the windows, and label unbroken runs within a trial and a fold."""
    keys = np.array([pd.factorize(table["trial"])[0], y, y])
    for index, (_, test) in enumerate(folds):
        keys[2, test] = index
    order = np.lexsort([starts, *keys])
    gaps, together = np.diff(starts[order]), ~np.diff(keys[:, order]).any(axis=0)
    step = float(np.median(gaps[together])) if together.any() else span
    return order, np.cumsum([0, *~(together & (gaps < 1.5 * step))]), step


def _score(
    results: list[tuple[Array, Array]],
    y: Array,
    folds: list[Fold],
    order: Array,
    runs: Array,
) -> dict[str, Any]:
    predicted, outputs = np.empty_like(y), np.empty((len(y), y.max() + 1))
    for (_, test), result in zip(folds, results, strict=True):
        predicted[test], outputs[test] = result
    by_fold = [balanced_accuracy(y[test], predicted[test]) for _, test in folds]
    curve = accuracy_by_windows(outputs[order], y[order], runs, _MOST_WINDOWS)
    return {
        "accuracy": balanced_accuracy(y, predicted),
        "accuracy_std": float(np.std(by_fold, ddof=1)),
        "kappa": cohen_kappa_score(y, predicted),
        "confusion": confusion_matrix(y, predicted).tolist(),
        "fold_accuracy": by_fold,
        "accuracy_by_windows": curve[np.isfinite(curve)].tolist(),
    }
