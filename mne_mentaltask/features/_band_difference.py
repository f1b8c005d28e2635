"""Band powers, and their normalised differences between channels."""

from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import combinations, permutations
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import butter, sosfilt_zi

from .._channels import match_names, pick_indices
from .._checks import check_memory, check_number, check_option
from .._jit import kernel
from .._typing import Array, Picks
from ._base import EpochsTransformer, by_channel, channel_names
from ._input import Batch
from ._series import TINY, as_series, lane_blocks, log_power

Band: TypeAlias = tuple[float, float]
Bands: TypeAlias = Sequence[Band] | Mapping[str, Band] | None
Pairs: TypeAlias = str | Sequence[tuple[str | int, str | int]]

_DEFAULT_BANDS = ((1, 7), (8, 13), (14, 29), (30, 50))
_FILTER_ORDER = 4
_PADDING = 3 * (2 * _FILTER_ORDER + 1)  # as scipy.signal.sosfiltfilt pads a band-pass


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
    filters = [_design(*band, sfreq) for band in _named_bands(bands).values()]
    series, shape = as_series(X, _PADDING + 1, "Band-pass filtering")
    power = np.empty((len(series), len(filters)))
    for rows, block in lane_blocks(series):
        for band, (sections, steady_state) in enumerate(filters):
            power[rows, band] = _filtered_variance(block, sections, steady_state)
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
    first, second = _pair_indices(pairs, [f"ch{i}" for i in range(n_channels)]).T
    check_memory(
        4 * power.size / n_channels * len(first), "The differences", "List fewer pairs."
    )
    one, other = power[..., first, :], power[..., second, :]
    return (one - other) / np.maximum(one + other, TINY)


class BandDifference(EpochsTransformer):
    """Each channel's :func:`band_power`, then each pair's :func:`band_difference`.

    Parameters
    ----------
    bands : list of tuple | dict | None
        The edges ``(low, high)`` of each band in Hz; a dict also names them. None
        gives 1-7, 8-13, 14-29 and 30-50 Hz.
    pairs : "unique" | "ordered" | list of tuple
        Every pair once (84 features for six channels), in both orders (144), or
        pairs of channel names or indices. Right-left pairs such as ``("C4", "C3")``
        give Keirn and Aunon's asymmetry ratios.
    log : bool
        Whether to take the natural logarithm of the powers.
    sfreq : float | None
        The sampling rate, needed for arrays.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.

    Attributes
    ----------
    pairs_ : array, shape (n_pairs, 2)
        The pairs, as indices into ``ch_names_``.
    """

    def __init__(
        self,
        bands: Bands = None,
        *,
        pairs: Pairs = "unique",
        log: bool = True,
        sfreq: float | None = None,
        picks: Picks = None,
    ) -> None:
        self.bands = bands
        self.pairs = pairs
        self.log = log
        self.sfreq = sfreq
        self.picks = picks

    def _prepare(self, batch: Batch, y: Any) -> None:
        check_option("log", self.log, (True, False))
        self.pairs_ = _pair_indices(self.pairs, batch.ch_names)

    def _compute(self, batch: Batch) -> Array:
        power = band_power(batch.data, self._rate, self.bands)
        differences = band_difference(power, self.pairs_.tolist())
        levels = log_power(power) if self.log else power
        return by_channel(np.concatenate([levels, differences], axis=1))

    def _names(self, channels: list[str]) -> list[str]:
        pairs = [f"{channels[one]}-{channels[other]}" for one, other in self.pairs_]
        return channel_names(channels + pairs, list(_named_bands(self.bands)))


def _named_bands(bands: Bands) -> dict[str, Band]:
    given = _DEFAULT_BANDS if bands is None else bands
    try:
        values = given.values() if isinstance(given, Mapping) else given
        edges = [(float(low), float(high)) for low, high in values]
    except (TypeError, ValueError):
        edges = []
    if not edges or len(set(edges)) < len(edges):
        raise ValueError(f"bands must be distinct (low, high) pairs, got {bands!r}.")
    if isinstance(given, Mapping):
        return dict(zip(map(str, given), edges, strict=True))
    return {f"{low:g}-{high:g}Hz": (low, high) for low, high in edges}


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


@lru_cache(maxsize=128)
def _design(low: float, high: float, sfreq: float) -> tuple[Array, Array]:
    if not 0 <= low < high < sfreq / 2:
        raise ValueError(
            f"At a sampling rate of {sfreq:g} Hz, bands need 0 <= low < high < "
            f"{sfreq / 2:g} Hz, got {low:g}-{high:g} Hz. Choose other bands."
        )
    edges, kind = ((low, high), "bandpass") if low else (high, "lowpass")
    sections = butter(_FILTER_ORDER, edges, kind, fs=sfreq, output="sos")
    return np.ascontiguousarray(sections), np.ascontiguousarray(sosfilt_zi(sections))


@kernel
def _filtered_variance(block: Array, sections: Array, steady_state: Array) -> Array:
    """Do what ``sosfiltfilt`` and ``var`` do, for all lanes at once."""
    n_times, n_lanes = block.shape
    n_padded = n_times + 2 * _PADDING
    y = np.empty((n_padded, n_lanes))
    for t in range(n_padded):
        # Odd extension at both ends, less the first sample: flat stays exactly zero.
        edge = min(max(t - _PADDING, 0), n_times - 1)
        mirrored = 2 * edge - (t - _PADDING)
        for s in range(n_lanes):
            y[t, s] = 2 * (block[edge, s] - block[0, s]) - (
                block[mirrored, s] - block[0, s]
            )
    state = np.empty((len(sections), 2, n_lanes))
    for start, stop, step in ((0, n_padded, 1), (n_padded - 1, _PADDING - 1, -1)):
        for k in range(len(sections)):
            for s in range(n_lanes):
                state[k, 0, s] = steady_state[k, 0] * y[start, s]
                state[k, 1, s] = steady_state[k, 1] * y[start, s]
        for k in range(len(sections)):
            b0, b1, b2, _, a1, a2 = sections[k]
            z0, z1 = state[k, 0], state[k, 1]
            for t in range(start, stop, step):
                sample = y[t]
                for s in range(n_lanes):
                    x = sample[s]
                    sample[s] = filtered = b0 * x + z0[s]
                    z0[s] = b1 * x - a1 * filtered + z1[s]
                    z1[s] = b2 * x - a2 * filtered
    mean, variance = np.zeros(n_lanes), np.zeros(n_lanes)
    for t in range(_PADDING, _PADDING + n_times):
        for s in range(n_lanes):
            mean[s] += y[t, s] * (1 / n_times)
    for t in range(_PADDING, _PADDING + n_times):
        for s in range(n_lanes):
            variance[s] += (y[t, s] - mean[s]) ** 2 * (1 / n_times)
    return variance
