"""P-values and intervals that count trials, and never windows."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from scipy import stats
from scipy.special import gammaln

from .._utils._runs import equal_runs
from .._utils._typing import Array
from ..trials import codes

ALPHA = 0.05
_N_SHUFFLES, _BATCH_VALUES = 1999, 2**21
# In cross-validation, trial i helps to predict j and j helps to predict i. So for a
# linear model, each pair's chance agreement counts twice, which doubles the variance.
_VARIANCE_FACTOR = 2.0
_UNEQUAL = 1.2  # the longest trial, against the shortest
_LEAST_VARIANCE = 1e-4  # so that a row that is always right has a t


@dataclass(frozen=True)
class Units:
    """What can be shuffled: each window's unit, and each unit's task and stratum."""

    of_window: Array
    tasks: Array
    strata: Array

    @classmethod
    def trials(cls, table: pd.DataFrame, y: Array) -> "Units":
        """Take trials, within the runs, days or people that hold several tasks."""
        return cls._of(codes(table.assign(y=y), ["trial", "y"]), table, y)

    @classmethod
    def blocks(cls, table: pd.DataFrame, y: Array) -> "Units":
        """Take the stretches of time that hold one task."""
        order = np.argsort(table["start"].to_numpy(), kind="stable")
        lengths = np.diff(equal_runs(y[order]))[:, 0]
        blocks = np.empty(len(y), int)
        blocks[order] = np.repeat(np.arange(len(lengths)), lengths)
        return cls._of(blocks, table[[]], y)

    @classmethod
    def _of(cls, units: Array, table: pd.DataFrame, y: Array) -> "Units":
        first = np.unique(units, return_index=True)[1]
        levels = ["subject", "session", "run"]
        for depth in range(len(levels), -1, -1):
            strata = codes(table, levels[:depth])[first]
            if pd.Series(y[first]).groupby(strata).nunique().min() > 1:
                break
        return cls(units, y[first], strata)

    @cached_property
    def least_p(self) -> float:
        """The smallest p that a test which refits could give."""
        if np.bincount(self.tasks).min() < 2:
            return 1.0
        counts = pd.crosstab(self.strata, self.tasks).to_numpy()
        orders = gammaln(counts.sum(axis=1) + 1).sum() - gammaln(counts + 1).sum()
        # Tasks of equal size can swap names, which changes no score.
        _, alike = np.unique(counts, axis=1, return_counts=True)
        return float(np.exp(gammaln(alike + 1).sum() - orders))

    def shuffles(self, n: int, random_state: int | None = 0) -> Iterator[Array]:
        """Yield batches of shape (n_shuffles, n_units) of the tasks in random order."""
        rng, n_units = np.random.default_rng(random_state), len(self.tasks)
        order = np.argsort(self.strata, kind="stable")
        size = max(_BATCH_VALUES // n_units, 1)
        for done in range(0, n, size):
            keys = rng.random((min(size, n - done), n_units)) + self.strata[order]
            batch = np.empty(keys.shape, int)
            batch[:, order] = self.tasks[order][keys.argsort(axis=1)]
            yield batch


def p_values(
    predictions: Array, units: Units, *, of_best: bool, also_train: bool
) -> Array:
    """Give how often shuffled labels would score as well as each row of predictions.

    With ``of_best``, each row is set against the best of all rows in each shuffle.
    ``also_train`` says whether the tested windows also trained, in other folds.
    """
    n_tasks, n_units = units.tasks.max() + 1, len(units.tasks)
    counts = np.zeros((n_tasks, n_units, len(predictions)))
    np.add.at(
        counts, (predictions, units.of_window, np.arange(len(predictions))[:, None]), 1
    )
    sizes = np.bincount(units.of_window)

    def members(labels: Array) -> Iterator[tuple[Array, Array]]:
        for task, own in enumerate(counts):
            yield (labels == task).astype(float), own

    def accuracy(labels: Array) -> Array:
        return np.mean([c @ n / (c @ sizes)[:, None] for c, n in members(labels)], 0)

    def welch(labels: Array) -> Array:
        lead, variance = -1.0, _LEAST_VARIANCE
        for chosen, own in members(labels):
            shares, n = own / sizes[:, None], chosen[0].sum()
            mean = chosen @ shares / n
            lead += mean
            variance += (chosen @ shares**2 / n - mean**2) / max(n - 1, 1)
        return lead / np.sqrt(variance)

    def test(statistic: Callable[[Array], Array]) -> Array:
        null = np.concatenate([statistic(b) for b in units.shuffles(_N_SHUFFLES)])
        if also_train:
            null += (np.sqrt(_VARIANCE_FACTOR) - 1) * (null - null.mean(axis=0))
        null = null.max(axis=1, keepdims=True) if of_best else null
        as_good = np.sum(null >= statistic(units.tasks[np.newaxis]) - 1e-9, axis=0)
        return (1 + as_good) / (1 + _N_SHUFFLES)

    p = test(accuracy)
    if sizes.max() > _UNEQUAL * sizes.min():
        # Short trials score more erratically, so they cannot stand in for long ones.
        p = np.maximum(p, test(welch))
    return np.clip(p, units.least_p, 1)


def interval(
    predicted: Array, y: Array, units: Units, *, also_train: bool
) -> tuple[float, float]:
    """Give Wilson's 95 % interval of balanced accuracy, for the worth of the trials."""
    sizes, right = (np.bincount(units.of_window, w) for w in (None, predicted == y))
    n_units = np.bincount(units.tasks)
    if n_units.min() < 2:
        return 0.0, 1.0
    totals = np.bincount(units.tasks, sizes)
    recalls = np.bincount(units.tasks, right) / totals
    errors = np.bincount(units.tasks, (right - recalls[units.tasks] * sizes) ** 2)
    variance = np.mean(errors / totals**2 * n_units / (n_units - 1)) / len(n_units)
    accuracy = float(recalls.mean())
    # At worst, all windows of a trial are right or wrong together.
    worth: float = len(n_units) ** 2 / np.sum(1 / n_units)
    if variance > 1e-12:
        worth = max(worth, min(accuracy * (1 - accuracy) / variance, len(y)))
    worth /= _VARIANCE_FACTOR if also_train else 1
    k = stats.t.ppf(1 - ALPHA / 2, n_units.sum() - len(n_units)) ** 2 / worth
    centre, reach = accuracy + k / 2, np.sqrt(k * accuracy * (1 - accuracy) + k**2 / 4)
    low, high = (centre - reach) / (1 + k), (centre + reach) / (1 + k)
    return float(np.clip(low, 0, accuracy)), float(np.clip(high, accuracy, 1))


def is_blocked(table: pd.DataFrame, y: Array) -> bool:
    """Tell whether tasks change less often than they would in a random order."""
    if not table.attrs["ordered"]:
        return False
    units = codes(table.assign(y=y), ["trial", "y"])
    order = np.argsort(table["start"].to_numpy(), kind="stable")
    tasks = pd.Series(y[order]).groupby(units[order], sort=False).first().to_numpy()
    n_changes = np.count_nonzero(np.diff(tasks))
    in_turn = Units(np.arange(len(tasks)), tasks, np.zeros(len(tasks)))
    by_chance = [
        np.count_nonzero(np.diff(batch), axis=1) for batch in in_turn.shuffles(999)
    ]
    return n_changes == y.max() or bool(
        np.mean(np.concatenate(by_chance) <= n_changes) < ALPHA
    )
