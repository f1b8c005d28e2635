"""The periodogram of each channel."""

import math
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .._signal import as_series, log_power
from .._utils._checks import check_number, check_option
from .._utils._typing import Array, Picks
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch


def periodogram(X: ArrayLike, sfreq: float) -> tuple[Array, Array]:
    """Compute the one-sided density of each series, less its mean, with no taper.

    Parameters
    ----------
    X : array, shape (..., n_times)
        The series.
    sfreq : float
        The sampling rate in Hz.

    Returns
    -------
    density : array, shape (..., n_times // 2 + 1)
        Power per Hz, as :func:`scipy.signal.periodogram` gives it. Zero at 0 Hz.
    freqs : array, shape (n_times // 2 + 1,)
        The frequencies in Hz.
    """
    sfreq = check_number("sfreq", sfreq)
    series, shape = as_series(X, 2, "A periodogram")
    n_times = series.shape[1]
    spectrum = fft.rfft(series - series[:, :1])  # exactly zero for a flat series
    density = (spectrum.real**2 + spectrum.imag**2) / (sfreq * n_times)
    density[:, 0] = 0
    density[:, 1 : (n_times + 1) // 2] *= 2
    freqs = fft.rfftfreq(n_times, 1 / sfreq)
    return density.reshape(*shape, len(freqs)), freqs


class Periodogram(EpochsTransformer):
    """The :func:`.periodogram` of each channel.

    Parameters
    ----------
    log : bool
        Whether to take the natural logarithm. Bins that hold only rounding error,
        such as 0 Hz, are first raised to 1e-20 of the epoch's mean density.
    sfreq : float | None
        The sampling rate, needed for arrays.
    fmin, fmax : float
        The range of frequencies to keep, in Hz.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.

    Attributes
    ----------
    freqs_ : array, shape (n_freqs,)
        The frequencies in Hz.

    References
    ----------
    Culpepper, "Discriminating mental states using EEG represented by power spectral
    density".

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> trials = mt.simulation.simulate_keirn(n_trials=1, return_epochs=True)
    >>> mt.features.Periodogram(fmin=8, fmax=13).fit_transform(trials).shape
    (5, 306)
    """

    def __init__(
        self,
        *,
        log: bool = True,
        sfreq: float | None = None,
        fmin: float = 0.0,
        fmax: float = math.inf,
        picks: Picks = None,
    ) -> None:
        self.log = log
        self.sfreq = sfreq
        self.fmin = fmin
        self.fmax = fmax
        self.picks = picks

    def _prepare(self, batch: Batch, y: Any) -> None:
        check_option("log", self.log, (True, False))
        fmin = check_number("fmin", self.fmin, bounds="[)")
        fmax = check_number("fmax", self.fmax, fmin, bounds="[]")
        freqs = periodogram(batch.data[:0], self._rate)[1]
        self._n_times = batch.data.shape[2]
        self._bins = (freqs >= fmin) & (freqs <= fmax)
        self.freqs_ = freqs[self._bins]
        if not self._bins.any():
            raise ValueError(
                f"No bin lies from fmin={fmin:g} to fmax={fmax:g} Hz: they are "
                f"{freqs[1]:g} Hz apart. Widen the range or use longer windows."
            )

    def _compute(self, batch: Batch) -> Array:
        if (n_times := batch.data.shape[2]) != self._n_times:
            raise ValueError(
                f"Periodogram was fitted on {self._n_times} samples, got {n_times}. "
                "Use windows of the same length."
            )
        density = periodogram(batch.data, self._rate)[0]
        kept = density[..., self._bins]
        if self.log:
            floor = 1e-20 * density.mean(axis=-1, keepdims=True)
            kept = log_power(np.maximum(kept, floor))
        return by_channel(kept)

    def _names(self, channels: list[str]) -> list[str]:
        return channel_names(channels, [f"{freq:g}Hz" for freq in self.freqs_])
