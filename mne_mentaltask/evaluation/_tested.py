"""Turn the folds' predictions into scores, intervals and p-values."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import cohen_kappa_score, confusion_matrix

from .._utils._typing import Array
from ._candidates import Outcome
from ._scores import accuracy_by_windows, balanced_accuracy
from ._significance import Units, interval, p_values
from ._splits import Fold

_MOST_WINDOWS = 20


@dataclass(frozen=True)
class Score:
    """A row's or a control's accuracy, and its p-value."""

    name: str
    accuracy: float
    p_value: float


class Tested:
    """The windows that the folds test, fold after fold."""

    def __init__(self, table: pd.DataFrame, y: Array, folds: list[Fold]) -> None:
        rows = np.concatenate([test for _, test in folds])
        self.table, self.y = table.iloc[rows].reset_index(drop=True), y[rows]
        if len(set(self.y)) <= y.max():
            raise ValueError(
                "The test windows lack a task. Give the same tasks to all."
            )
        self.fold = np.repeat(np.arange(len(folds)), [len(test) for _, test in folds])
        self.chance = 1 / (y.max() + 1)
        self.also_train = any(np.isin(train, rows).any() for train, _ in folds)
        self.trials = Units.trials(self.table, self.y)
        self.duration = round(float(table["end"].iloc[0] - table["start"].iloc[0]), 6)
        # The unbroken runs of windows within a trial and a fold.
        starts = self.table["start"].to_numpy()
        keys = np.array([self.trials.of_window, self.fold])
        self.order = np.lexsort([starts, *keys])
        gaps = np.diff(starts[self.order])
        together = ~np.diff(keys[:, self.order]).any(axis=0)
        self.step = self.duration
        if together.any():
            self.step = round(float(np.median(gaps[together])), 6)
        self.runs = np.cumsum([0, *~(together & (gaps < 1.5 * self.step))])

    @property
    def decision_time(self) -> list[float]:
        """The seconds spanned by more and more consecutive windows."""
        return (self.duration + self.step * np.arange(_MOST_WINDOWS)).tolist()

    def score(self, outcomes: list[Outcome]) -> dict[str, Any]:
        """Give all that is said of one row, but for its p-value."""
        y, predicted = self.y, _predicted(outcomes)
        outputs = np.concatenate([outcome.outputs for outcome in outcomes])
        by_fold = [
            balanced_accuracy(y[self.fold == fold], outcome.predicted)
            for fold, outcome in enumerate(outcomes)
        ]
        curve = accuracy_by_windows(
            outputs[self.order], y[self.order], self.runs, _MOST_WINDOWS
        )
        low, high = interval(predicted, y, self.trials, also_train=self.also_train)
        return {
            "accuracy": balanced_accuracy(y, predicted),
            "accuracy_std": float(np.std(by_fold, ddof=1))
            if len(by_fold) > 1
            else math.nan,
            "kappa": cohen_kappa_score(y, predicted),
            "ci_low": low,
            "ci_high": high,
            "confusion": confusion_matrix(y, predicted).tolist(),
            "fold_accuracy": by_fold,
            "accuracy_by_windows": curve[np.isfinite(curve)].tolist(),
        }

    def test(self, named: dict[str, list[Outcome]], *, of_best: bool) -> list[Score]:
        """Give the accuracy and the p-value of each."""
        if not named:
            return []
        found = self._p_values(named, self.trials, of_best=of_best)
        return [
            Score(name, balanced_accuracy(self.y, _predicted(outcomes)), float(p))
            for (name, outcomes), p in zip(named.items(), found, strict=True)
        ]

    def by_blocks(self, rows: dict[str, list[Outcome]]) -> float:
        """Give the best row's p-value if blocks of time count, and not trials."""
        blocks = Units.blocks(self.table, self.y)
        return float(self._p_values(rows, blocks, of_best=True).min())

    def _p_values(
        self, named: dict[str, list[Outcome]], units: Units, *, of_best: bool
    ) -> Array:
        predictions = np.array([_predicted(outcomes) for outcomes in named.values()])
        return p_values(predictions, units, of_best=of_best, also_train=self.also_train)


def day_to_day(outcomes: list[Outcome], folds: list[Fold], y: Array) -> float:
    """Give the accuracy over folds that each leave out a day."""
    if any(outcome.problem for outcome in outcomes):
        return math.nan
    return balanced_accuracy(
        y[np.concatenate([test for _, test in folds])], _predicted(outcomes)
    )


def _predicted(outcomes: list[Outcome]) -> Array:
    return np.concatenate([outcome.predicted for outcome in outcomes])
