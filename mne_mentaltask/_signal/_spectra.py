"""Tapered spectra of windows, and the band covariances that follow from them."""

from copy import copy
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft
from scipy.linalg import orth
from scipy.signal.windows import tukey

from .._utils._checks import check_number
from .._utils._typing import Array
from ._bands import Band, Bands, clip_bands, named_bands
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

    def __getitem__(self, windows: Array | slice) -> Self:
        chosen = copy(self)
        chosen.values = self.values[windows]
        return chosen

    def power(self, band: Band) -> Array:
        """Give each channel's power in a band."""
        return np.sum(
            np.abs(self.values[..., slice(*np.searchsorted(self.freqs, band))]) ** 2,
            axis=-1,
        )

    def covariances(
        self,
        bands: list[Band],
        rows: Array | slice = _ALL,
        *,
        filters: Array | None = None,
        loading: float = _LOADING,
    ) -> Array:
        """Give these channels' loaded covariances, as (..., n_bands, n, n).

        With ``filters`` (n_bands, n, n_channels) they are of the filters' outputs.
        """
        # Real and imaginary parts count as separate observations.
        observed, products = self.values.view(float)[..., rows, :], []
        for index, (first, stop) in enumerate(self.freqs.searchsorted(bands).tolist()):
            if first == stop:
                low, high = bands[index]
                raise ValueError(
                    f"Windows of {self.seconds:g} s hold no frequency within {low:g}-"
                    f"{high:g} Hz. Use wider bands or longer windows."
                )
            parts = observed[..., 2 * first : 2 * stop]
            if filters is not None:
                parts = filters[index] @ parts
            products.append(parts @ parts.swapaxes(-1, -2))
        matrices = np.stack(products, axis=-3)
        powers = np.einsum("...cc->...c", matrices)
        # The median, so that one loud channel does not drown the others.
        n, ranked = powers.shape[-1], np.sort(powers)
        median = (ranked[..., n // 2] + ranked[..., (n - 1) // 2]) / 2
        level = np.maximum(median, 1e-6 * powers.sum(axis=-1) / n)
        shares = [n / (2 * self.seconds * (high - low)) for low, high in bands]
        powers += loading * (level * shares)[..., np.newaxis]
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
