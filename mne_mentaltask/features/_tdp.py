"""Time-domain parameters: the log power of a signal's successive differences."""

import numpy as np
from numpy.typing import ArrayLike

from .._signal import as_series, log_power, run_recursion
from .._utils._checks import check_int, check_number
from .._utils._jit import kernel
from .._utils._typing import Array, Picks
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch


def tdp(
    X: ArrayLike,
    n_derivatives: int = 5,
    *,
    update: float = 0.0045,
    reduce: str | None = "last",
) -> Array:
    """Compute the log of the smoothed square of the 0th to kth difference.

    Parameters
    ----------
    X : array, shape (..., n_times)
        The series.
    n_derivatives : int
        The highest difference, k.
    update : float
        The weight u in ``y[n] = u * p[n] + (1 - u) * y[n - 1]``. The result is
        divided by the same filter's response to ones, so 0 gives the plain mean.
    reduce : "last" | "mean" | None
        Keep the last value, the mean over time, or the whole time course.

    Returns
    -------
    parameters : array, shape (..., n_derivatives + 1[, n_times])
        Natural logarithms. The kth time course begins at sample k, and repeats its
        first value before that.
    """
    n_features = check_int("n_derivatives", n_derivatives, 0) + 1
    update = check_number("update", update, 0, 1, bounds="[]")
    series, shape = as_series(X, n_features, f"TDP with {n_derivatives} derivatives")

    def recursion(rows: slice, block: Array, out: Array) -> None:
        _smoothed_power(block, 1 - update, out)
        log_power(out)

    result = run_recursion(series, n_features, reduce, recursion)
    return result.reshape(*shape, *result.shape[1:])


class TDP(EpochsTransformer):
    """Time-domain parameters of each channel, by :func:`.tdp`.

    Parameters
    ----------
    n_derivatives : int
        The highest difference. A channel gives ``n_derivatives + 1`` features.
    update : float
        The weight of the newest sample in the running mean. 0 weighs all alike.
    reduce : "last" | "mean" | None
        Keep the last value, the mean over time, or the time course for
        :class:`mne.decoding.SlidingEstimator`.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.
    demean : bool
        Whether each window first loses its mean. If not, an offset changes the
        features, and one that dwarfs the signal gives a warning.
    n_jobs : int | None
        Threads that share the epochs. -1 uses all cores.

    References
    ----------
    Vidaurre, Krämer, Blankertz and Schlögl, "Time domain parameters as a feature for
    EEG-based brain-computer interfaces", Neural Networks 22(9), 2009.

    Chowdhury and Aditya, "A comparative analysis on feature extraction and
    classification of EEG signal for brain-computer interface applications", 2018.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> trials = mt.simulation.simulate_keirn(n_trials=1, return_epochs=True)
    >>> mt.features.TDP(update=0).fit_transform(trials).shape
    (5, 36)
    """

    def __init__(
        self,
        n_derivatives: int = 5,
        *,
        update: float = 0.0045,
        reduce: str | None = "last",
        picks: Picks = None,
        demean: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.n_derivatives = n_derivatives
        self.update = update
        self.reduce = reduce
        self.picks = picks
        self.demean = demean
        self.n_jobs = n_jobs

    def _compute(self, batch: Batch) -> Array:
        return by_channel(
            tdp(
                self._centred(batch),
                self.n_derivatives,
                update=self.update,
                reduce=self.reduce,
            )
        )

    def _names(self, channels: list[str]) -> list[str]:
        suffixes = [f"tdp{k}" for k in range(self.n_derivatives + 1)]
        return channel_names(channels, suffixes)


@kernel
def _smoothed_power(block: Array, decay: float, out: Array) -> None:
    n_times, n_lanes = block.shape
    n_features, n_kept, _ = out.shape
    difference = np.empty(n_lanes)
    previous = np.zeros((n_features, n_lanes))
    power = np.zeros((n_features, n_lanes))
    weight = np.zeros(n_features)
    for t in range(n_times):
        for s in range(n_lanes):
            difference[s] = block[t, s]
        kept = t - (n_times - n_kept)
        for k in range(min(t + 1, n_features)):
            weight[k] = decay * weight[k] + 1
            for s in range(n_lanes):
                value = difference[s]
                power[k, s] = decay * power[k, s] + value * value
                difference[s] = value - previous[k, s]
                previous[k, s] = value
            if kept >= 0:
                for column in range(0 if t == k else kept, kept + 1):
                    for s in range(n_lanes):
                        out[k, column, s] = power[k, s] / weight[k]
