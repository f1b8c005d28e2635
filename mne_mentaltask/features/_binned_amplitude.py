"""Mean amplitudes in consecutive time bins."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._signal import as_series
from .._utils._checks import check_number
from .._utils._typing import Array, Picks
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch

_ROUNDING = 1e-6  # in samples or bins: 0.07 * 1000 is a little over 70


def binned_amplitude(
    X: ArrayLike,
    sfreq: float,
    tmin: float = 0.02,
    tmax: float = 0.12,
    width: float = 0.01,
    *,
    first_time: float = 0.0,
) -> tuple[Array, Array]:
    """Average each series over consecutive bins.

    Parameters
    ----------
    X : array, shape (..., n_times)
        The series.
    sfreq : float
        The sampling rate in Hz.
    tmin, tmax : float
        The time in seconds to fill with whole bins.
    width : float
        The length of a bin in seconds. A bin holds its start and not its end.
    first_time : float
        The time of the first sample.

    Returns
    -------
    amplitudes : array, shape (..., n_bins)
        The means, in the unit of ``X``.
    edges : array, shape (n_bins + 1,)
        The edges of the bins in seconds.
    """
    sfreq = check_number("sfreq", sfreq)
    first_time = check_number("first_time", first_time, -math.inf)
    half_sample = 0.5 / sfreq
    tmin = check_number("tmin", tmin, first_time - half_sample, bounds="[)")
    tmax = check_number("tmax", tmax, tmin)
    slack = _ROUNDING / sfreq
    width = check_number(
        f"At {sfreq:g} Hz, width", width, 1 / sfreq - slack, tmax - tmin + slack
    )
    n_bins = math.floor((tmax - tmin) / width + _ROUNDING)
    needed = math.ceil((tmin + n_bins * width - first_time) * sfreq - _ROUNDING)
    series, shape = as_series(X, needed, f"Binning up to {tmax:g} s")
    edges = tmin + width * np.arange(n_bins + 1)
    samples = np.ceil((edges - first_time) * sfreq - _ROUNDING).astype(int)
    sums = np.add.reduceat(series[:, : samples[-1]], samples[:-1], axis=1)
    return (sums / np.diff(samples)).reshape(*shape, n_bins), edges


class BinnedAmplitude(EpochsTransformer):
    """The evoked waveform of each channel, by :func:`.binned_amplitude`.

    Parameters
    ----------
    tmin, tmax : float
        The time in seconds to fill with whole bins.
    width : float
        The length of a bin in seconds.
    sfreq : float | None
        The sampling rate, needed for arrays.
    first_time : float | None
        The time of an array's first sample. None takes it from the Epochs seen in
        ``fit``, or else 0. Epochs always use their own times.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.

    Attributes
    ----------
    edges_ : array, shape (n_bins + 1,)
        The edges of the bins in seconds.

    References
    ----------
    Wang, Sutherland, Sanfratello and Tang, "Single-trial classification of ERPs using
    second-order blind identification (SOBI)".

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> trials = mt.simulation.simulate_keirn(n_trials=1, return_epochs=True)
    >>> mt.features.BinnedAmplitude().fit_transform(trials).shape
    (5, 60)
    """

    def __init__(
        self,
        tmin: float = 0.02,
        tmax: float = 0.12,
        width: float = 0.01,
        *,
        sfreq: float | None = None,
        first_time: float | None = None,
        picks: Picks = None,
    ) -> None:
        self.tmin = tmin
        self.tmax = tmax
        self.width = width
        self.sfreq = sfreq
        self.first_time = first_time
        self.picks = picks

    def _prepare(self, batch: Batch, y: Any) -> None:
        given = self.first_time
        self._array_start = (batch.tmin or 0.0) if given is None else given
        self.edges_ = self._bin(batch.data[:0], batch.tmin)[1]

    def _compute(self, batch: Batch) -> Array:
        return by_channel(self._bin(batch.data, batch.tmin)[0])

    def _names(self, channels: list[str]) -> list[str]:
        milliseconds = np.round(1000 * self.edges_, 6) + 0.0  # no "-0"
        suffixes = [f"{start:g}-{stop:g}ms" for start, stop in pairwise(milliseconds)]
        return channel_names(channels, suffixes)

    def _bin(self, data: Array, start: float | None) -> tuple[Array, Array]:
        start = self._array_start if start is None else start
        return binned_amplitude(
            data, self._rate, self.tmin, self.tmax, self.width, first_time=start
        )
