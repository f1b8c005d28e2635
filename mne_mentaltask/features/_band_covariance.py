"""Covariances between channels in frequency bands, and their tangent space."""

from functools import lru_cache
from itertools import combinations_with_replacement
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.linalg import orth
from scipy.signal.windows import tukey

from .._utils._checks import check_memory, check_number
from .._utils._typing import Array, Picks
from ._bands import Band, Bands, clip_bands, named_bands
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch
from ._series import as_series

COVARIANCE_BANDS = (
    *((1.0, 4.0), (4.0, 8.0), (8.0, 13.0), (13.0, 20.0), (20.0, 30.0), (30.0, 40.0)),
    *((8.0, 30.0), (1.0, 40.0)),
)
_MAINS = (50.0, 60.0)
_TAPERED = 0.25  # of a window; a full taper would waste half of it
_LOADING = 0.1
_ALL = slice(None)
_LEAST_SAMPLES = 16
_MOST_FOR_MEAN = 256  # more matrices hardly move their mean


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
    """The :func:`band_covariances` of the channels, in tangent space.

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


class Spectra:
    """The tapered spectra of windows up to ``fmax``, less offset, slope and mains."""

    def __init__(self, X: ArrayLike, sfreq: float, fmax: float) -> None:
        series, shape = as_series(X, _LEAST_SAMPLES, "A band's covariance")
        self.seconds = series.shape[1] / sfreq
        taper, nuisance, n_fft = _window_design(series.shape[1], sfreq)
        freqs = fft.rfftfreq(n_fft, 1 / sfreq)
        self.freqs = freqs[freqs < fmax]
        series = series - series[:, :1]  # exactly zero if flat
        series -= series @ nuisance @ nuisance.T
        series *= taper
        values = fft.rfft(series, n_fft)[:, : len(self.freqs)]
        self.values = np.ascontiguousarray(values).reshape(*shape, len(self.freqs))

    def power(self, band: Band) -> Array:
        """Give each channel's power in a band."""
        return np.sum(
            np.abs(self.values[..., slice(*np.searchsorted(self.freqs, band))]) ** 2,
            axis=-1,
        )

    def covariances(self, bands: list[Band], rows: Array | slice = _ALL) -> Array:
        """Give these channels' loaded covariances, as (..., n_bands, n, n)."""
        # Real and imaginary parts count as separate observations.
        observed, products = self.values.view(float)[..., rows, :], []
        for (low, high), (first, stop) in zip(
            bands, self.freqs.searchsorted(bands).tolist(), strict=True
        ):
            if first == stop:
                raise ValueError(
                    f"Windows of {self.seconds:g} s hold no frequency within {low:g}-"
                    f"{high:g} Hz. Use wider bands or longer windows."
                )
            parts = observed[..., 2 * first : 2 * stop]
            products.append(parts @ parts.swapaxes(-1, -2))
        matrices = np.stack(products, axis=-3)
        powers = np.einsum("...cc->...c", matrices)
        # The median, so that one loud channel does not drown the others.
        n, ranked = powers.shape[-1], np.sort(powers)
        median = (ranked[..., n // 2] + ranked[..., (n - 1) // 2]) / 2
        level = np.maximum(median, 1e-6 * powers.sum(axis=-1) / n)
        shares = [n / (2 * self.seconds * (high - low)) for low, high in bands]
        powers += _LOADING * (level * shares)[..., np.newaxis]
        return matrices


def covariance_bands(bands: Bands, sfreq: float) -> dict[str, Band]:
    """Name and check the bands."""
    nyquist = check_number("sfreq", sfreq) / 2
    named = named_bands(bands, clip_bands(COVARIANCE_BANDS, 0, nyquist))
    if not all(0 <= low < high <= nyquist for low, high in named.values()):
        raise ValueError(
            f"At a sampling rate of {sfreq:g} Hz, bands need 0 <= low < high <= "
            f"{nyquist:g} Hz, got {bands!r}."
        )
    return named


def mean_covariance(matrices: Array) -> Array:
    """Give the log-Euclidean mean of the matrices that are not all zeros."""
    from pyriemann.geometry.mean import mean_logeuclid  # it takes a second to import

    live = np.flatnonzero(matrices[:, 0, 0] > 0)
    if not len(live):
        return np.eye(matrices.shape[-1])
    chosen = np.linspace(0, len(live) - 1, min(len(live), _MOST_FOR_MEAN), dtype=int)
    return mean_logeuclid(matrices[live[chosen]])


def whitener(reference: Array) -> Array:
    """Give the matrices that turn each ``reference`` into the identity."""
    from pyriemann.geometry.base import invsqrtm

    return invsqrtm(reference)


def tangent_matrices(matrices: Array, whitening: Array) -> Array:
    """Map matrices to the tangent space at a reference. A flat window gives zeros."""
    from pyriemann.geometry.base import logm

    white = whitening @ matrices @ whitening
    if (flat := matrices[..., 0, 0] == 0).any():
        white[flat] = np.eye(matrices.shape[-1])
    return logm(white)


def tangent_vectors(matrices: Array, whitening: Array) -> Array:
    """Give the upper triangles of :func:`tangent_matrices`, of the same norm."""
    from pyriemann.geometry.tangentspace import upper

    return upper(tangent_matrices(matrices, whitening))


@lru_cache(maxsize=16)
def _window_design(n_times: int, sfreq: float) -> tuple[Array, Array, int]:
    """Give the taper, an orthonormal basis of what is no EEG, and the FFT's length."""
    times = np.arange(n_times) / sfreq
    angles = 2 * np.pi * np.outer([f for f in _MAINS if f <= sfreq / 2], times)
    basis = np.vstack(
        [np.ones(n_times), times / times[-1], np.sin(angles), np.cos(angles)]
    )
    n_fft = max(n_times, round(sfreq / 2))  # at least one bin in every 2 Hz
    taper = tukey(n_times, _TAPERED)
    return taper * np.sqrt(2 / (n_fft * taper @ taper)), orth(basis.T, 1e-9), n_fft
