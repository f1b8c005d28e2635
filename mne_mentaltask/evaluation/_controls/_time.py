"""The control for drift: when each window was recorded."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from ..._utils._typing import Array
from .._significance import is_blocked
from ._base import Control

MIX_THE_TASKS = (
    "Record the tasks in one sitting, in many short trials and in random order, as "
    "'mne-mentaltask record' does."
)


class Time(Control):
    """It exposes tasks that came in blocks. Nothing can remove that."""

    name = "time"
    knows = "when each window was recorded"

    @property
    def blind(self) -> str | None:
        if self.windows.trials.attrs["ordered"]:
            return None
        return (
            "The order in which these trials were recorded is not known, so there is "
            "no time control, and drift cannot be ruled out."
        )

    def measure(self) -> None:
        return None

    def features(self) -> Array:
        return self.windows.trials["start"].to_numpy()

    def classifier(self) -> "_NearestInTime":
        return _NearestInTime()

    @property
    def precedence(self) -> float:
        """Between blocks, drift moves every other control too."""
        return 1.0 if self._is_blocked else 0.0

    def advice(self) -> str:
        if self._is_blocked:
            return MIX_THE_TASKS
        return "Record more and shorter trials, so that drift falls on all tasks alike."

    @property
    def _is_blocked(self) -> bool:
        return is_blocked(self.windows.trials, self.windows.y)


class _NearestInTime(ClassifierMixin, BaseEstimator):
    """Guess the task of the training window that was recorded nearest in time."""

    def fit(self, X: Array, y: Array) -> Self:
        order = np.argsort(X, kind="stable")
        self.borders_, self.tasks_ = (X[order][1:] + X[order][:-1]) / 2, y[order]
        return self

    def predict(self, X: Array) -> Array:
        return self.tasks_[np.searchsorted(self.borders_, X)]
