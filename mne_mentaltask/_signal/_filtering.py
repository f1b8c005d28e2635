"""Zero-phase Butterworth filters for many short series at once."""

from functools import lru_cache

import numpy as np
from scipy.signal import butter, sosfilt_zi

from .._utils._jit import kernel
from .._utils._typing import Array
from ._series import as_series, lane_blocks

_ORDER = 4
PADDING = 3 * (2 * _ORDER + 1)  # as scipy.signal.sosfiltfilt pads a band-pass


def band_pass(X: Array, sfreq: float, low: float, high: float | None) -> Array:
    """Filter each series. With no ``high`` it is a high-pass."""
    sections, steady_state = design(low, high, sfreq)
    series, _ = as_series(X, PADDING + 1, "Filtering")
    filtered = np.empty(series.shape)
    for rows, block in lane_blocks(series):
        filtered[rows] = filter_lanes(block, sections, steady_state).T
    return filtered.reshape(X.shape)


@lru_cache(maxsize=128)
def design(low: float, high: float | None, sfreq: float) -> tuple[Array, Array]:
    """Give a filter's sections, and their state after an endless input of ones."""
    if high is None:
        sections = butter(_ORDER, low, "highpass", fs=sfreq, output="sos")
    elif 0 <= low < high < sfreq / 2:
        edges, kind = ((low, high), "bandpass") if low else (high, "lowpass")
        sections = butter(_ORDER, edges, kind, fs=sfreq, output="sos")
    else:
        raise ValueError(
            f"At a sampling rate of {sfreq:g} Hz, bands need 0 <= low < high < "
            f"{sfreq / 2:g} Hz, got {low:g}-{high:g} Hz. Choose other bands."
        )
    return np.ascontiguousarray(sections), np.ascontiguousarray(sosfilt_zi(sections))


@kernel
def filter_lanes(block: Array, sections: Array, steady_state: Array) -> Array:
    """Do what ``sosfiltfilt`` does, to all lanes at once, less their first samples."""
    n_times, n_lanes = block.shape
    n_padded = n_times + 2 * PADDING
    y = np.empty((n_padded, n_lanes))
    for t in range(n_padded):
        # Odd extension at both ends, less the first sample: flat stays exactly zero.
        edge = min(max(t - PADDING, 0), n_times - 1)
        mirrored = 2 * edge - (t - PADDING)
        for s in range(n_lanes):
            y[t, s] = 2 * (block[edge, s] - block[0, s]) - (
                block[mirrored, s] - block[0, s]
            )
    state = np.empty((len(sections), 2, n_lanes))
    for start, stop, step in ((0, n_padded, 1), (n_padded - 1, PADDING - 1, -1)):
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
    return y[PADDING : PADDING + n_times]
