"""Autoregressive coefficients by Burg's method."""

import numpy as np
from numpy.typing import ArrayLike

from .._signal import as_series
from .._utils._checks import check_int, check_memory
from .._utils._jit import kernel
from .._utils._typing import Array, Picks
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch


def burg(X: ArrayLike, order: int = 6) -> tuple[Array, Array]:
    """Fit ``x[n] = sum(a[k] * x[n - k]) + e[n]`` to each series, less its mean.

    Parameters
    ----------
    X : array, shape (..., n_times)
        The series.
    order : int
        The number of coefficients.

    Returns
    -------
    coefficients : array, shape (..., order)
        ``a[1]`` to ``a[order]``. Zero for a flat series.
    noise_variance : array, shape (...)
        The variance of ``e`` that gives the model the variance of the series.
    """
    order = check_int("order", order)
    series, shape = as_series(X, order + 2, f"An AR model of order {order}")
    check_memory(len(series) * order, "The coefficients", "Use a lower order.")
    coefficients, noise_variance = _burg(series, order)
    return coefficients.reshape(*shape, order), noise_variance.reshape(shape)


class AR(EpochsTransformer):
    """Autoregressive coefficients of each channel, by :func:`.burg`.

    Parameters
    ----------
    order : int
        Coefficients a channel.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.
    n_jobs : int | None
        Threads that share the epochs. -1 uses all cores.
    decim : int
        Take every n-th sample. In data that are low-passed far below their rate,
        the model otherwise spends itself on the filter's edge.

    References
    ----------
    Hosni, Gadallah, Bahgat and AbdelWahab, "Classification of EEG signals using
    different feature extraction techniques for mental-task BCI".

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> trials = mt.simulation.simulate_keirn(n_trials=1, return_epochs=True)
    >>> mt.features.AR(order=6).fit_transform(trials).shape
    (5, 36)
    """

    def __init__(
        self,
        order: int = 6,
        *,
        picks: Picks = None,
        n_jobs: int | None = None,
        decim: int = 1,
    ) -> None:
        self.order = order
        self.picks = picks
        self.n_jobs = n_jobs
        self.decim = decim

    def _compute(self, batch: Batch) -> Array:
        data = batch.data[..., :: check_int("decim", self.decim)]
        return by_channel(burg(data, self.order)[0])

    def _names(self, channels: list[str]) -> list[str]:
        return channel_names(channels, [f"ar{k + 1}" for k in range(self.order)])


@kernel
def _burg(series: Array, order: int) -> tuple[Array, Array]:
    n_series, n_times = series.shape
    coefficients = np.zeros((n_series, order))
    noise_variance = np.empty(n_series)
    # Zeros pad the errors to whole vectors, so that no loop ends sample by sample.
    padded = (n_times + 15) // 16 * 16
    forward_errors = np.zeros(padded + order + 1)
    backward = np.zeros(padded)
    for row in range(n_series):
        x, a = series[row], coefficients[row]
        total = 0.0
        for t in range(n_times):
            forward_errors[t] = x[t] - x[0]  # exactly zero for a flat series
            total += forward_errors[t]
        mean, power = total / n_times, 0.0
        for t in range(n_times):
            backward[t] = forward_errors[t] = forward_errors[t] - mean
            power += backward[t] ** 2
        power /= n_times
        for m in range(order):
            forward = forward_errors[m + 1 :]
            backward[n_times - m - 1] = 0.0  # it has no partner at this lag
            cross = energy = 0.0
            for t in range(padded):
                cross += forward[t] * backward[t]
                energy += forward[t] ** 2 + backward[t] ** 2
            reflection = 2 * cross / energy if energy > 0 else 0.0
            for k in range((m + 1) // 2):  # Levinson's update, in place
                low, high = a[k], a[m - 1 - k]
                a[k], a[m - 1 - k] = low - reflection * high, high - reflection * low
            a[m] = reflection
            power *= max(1 - reflection**2, 0.0)
            if m + 1 < order:
                for t in range(padded):
                    f, b = forward[t], backward[t]
                    forward[t], backward[t] = f - reflection * b, b - reflection * f
        noise_variance[row] = power
    return coefficients, noise_variance
