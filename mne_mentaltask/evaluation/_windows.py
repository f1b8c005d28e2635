"""The windows of a comparison: as the rows get them, and as they were recorded."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, replace
from typing import Self

import mne
import numpy as np
import pandas as pd
from scipy import stats

from .._utils._checks import listing
from .._utils._typing import Array, Picks
from ..trials import trial_table
from ._screening import projected, screen_epochs
from ._significance import Units

_AVERAGE_REFERENCE = 1e-3  # the mean of the channels, against their size


@dataclass(frozen=True, eq=False)
class Windows:
    """The usable channels and windows, with their tasks and trials.

    ``recorded`` holds the samples of ``epochs`` before filtering, and ``y`` each
    window's place in ``tasks``. ``given`` and ``unfiltered`` are the user's Epochs,
    with all their channels, of which the windows ``kept`` are scored.
    """

    epochs: mne.BaseEpochs
    recorded: Array
    trials: pd.DataFrame
    tasks: Array
    y: Array
    given: mne.BaseEpochs
    unfiltered: mne.BaseEpochs
    kept: Array

    @classmethod
    def of(
        cls, epochs: mne.BaseEpochs, picks: Picks, unfiltered: mne.BaseEpochs | None
    ) -> Self:
        """Screen the user's Epochs, and read their tasks and trials."""
        given = projected(epochs)
        unfiltered = None if unfiltered is None else projected(unfiltered)
        screened = screen_epochs(given, picks, unfiltered)
        trials = trial_table(screened.epochs)
        tasks, y = np.unique(trials["task"].to_numpy(), return_inverse=True)
        sources = given, given if unfiltered is None else unfiltered, screened.kept
        return cls(screened.epochs, screened.unfiltered, trials, tasks, y, *sources)

    @property
    def data(self) -> Array:
        """The samples that the rows get, for reading only."""
        return self.epochs.get_data(copy=False)

    @property
    def names(self) -> list[str]:
        """The channels that the rows get."""
        return self.epochs.ch_names

    @property
    def sfreq(self) -> float:
        """The sampling rate."""
        return self.epochs.info["sfreq"]

    @property
    def has_average_reference(self) -> bool:
        """Whether the channels sum to zero, so that each holds a share of all."""
        common, own = self.data.mean(axis=1).std(axis=1), self.data.std(axis=2)
        return common.mean() <= _AVERAGE_REFERENCE * own.mean()

    def read(self, names: list[str]) -> tuple[Array, Array]:
        """Give any of the user's channels, picked or not: filtered, and as recorded."""
        filtered, recorded = (
            each.get_data([each.ch_names.index(name) for name in names])[self.kept]
            for each in (self.given, self.unfiltered)
        )
        return filtered, recorded

    def changed(self, data: Array, recorded: Array) -> Self:
        """Give the same windows with other samples."""
        epochs = self.epochs.copy()
        epochs.get_data(copy=False)[:] = data
        return replace(self, epochs=epochs, recorded=recorded)

    def mixed(self, mix: Callable[[Array], Array]) -> Self:
        """Mix the channels, both filtered and as recorded."""
        return self.changed(mix(self.data), mix(self.recorded))

    def without(self, names: Collection[str]) -> Self:
        """Leave channels out, and their share in an average reference."""
        rows = [row for row, name in enumerate(self.names) if name not in names]
        if not rows:
            raise ValueError(f"No channel is left without {listing(names)}.")
        if len(rows) == len(self.names):
            return self
        rest = replace(
            self, epochs=self.epochs.copy().pick(rows), recorded=self.recorded[:, rows]
        )
        if not self.has_average_reference:
            return rest
        return rest.mixed(lambda x: x - x.mean(axis=1, keepdims=True))

    def task_means(self, values: Array, rows: Array | slice = slice(None)) -> Array:
        """Average values with a row for each window, task by task."""
        values, y = values[rows], self.y[rows]
        return np.array([values[y == task].mean(axis=0) for task in np.unique(y)])

    def share_of_tasks(self, values: Array) -> Array:
        """Give the share of each value's variance that lies between the tasks."""
        return _between(values, self.y)

    def p_of_tasks(self, values: Array) -> Array:
        """Test whether each value differs between tasks, with an F test over trials."""
        trials = Units.trials(self.trials, self.y)
        flat = pd.DataFrame((values - values[0]).reshape(len(values), -1))
        means = flat.groupby(trials.of_window).mean()
        means -= means.groupby(trials.strata).transform("mean")
        between = len(self.tasks) - 1
        within = max(len(means) - len(set(trials.strata)) - between, 1)
        share = _between(means.to_numpy(), trials.tasks).reshape(values.shape[1:])
        return stats.beta.sf(share, between / 2, within / 2)


def _between(values: Array, y: Array) -> Array:
    centred = values - values[0]  # exactly zero if constant
    centred -= centred.mean(axis=0)
    between = sum(np.mean(y == k) * centred[y == k].mean(axis=0) ** 2 for k in set(y))
    total = np.mean(centred**2, axis=0)
    return np.minimum(between / np.where(total > 0, total, np.inf), 1)
