"""Coherence between trials: equations 2 to 7 of Dobrea et al."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import ArrayLike
from scipy import fft, stats

from .._signal import TINY, as_series
from .._utils._checks import check_int, check_memory, check_number
from .._utils._typing import Array


def coherence(
    x: ArrayLike,
    y: ArrayLike,
    sfreq: float,
    *,
    n_per_seg: int = 512,
    overlap: float = 0.95,
) -> tuple[Array, Array, int]:
    """Compute the magnitude-squared coherence between two records (equation 3).

    Parameters
    ----------
    x, y : array, shape (..., n_times)
        The records, such as the channels of two trials of one task.
    sfreq : float
        The sampling rate in Hz.
    n_per_seg : int
        Samples in a section. Sections lose their mean, and are not tapered.
    overlap : float
        The fraction that successive sections share.

    Returns
    -------
    coherence : array, shape (..., n_freqs)
        From 0 to 1. Zero at 0 Hz and for a flat record.
    freqs : array, shape (n_freqs,)
        The frequencies in Hz.
    n_sections : int
        The number of sections, L.
    """
    pair = np.asarray(x)[np.newaxis], np.asarray(y)[np.newaxis]
    return pooled_coherence(*pair, sfreq, n_per_seg=n_per_seg, overlap=overlap)


def pooled_coherence(
    x: ArrayLike,
    y: ArrayLike,
    sfreq: float,
    *,
    n_per_seg: int = 512,
    overlap: float = 0.95,
) -> tuple[Array, Array, int]:
    """Compute one coherence from the summed spectra of several pairs (equation 6).

    Parameters
    ----------
    x, y : array, shape (n_pairs, ..., n_times)
        ``x[i]`` and ``y[i]`` are a pair of records.
    sfreq : float
        The sampling rate in Hz.
    n_per_seg : int
        Samples in a section. Sections lose their mean, and are not tapered.
    overlap : float
        The fraction that successive sections share.

    Returns
    -------
    coherence : array, shape (..., n_freqs)
        From 0 to 1. Zero at 0 Hz and for a flat record.
    freqs : array, shape (n_freqs,)
        The frequencies in Hz.
    n_sections : int
        The number of sections in all pairs together.
    """
    sfreq = check_number("sfreq", sfreq)
    n_per_seg = check_int("n_per_seg", n_per_seg, 2)
    step = n_per_seg - int(
        n_per_seg * check_number("overlap", overlap, 0, 1, bounds="[)")
    )
    if np.shape(x) != np.shape(y) or np.ndim(x) < 2:
        raise ValueError(
            "x and y must hold records of one shape, with time last, got "
            f"{np.shape(x)} and {np.shape(y)}."
        )
    one, other = (_section_spectra(records, n_per_seg, step) for records in (x, y))
    pairs_and_sections = (0, -2)
    cross = np.abs(np.sum(one * other.conj(), pairs_and_sections))
    norms = [np.sqrt(np.sum(np.abs(s) ** 2, pairs_and_sections)) for s in (one, other)]
    values = np.minimum(cross / np.maximum(norms[0] * norms[1], TINY), 1) ** 2
    return values, fft.rfftfreq(n_per_seg, 1 / sfreq), len(one) * one.shape[-2]


def coherence_limit(n_sections: float, alpha: float = 0.05) -> float:
    """Give the coherence that unrelated records exceed by chance (equation 7).

    Parameters
    ----------
    n_sections : float
        The number of **independent** sections. Overlapping sections are not
        independent, and counting them all makes the limit far too low: pass the
        number that would fit side by side for a cautious limit.
    alpha : float
        The probability of exceeding the limit.

    Returns
    -------
    limit : float
        ``1 - alpha ** (1 / (n_sections - 1))``.
    """
    n_sections = check_number("n_sections", n_sections, 1)
    return float(1 - check_number("alpha", alpha, 0, 1) ** (1 / (n_sections - 1)))


def common_coherence_test(
    coherences: ArrayLike, n_sections: ArrayLike
) -> tuple[Array, Array]:
    """Test whether several coherences share one true value (equations 4 and 5).

    Parameters
    ----------
    coherences : array, shape (n_estimates, ...)
        Magnitude-squared coherences from separate pairs of records.
    n_sections : float | array, shape (n_estimates,)
        The number of independent sections behind each estimate.

    Returns
    -------
    statistic : array, shape (...)
        Chi-square with ``n_estimates - 1`` degrees of freedom if they do.
    p_value : array, shape (...)
        Small where they differ.
    """
    values = np.atleast_1d(np.asarray(coherences, float))
    if len(values) < 2 or not np.all((values >= 0) & (values <= 1)):
        raise ValueError("coherences must hold two or more estimates from 0 to 1.")
    counts = np.asarray(n_sections, float)
    if counts.shape not in ((), values.shape[:1]) or not np.all(counts > 1):
        raise ValueError(
            f"n_sections must be one number above 1, or {len(values)} of them, got "
            f"{n_sections!r}."
        )
    precision = 2 * np.broadcast_to(counts, len(values))  # 1 / variance of Fisher's z
    z = np.arctanh(np.minimum(np.sqrt(values), 1 - np.finfo(float).eps))
    common = np.average(z, axis=0, weights=precision)
    statistic = np.tensordot(precision, (z - common) ** 2, axes=1)
    return statistic, stats.chi2.sf(statistic, len(values) - 1)


def _section_spectra(records: ArrayLike, n_per_seg: int, step: int) -> Array:
    series, shape = as_series(records, n_per_seg, "Coherence")
    sections = sliding_window_view(series, n_per_seg, axis=1)[:, ::step]
    check_memory(4 * sections.size, "The sections", "Use less overlap.")
    spectra = fft.rfft(sections - sections[..., :1])
    spectra[..., 0] = 0  # with no taper, the mean is in this bin alone
    return spectra.reshape(*shape, *spectra.shape[1:])
