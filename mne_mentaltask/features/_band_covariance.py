"""Covariances between channels in frequency bands, and their tangent space."""

from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._signal import (
    Bands,
    Spectra,
    covariance_bands,
    mean_covariance,
    tangent_vectors,
    whitener,
)
from .._utils._checks import check_memory
from .._utils._typing import Array, Picks
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch


def band_covariances(X: ArrayLike, sfreq: float, bands: Bands = None) -> Array:
    """Estimate the covariance of the channels in each band, from one tapered FFT.

    Each series first loses its offset, its slope and any 50 or 60 Hz mains. The
    diagonal is loaded in proportion to channels / (seconds × bandwidth), so a matrix
    is positive definite however short the window, and whatever the rank.

    Parameters
    ----------
    X : array, shape (..., n_channels, n_times)
        The windows.
    sfreq : float
        The sampling rate in Hz.
    bands : list of tuple | dict | None
        The edges ``(low, high)`` of each band in Hz. None gives 1-4, 4-8, 8-13, 13-20,
        20-30, 30-40, 8-30 and 1-40 Hz, as far as the sampling rate allows.

    Returns
    -------
    covariances : array, shape (..., n_bands, n_channels, n_channels)
        In the square of the unit of ``X``.
    """
    if np.ndim(X) < 2:
        raise ValueError(
            f"X must have shape (..., n_channels, n_times), got {np.shape(X)}."
        )
    edges = covariance_bands(bands, sfreq).values()
    spectra = Spectra(X, sfreq, max(high for _, high in edges))
    *shape, n_channels, _ = spectra.values.shape
    check_memory(
        2 * np.prod(shape) * len(edges) * n_channels**2,
        "The covariances",
        "Pass fewer epochs at a time.",
    )
    return spectra.covariances(list(edges))


class BandCovariance(EpochsTransformer):
    """The :func:`.band_covariances` of the channels, in tangent space.

    Each band's matrices are mapped to the tangent space at their log-Euclidean mean in
    the training data. There, linear classifiers suit them.

    Parameters
    ----------
    bands : list of tuple | dict | None
        The edges ``(low, high)`` of each band in Hz; a dict also names them. None
        gives the eight bands of :func:`band_covariances`.
    sfreq : float | None
        The sampling rate, needed for arrays.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.
    n_jobs : int | None
        Threads that share the epochs. -1 uses all cores.

    Attributes
    ----------
    bands_ : dict
        The edges of each band, by its name.
    reference_ : array, shape (n_bands, n_channels, n_channels)
        The mean covariance in each band.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> trials = mt.simulation.simulate_keirn(n_trials=1, return_epochs=True)
    >>> mt.features.BandCovariance([(8, 13)]).fit_transform(trials).shape
    (5, 21)
    """

    def __init__(
        self,
        bands: Bands = None,
        *,
        sfreq: float | None = None,
        picks: Picks = None,
        n_jobs: int | None = None,
    ) -> None:
        self.bands = bands
        self.sfreq = sfreq
        self.picks = picks
        self.n_jobs = n_jobs

    @property
    def learns(self) -> bool:
        """True: ``fit`` learns the mean covariances."""
        return True

    def _prepare(self, batch: Batch, y: Any) -> None:
        self.bands_ = covariance_bands(self.bands, self._rate)
        matrices = band_covariances(batch.data, self._rate, self.bands_)
        self.reference_ = np.array(
            [mean_covariance(m) for m in matrices.swapaxes(0, 1)]
        )

    def _compute(self, batch: Batch) -> Array:
        matrices = band_covariances(batch.data, self._rate, self.bands_)
        vectors = tangent_vectors(matrices, whitener(self.reference_))
        return by_channel(vectors.swapaxes(1, 2))

    def _names(self, channels: list[str]) -> list[str]:
        pairs = combinations_with_replacement(channels, 2)
        names = [one if one == other else f"{one}-{other}" for one, other in pairs]
        return channel_names(names, list(self.bands_))
