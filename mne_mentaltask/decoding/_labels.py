"""What is known of training windows: their tasks, trials and days."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.utils.multiclass import check_classification_targets

from .._utils._checks import listing
from .._utils._typing import Array
from ..features import as_epochs_list
from ..trials import codes, completed_metadata, trial_table

MOST_VALUES = 10**7  # to train one voter on
_LEAST_PIECES = 2000  # to train on, however many channels


def encode(y: ArrayLike, is_live: Array) -> tuple[Array, Array]:
    """Give the classes, and the position of each window's among them."""
    labels, n_windows = np.asarray(y), len(is_live)
    if labels.shape != (n_windows,):
        raise ValueError(f"y must hold {n_windows} tasks, got shape {labels.shape}.")
    check_classification_targets(labels)
    classes, numbers = np.unique(labels, return_inverse=True)
    if len(classes) < 2:
        raise ValueError(f"A decoder needs two tasks or more, got {listing(classes)}.")
    if len(flat := np.setdiff1d(classes, labels[is_live])):
        raise ValueError(f"All windows of {listing(flat)} are flat. Check the signal.")
    return classes, numbers


def task_names(X: Any, classes: Array, y: Array) -> list[str]:
    """Name the classes. Numbers that stand for the Epochs' tasks get their names."""
    if (items := as_epochs_list(X)) and np.array(classes.tolist()).dtype.kind != "U":
        tasks = [str(t) for each in items for t in completed_metadata(each)["task"]]
        pairs = sorted(set(zip(y.tolist(), tasks, strict=True)))
        if len(pairs) == len(classes) == len(set(tasks)):
            return [task for _, task in pairs]
    return list(map(str, classes))


def find_groups(X: Any, y: Array) -> Array:
    """Give each window's trial. Unless told, a stretch of one task is a trial."""
    if "trial" in (rows := _metadata(X)):
        return codes(rows, ["subject", "session", "run", "trial"])
    return np.cumsum(np.diff(y, prepend=y[0]) != 0)


def find_domains(X: Any, n_windows: int) -> Array:
    """Give each window a number for its person and day."""
    rows = _metadata(X)
    return codes(rows, ["subject", "session"]) if len(rows) else np.zeros(n_windows)


def thin(y: Array, is_live: Array, n_pieces: int, n_channels: int) -> Array:
    """Choose the windows to train on, evenly from each task, and none that is flat."""
    n_features = n_channels * (n_channels + 1) // 2
    most = max(MOST_VALUES // n_features, _LEAST_PIECES) // n_pieces
    if is_live.sum() <= most:
        return np.flatnonzero(is_live)
    each, kept = max(most // (y.max() + 1), 2), []
    for task in range(y.max() + 1):
        rows = np.flatnonzero(is_live & (y == task))
        kept.append(
            rows[np.linspace(0, len(rows) - 1, min(each, len(rows)), dtype=int)]
        )
    return np.sort(np.concatenate(kept))


def _metadata(X: Any) -> pd.DataFrame:
    """Give what is known of the windows, which for an array is nothing."""
    items = as_epochs_list(X) or []
    if len(items) == 1:
        return trial_table(items[0])
    frames = [epochs.metadata for epochs in items]
    known = frames and all(frame is not None for frame in frames)
    return pd.concat(frames) if known else pd.DataFrame()
