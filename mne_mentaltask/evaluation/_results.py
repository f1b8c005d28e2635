"""Turn the folds' predictions into the table of a comparison."""

import math
from typing import Any

import numpy as np
import pandas as pd
from sklearn.metrics import cohen_kappa_score, confusion_matrix

from .._utils._typing import Array
from ._candidates import Outcome
from ._controls import CONTROLS
from ._scores import accuracy_by_windows, balanced_accuracy
from ._significance import ALPHA, Units, interval, is_blocked, p_values
from ._splits import Fold
from ._verdict import Design, Score, judge

_MOST_WINDOWS = 20
_COLUMNS = (
    *("features", "accuracy", "accuracy_std", "kappa", "chance", "split", "data"),
    *("note", "ci_low", "ci_high", "p_value", "day_to_day"),
)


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
        low, high = interval(predicted, y, self.trials)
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
        predictions = np.array([_predicted(outcomes) for outcomes in named.values()])
        found = p_values(predictions, self.trials, of_best=of_best)
        return [
            Score(name, balanced_accuracy(self.y, predicted), float(p))
            for name, predicted, p in zip(named, predictions, found, strict=True)
        ]

    def design(self, rows: dict[str, list[Outcome]]) -> Design:
        """Say what these trials allow one to conclude."""
        blocks, blocks_explain = Units.blocks(self.table, self.y), False
        if is_blocked(self.table, self.y):
            predictions = np.array([_predicted(outcomes) for outcomes in rows.values()])
            blocks_explain = p_values(predictions, blocks, of_best=True).min() > ALPHA
        return Design(
            chance=1 / (self.y.max() + 1),
            n_trials=len(self.trials.tasks),
            too_few=self.trials.least_p > ALPHA,
            n_blocks=len(blocks.tasks),
            blocks_explain=bool(blocks_explain),
        )


def tabulate(
    tested: Tested,
    notes: dict[str, str],
    rows: dict[str, list[Outcome]],
    controls: dict[str, list[Outcome]],
) -> pd.DataFrame:
    """Make a row for each of ``notes``, with scores for those of ``rows``."""
    scores = {label: tested.score(outcomes) for label, outcomes in rows.items()}
    ranked, design = tested.test(rows, of_best=True), tested.design(rows)
    for each in ranked:
        scores[each.name]["p_value"] = each.p_value
    checks = tested.test(controls, of_best=False)
    verdict, reason = judge(max(ranked, key=lambda each: each.accuracy), checks, design)
    table = pd.DataFrame(
        [
            {"features": label, "chance": design.chance, "note": note}
            | scores.get(label, {})
            for label, note in notes.items()
        ],
        columns=_COLUMNS,
    )
    table.attrs = {
        "verdict": verdict,
        "reason": reason,
        "controls": dict.fromkeys(CONTROLS, math.nan)
        | {c.name: c.accuracy for c in checks},
        "n_windows": np.bincount(tested.y).tolist(),
        "n_trials": np.bincount(tested.trials.tasks).tolist(),
        "n_folds": int(tested.fold.max() + 1),
        "decision_time": (
            tested.duration + tested.step * np.arange(_MOST_WINDOWS)
        ).tolist(),
    } | {
        key: {label: score[key] for label, score in scores.items()}
        for key in ("confusion", "fold_accuracy", "accuracy_by_windows")
    }
    return table


def day_to_day(outcomes: list[Outcome], folds: list[Fold], y: Array) -> float:
    """Give the accuracy over folds that each leave out a day."""
    if any(outcome.problem for outcome in outcomes):
        return math.nan
    return balanced_accuracy(
        y[np.concatenate([test for _, test in folds])], _predicted(outcomes)
    )


def _predicted(outcomes: list[Outcome]) -> Array:
    return np.concatenate([outcome.predicted for outcome in outcomes])
