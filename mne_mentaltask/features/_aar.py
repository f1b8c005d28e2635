"""Adaptive autoregressive coefficients, by a Kalman filter."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._signal import LANES, as_series, run_recursion
from .._utils._checks import check_int, check_memory, check_number
from .._utils._jit import kernel
from .._utils._typing import Array, Picks
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch

# Over a flat stretch the error variance decays to zero, and the gain to 0 / 0.
_LEAST_VARIANCE = 1e-100


def aar(
    X: ArrayLike,
    order: int = 6,
    *,
    update: float = 0.004,
    reduce: str | None = "last",
    scale: ArrayLike | None = None,
) -> Array:
    """Track the coefficients of ``x[n] = sum(a[k] * x[n - k]) + e[n]`` over time.

    This is the Kalman filter of BioSig's ``aar`` in mode [5, 1].

    Parameters
    ----------
    X : array, shape (..., n_times)
        The series.
    order : int
        The number of coefficients.
    update : float
        The update coefficient UC. Larger values follow changes sooner.
    reduce : "last" | "mean" | None
        Keep the last value, the mean over time, or the whole time course.
    scale : float | array | None
        What each series is divided by, since the filter's start suits a signal of
        unit size. It is broadcast against ``X.shape[:-1]``. None takes each series'
        own root mean square, so early values then depend on later samples.

    Returns
    -------
    coefficients : array, shape (..., order[, n_times])
        ``a[1]`` to ``a[order]``, which start at zero.
    """
    order = check_int("order", order)
    update = check_number("update", update, 0, 1, bounds="[)")
    series, shape = as_series(X, order + 2, f"An AAR model of order {order}")
    check_memory(
        order**2 * min(LANES, len(series)), "The covariances", "Use a lower order."
    )
    if scale is None:
        scale = _root_mean_square(series[np.newaxis]).reshape(shape)
    scales = np.broadcast_to(np.asarray(scale, float), shape).ravel()
    if not np.all((scales > 0) & np.isfinite(scales)):
        raise ValueError(f"scale must be positive and finite, got {scale}.")

    def recursion(rows: slice, block: Array, out: Array) -> None:
        block /= scales[rows]
        _kalman(block, update, out)

    result = run_recursion(series, order, reduce, recursion)
    return result.reshape(*shape, *result.shape[1:])


class AAR(EpochsTransformer):
    """Adaptive autoregressive coefficients of each channel, by :func:`.aar`.

    Parameters
    ----------
    order : int
        Coefficients a channel.
    update : float
        The update coefficient UC. Larger values follow changes sooner.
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

    Attributes
    ----------
    scale_ : array, shape (n_channels,)
        Each channel's root mean square in the training data.

    References
    ----------
    Chowdhury and Aditya, "A comparative analysis on feature extraction and
    classification of EEG signal for brain-computer interface applications", 2018.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> trials = mt.simulation.simulate_keirn(n_trials=1, return_epochs=True)
    >>> mt.features.AAR().fit_transform(trials).shape
    (5, 36)
    """

    def __init__(
        self,
        order: int = 6,
        *,
        update: float = 0.004,
        reduce: str | None = "last",
        picks: Picks = None,
        demean: bool = False,
        n_jobs: int | None = None,
    ) -> None:
        self.order = order
        self.update = update
        self.reduce = reduce
        self.picks = picks
        self.demean = demean
        self.n_jobs = n_jobs

    @property
    def learns(self) -> bool:
        """True: ``fit`` learns each channel's size."""
        return True

    def _prepare(self, batch: Batch, y: Any) -> None:
        self.scale_ = _root_mean_square(np.asarray(self._centred(batch)))

    def _compute(self, batch: Batch) -> Array:
        coefficients = aar(
            self._centred(batch),
            self.order,
            update=self.update,
            reduce=self.reduce,
            scale=self.scale_,
        )
        return by_channel(coefficients)

    def _names(self, channels: list[str]) -> list[str]:
        return channel_names(channels, [f"aar{k + 1}" for k in range(self.order)])


def _root_mean_square(data: Array) -> Array:
    """Measure each channel over epochs and time; one that is all zeros gets 1."""
    n_epochs, _, n_times = data.shape
    rms = np.sqrt(np.einsum("ect,ect->c", data, data) / (n_epochs * n_times))
    return np.where(rms > 0, rms, 1.0)


@kernel
def _kalman(block: Array, update: float, out: Array) -> None:
    n_times, n_lanes = block.shape
    order, n_kept, _ = out.shape
    a = np.zeros((order, n_lanes))
    P = np.zeros((order, order, n_lanes))  # symmetric: the lower triangle is kept
    Ph = np.empty((order, n_lanes))
    error = np.empty(n_lanes)
    inverse = np.empty(n_lanes)
    variance = np.empty(n_lanes)
    for s in range(n_lanes):
        variance[s] = 1 - update + update * block[0, s] ** 2
        for i in range(order):
            P[i, i, s] = 1.0
            out[i, 0, s] = 0.0
    for t in range(1, n_times):
        n_past = min(order, t)  # h[j] is block[t - 1 - j], zero before the start
        for s in range(n_lanes):
            error[s] = block[t, s]
            inverse[s] = 0.0
        for i in range(order):
            for s in range(n_lanes):
                Ph[i, s] = 0.0
            for j in range(n_past):
                row, column, past = max(i, j), min(i, j), t - 1 - j
                for s in range(n_lanes):
                    Ph[i, s] += P[row, column, s] * block[past, s]
        for i in range(n_past):
            past = t - 1 - i
            for s in range(n_lanes):
                error[s] -= a[i, s] * block[past, s]
                inverse[s] += Ph[i, s] * block[past, s]
        for s in range(n_lanes):
            smoothed = (1 - update) * variance[s] + update * error[s] ** 2
            variance[s] = max(smoothed, _LEAST_VARIANCE)
            inverse[s] = 1 / (max(inverse[s], 0.0) + variance[s])
        for i in range(order):
            for s in range(n_lanes):
                a[i, s] += Ph[i, s] * inverse[s] * error[s]
            for j in range(i + 1):
                process_noise = update**2 if i == j else 0.0
                for s in range(n_lanes):
                    P[i, j, s] += process_noise - Ph[i, s] * inverse[s] * Ph[j, s]
        kept = t - (n_times - n_kept)
        if kept >= 0:
            for i in range(order):
                for s in range(n_lanes):
                    out[i, kept, s] = a[i, s]
