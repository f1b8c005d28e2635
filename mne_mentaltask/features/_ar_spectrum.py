"""The power spectrum of an autoregressive model."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._signal import log_power
from .._utils._checks import check_int, check_memory, check_number, check_option
from .._utils._typing import Array, Picks
from ._ar import burg
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch


def ar_spectrum(
    X: ArrayLike,
    sfreq: float,
    order: int = 6,
    *,
    fmax: float = 50,
    n_freqs: int = 125,
) -> tuple[Array, Array]:
    """Estimate the one-sided spectral density from Burg's model of each series.

    Parameters
    ----------
    X : array, shape (..., n_times)
        The series.
    sfreq : float
        The sampling rate in Hz.
    order : int
        The order of the model.
    fmax : float
        The highest frequency, at most ``sfreq / 2``.
    n_freqs : int
        The number of frequencies, evenly spaced from 0 to ``fmax``.

    Returns
    -------
    density : array, shape (..., n_freqs)
        Power per Hz. From 0 to ``sfreq / 2`` it integrates to the variance.
    freqs : array, shape (n_freqs,)
        The frequencies in Hz.
    """
    sfreq = check_number("sfreq", sfreq)
    fmax = check_number(f"At {sfreq:g} Hz, fmax", fmax, 0, sfreq / 2, bounds="(]")
    n_freqs = check_int("n_freqs", n_freqs, 2)
    coefficients, noise_variance = burg(X, order)
    check_memory(
        2 * (noise_variance.size + order) * n_freqs, "The spectra", "Lower n_freqs."
    )
    freqs = np.linspace(0, fmax, n_freqs)
    angles = 2 * np.pi / sfreq * np.outer(np.arange(1, order + 1), freqs)
    response = (1 - coefficients @ np.cos(angles)) ** 2
    response += (coefficients @ np.sin(angles)) ** 2
    # A noiseless sinusoid puts a pole on the unit circle.
    np.maximum(response, np.finfo(float).eps ** 2, out=response)
    level = 2 / sfreq * noise_variance[..., np.newaxis]
    return np.divide(level, response, out=response), freqs


class ARSpectrum(EpochsTransformer):
    """The spectrum of each channel's autoregressive model, by :func:`.ar_spectrum`.

    Parameters
    ----------
    order : int
        The order of the model.
    fmax : float
        The highest frequency in Hz.
    n_freqs : int
        Frequencies a channel, evenly spaced from 0 to ``fmax``.
    log : bool
        Whether to take the natural logarithm.
    sfreq : float | None
        The sampling rate, needed for arrays.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.

    Attributes
    ----------
    freqs_ : array, shape (n_freqs,)
        The frequencies in Hz.

    References
    ----------
    Hosni, Gadallah, Bahgat and AbdelWahab, "Classification of EEG signals using
    different feature extraction techniques for mental-task BCI".

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> trials = mt.simulation.simulate_keirn(n_trials=1, return_epochs=True)
    >>> mt.features.ARSpectrum().fit_transform(trials).shape
    (5, 750)
    """

    def __init__(
        self,
        order: int = 6,
        *,
        fmax: float = 50,
        n_freqs: int = 125,
        log: bool = True,
        sfreq: float | None = None,
        picks: Picks = None,
    ) -> None:
        self.order = order
        self.fmax = fmax
        self.n_freqs = n_freqs
        self.log = log
        self.sfreq = sfreq
        self.picks = picks

    def _prepare(self, batch: Batch, y: Any) -> None:
        check_option("log", self.log, (True, False))
        self.freqs_ = self._spectrum(batch.data[:0])[1]

    def _compute(self, batch: Batch) -> Array:
        density = by_channel(self._spectrum(batch.data)[0])
        return log_power(density) if self.log else density

    def _names(self, channels: list[str]) -> list[str]:
        return channel_names(channels, [f"{freq:g}Hz" for freq in self.freqs_])

    def _spectrum(self, data: Array) -> tuple[Array, Array]:
        return ar_spectrum(
            data, self._rate, self.order, fmax=self.fmax, n_freqs=self.n_freqs
        )
