"""Choose AAPP's fundamental frequencies by coherence."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .._signal import as_series
from .._utils._checks import check_int, check_number
from .._utils._typing import Array
from ._coherence import pooled_coherence

_MAINS_MARGIN = 2.0  # Hz, or 1.5 bins if that is wider


def find_fundamentals(
    X: ArrayLike,
    y: ArrayLike | None,
    sfreq: float,
    *,
    n_fundamentals: int = 5,
    band: tuple[float, float] = (30.0, 100.0),
    line_freq: float | Sequence[float] = (50.0, 60.0),
    n_per_seg: int = 512,
) -> Array:
    """Find in each channel the frequencies most coherent between trials of a task.

    The first half of a task's epochs is paired with the second half, and their
    coherence pooled. The tasks, in sorted order, then take turns to add their most
    coherent frequency that is not yet chosen.

    Parameters
    ----------
    X : array, shape (n_epochs, n_channels, n_times)
        Whole trials or windows, in the order of recording.
    y : array, shape (n_epochs,) | None
        The tasks. None treats all epochs as one task.
    sfreq : float
        The sampling rate in Hz.
    n_fundamentals : int
        Frequencies a channel.
    band : tuple of float
        The range to search, in Hz.
    line_freq : float | list of float
        Mains frequencies to avoid, with their harmonics: mains is coherent between
        any two trials. Pass ``()`` to avoid none.
    n_per_seg : int
        Samples in a section, or the whole epoch if that is shorter.

    Returns
    -------
    fundamentals : array, shape (n_channels, n_fundamentals)
        Frequencies in Hz.
    """
    n_fundamentals = check_int("n_fundamentals", n_fundamentals)
    sfreq = check_number("sfreq", sfreq)
    series, shape = as_series(X, 2, "Choosing fundamentals")
    if len(shape) != 2:
        raise ValueError(
            f"X must have shape (n_epochs, n_channels, n_times), got {np.shape(X)}."
        )
    data = series.reshape(*shape, -1)
    tasks = np.zeros(len(data)) if y is None else np.asarray(y)
    if tasks.shape != shape[:1]:
        raise ValueError(f"y must hold {len(data)} tasks, got shape {tasks.shape}.")
    n_per_seg = min(check_int("n_per_seg", n_per_seg, 2), data.shape[2])
    candidates = _candidates(n_per_seg, sfreq, band, line_freq)
    if len(candidates) < n_fundamentals:
        _refuse(n_fundamentals, n_per_seg, sfreq, band, line_freq)

    spectra = []
    for task in np.unique(tasks):
        epochs = data[tasks == task]
        if half := len(epochs) // 2:
            values, freqs, n_sections = pooled_coherence(
                epochs[:half], epochs[-half:], sfreq, n_per_seg=n_per_seg
            )
            if n_sections > 1:  # one section is coherent with anything
                spectra.append(values[:, candidates])
    if not spectra:
        raise ValueError(
            "Choosing fundamentals needs at least four epochs of one task, or two "
            "long ones. Pass more epochs, or give the frequencies."
        )
    coherences = np.array(spectra)
    chosen = np.empty((shape[1], n_fundamentals), int)
    for turn in range(n_fundamentals):
        chosen[:, turn] = coherences[turn % len(coherences)].argmax(axis=1)
        coherences[:, np.arange(shape[1]), chosen[:, turn]] = -1
    return freqs[candidates[chosen]]


def _candidates(
    n_per_seg: int,
    sfreq: float,
    band: tuple[float, float],
    line_freq: float | Sequence[float],
) -> Array:
    """List the bins in the band that are clear of the mains."""
    if np.shape(band) != (2,):
        raise ValueError(f"band must be (low, high) in Hz, got {band!r}.")
    freqs = fft.rfftfreq(n_per_seg, 1 / sfreq)
    usable = (freqs >= band[0]) & (freqs <= band[1]) & (freqs < sfreq / 2)
    for line in np.atleast_1d(line_freq):
        harmonic = line * np.maximum(
            np.rint(freqs / check_number("line_freq", line)), 1
        )
        usable &= np.abs(freqs - harmonic) > max(_MAINS_MARGIN, 1.5 * freqs[1])
    return np.flatnonzero(usable)


def _refuse(
    n_fundamentals: int,
    n_per_seg: int,
    sfreq: float,
    band: tuple[float, float],
    line_freq: float | Sequence[float],
) -> None:
    wanted = f"Choosing {n_fundamentals} fundamentals in {band[0]:g}-{band[1]:g} Hz"
    for needed in range(n_per_seg + 1, 513):
        if len(_candidates(needed, sfreq, band, line_freq)) >= n_fundamentals:
            raise ValueError(
                f"{wanted} needs at least {needed} samples, got {n_per_seg}. Use "
                "longer windows, or give the frequencies."
            )
    raise ValueError(
        f"{wanted} is impossible at a sampling rate of {sfreq:g} Hz. Use another "
        "band, or give the frequencies."
    )
