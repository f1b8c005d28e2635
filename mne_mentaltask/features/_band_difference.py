"""Band powers, and their normalised differences between channels."""

from collections.abc import Sequence
from itertools import combinations, permutations
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .._signal import (
    PADDING,
    TINY,
    Bands,
    as_series,
    design,
    filter_lanes,
    lane_blocks,
    log_power,
    named_bands,
)
from .._utils._checks import check_memory, check_number, check_option
from .._utils._jit import kernel
from .._utils._typing import Array, Picks
from ..trials import match_names, pick_indices
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch

Pairs: TypeAlias = str | Sequence[tuple[str | int, str | int]]

DIFFERENCE_BANDS = ((1, 7), (8, 13), (14, 29), (30, 50))


def band_power(X: ArrayLike, sfreq: float, bands: Bands = None) -> Array:
    """Compute the variance after a zero-phase Butterworth filter of order 4.

    Parameters
    ----------
    X : array, shape (..., n_times)
        The series.
    sfreq : float
        The sampling rate in Hz.
    bands : list of tuple | dict | None
        The edges ``(low, high)`` of each band in Hz. A band may start at 0. None
        gives 1-7, 8-13, 14-29 and 30-50 Hz.

    Returns
    -------
    power : array, shape (..., n_bands)
        The power in each band.
    """
    sfreq = check_number("sfreq", sfreq)
    filters = [
        design(*band, sfreq) for band in named_bands(bands, DIFFERENCE_BANDS).values()
    ]
    series, shape = as_series(X, PADDING + 1, "Band-pass filtering")
    power = np.empty((len(series), len(filters)))
    for rows, block in lane_blocks(series):
        for band, (sections, steady_state) in enumerate(filters):
            power[rows, band] = _variance(filter_lanes(block, sections, steady_state))
    return power.reshape(*shape, len(filters))


def band_difference(power: ArrayLike, pairs: Pairs = "unique") -> Array:
    """Compute ``(P1 - P2) / (P1 + P2)`` for pairs of channels.

    Parameters
    ----------
    power : array, shape (..., n_channels, n_bands)
        Powers from :func:`band_power`.
    pairs : "unique" | "ordered" | list of tuple
        Every pair once, every pair in both orders, or pairs of channel indices.

    Returns
    -------
    differences : array, shape (..., n_pairs, n_bands)
        Between -1 and 1; zero where both channels are flat.
    """
    power = np.asarray(power, float)
    if power.ndim < 2:
        raise ValueError(
            f"power must have shape (..., n_channels, n_bands), got {power.shape}."
        )
    n_channels = power.shape[-2]
    indices = _pair_indices(pairs, [f"ch{i}" for i in range(n_channels)])
    return _differences(power, indices)


class BandDifference(EpochsTransformer):
    """Each channel's :func:`.band_power`, then each pair's :func:`.band_difference`.

    Parameters
    ----------
    bands : list of tuple | dict | None
        The edges ``(low, high)`` of each band in Hz; a dict also names them. None
        gives 1-7, 8-13, 14-29 and 30-50 Hz.
    pairs : "unique" | "ordered" | list of tuple
        Every pair once (84 features for six channels), in both orders (144), or
        pairs of channel names or indices. Right-left pairs such as ``("C4", "C3")``
        give Keirn and Aunon's asymmetry ratios, of which six channels have nine.
    log : bool
        Whether to take the natural logarithm of the powers.
    sfreq : float | None
        The sampling rate, needed for arrays.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.
    n_jobs : int | None
        Threads that share the epochs. -1 uses all cores.

    Attributes
    ----------
    pairs_ : array, shape (n_pairs, 2)
        The pairs, as indices into ``ch_names_``.

    References
    ----------
    Hosni, Gadallah, Bahgat and AbdelWahab, "Classification of EEG signals using
    different feature extraction techniques for mental-task BCI".

    Keirn and Aunon, "A new mode of communication between man and his surroundings",
    IEEE Trans. Biomed. Eng. 37(12), 1990, doi:10.1109/10.64464.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> trials = mt.simulation.simulate_keirn(n_trials=1, return_epochs=True)
    >>> mt.features.BandDifference().fit_transform(trials).shape
    (5, 84)
    """

    def __init__(
        self,
        bands: Bands = None,
        *,
        pairs: Pairs = "unique",
        log: bool = True,
        sfreq: float | None = None,
        picks: Picks = None,
        n_jobs: int | None = None,
    ) -> None:
        self.bands = bands
        self.pairs = pairs
        self.log = log
        self.sfreq = sfreq
        self.picks = picks
        self.n_jobs = n_jobs

    def _prepare(self, batch: Batch, y: Any) -> None:
        check_option("log", self.log, (True, False))
        self.pairs_ = _pair_indices(self.pairs, batch.ch_names)

    def _compute(self, batch: Batch) -> Array:
        power = band_power(batch.data, self._rate, self.bands)
        differences = _differences(power, self.pairs_)
        levels = log_power(power) if self.log else power
        return by_channel(np.concatenate([levels, differences], axis=1))

    def _names(self, channels: list[str]) -> list[str]:
        pairs = [f"{channels[one]}-{channels[other]}" for one, other in self.pairs_]
        return channel_names(
            channels + pairs, list(named_bands(self.bands, DIFFERENCE_BANDS))
        )


def _differences(power: Array, pairs: Array) -> Array:
    size = power.size / power.shape[-2] * len(pairs)
    check_memory(4 * size, "The differences", "List fewer pairs.")
    one, other = (power.take(rows, axis=-2) for rows in pairs.T)
    total = np.maximum(one + other, TINY)
    return np.divide(np.subtract(one, other, out=one), total, out=one)


def _pair_indices(pairs: Pairs, channels: list[str]) -> Array:
    if isinstance(pairs, str):
        check_option("pairs", pairs, ("unique", "ordered"))
        choose = combinations if pairs == "unique" else permutations
        return np.array(list(choose(range(len(channels)), 2)), int).reshape(-1, 2)
    if not np.iterable(pairs) or any(np.shape(pair) != (2,) for pair in pairs):
        raise ValueError(f"pairs must be a list of channel pairs, got {pairs!r}.")
    indices = [
        channels.index(match_names(channels, [item])[0])
        if isinstance(item, str)
        else pick_indices(len(channels), item)[0]
        for pair in pairs
        for item in pair
    ]
    return np.array(indices, int).reshape(-1, 2)


@kernel
def _variance(block: Array) -> Array:
    n_times, n_lanes = block.shape
    mean, variance = np.zeros(n_lanes), np.zeros(n_lanes)
    for t in range(n_times):
        for s in range(n_lanes):
            mean[s] += block[t, s] * (1 / n_times)
    for t in range(n_times):
        for s in range(n_lanes):
            variance[s] += (block[t, s] - mean[s]) ** 2 * (1 / n_times)
    return variance
