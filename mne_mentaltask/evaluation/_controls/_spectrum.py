"""The parts of the spectrum that several controls read."""

from functools import cached_property

import numpy as np
from scipy import fft
from scipy.signal.windows import kaiser, tukey

from ..._utils._typing import Array
from ...preprocessing import STOP_RATIO
from .._windows import Windows

MAINS = (50.0, 60.0, 100.0, 120.0)
# The taper leaks 106 dB less than a window holds, beyond this many bins.
_BETA, _LOBE, _FLOOR = 14.0, 4.6, 1e-10
_ABOVE = 45.0  # Hz, unless the band reaches higher
_BETA_BAND = (18.0, 26.0)  # what any file still has, to compare with
_DAMPED, _GONE = 1e-3, 1e-7  # of that power
_SLOW = 4.0  # Hz
_BATCH_VALUES = 2**18


class Spectrum:
    """The power of the windows as recorded, and how high up the file holds any."""

    def __init__(self, windows: Windows) -> None:
        self._windows = windows
        n_times = windows.recorded.shape[2]
        self.freqs = fft.rfftfreq(n_times, 1 / windows.sfreq)
        self.resolution = windows.sfreq / n_times

    @cached_property
    def power(self) -> Array:
        """Each window's power, with a taper that lets nothing of the EEG leak."""
        return self.tapered(kaiser(self._windows.recorded.shape[2], _BETA))

    @cached_property
    def high_level(self) -> Array:
        """The 90th percentile of ``power`` over windows, as (n_channels, n_freqs)."""
        return np.percentile(self.power, 90, axis=0)

    @cached_property
    def above(self) -> Array:
        """The bins above the band that the rows get."""
        margin = _LOBE * self.resolution
        edge = STOP_RATIO * self._windows.epochs.info["lowpass"]
        edge = edge if _ABOVE < edge < self._windows.sfreq / 2 - margin - 10 else _ABOVE
        return np.flatnonzero(self.freqs >= edge + margin)

    @cached_property
    def is_low_passed(self) -> bool:
        """Whether a filter has left nothing to read above the band.

        Headers omit filters, and state some that are gentle. So the samples decide,
        unless the header tells of a filter that was open up to 45 Hz.
        """
        if not len(self.above):
            return False
        nearest = self.above[self.freqs[self.above] <= self.freqs[self.above[0]] + 10]
        left = np.max(np.median(self._against_beta[:, nearest], axis=1))
        stated = self._windows.unfiltered.info["lowpass"]
        is_open = _ABOVE <= stated < self._windows.sfreq / 2
        at_floor = np.median(self.high_level[:, nearest], axis=1).max() <= _FLOOR
        return bool(at_floor or left < (_GONE if is_open else _DAMPED))

    @cached_property
    def top(self) -> float:
        """The highest frequency that the file still has."""
        stated = min(self._windows.unfiltered.info["lowpass"], self.freqs[-1])
        held = np.median(self._against_beta, axis=0) > 30 * _DAMPED
        measured = self.freqs[np.argmax(~held & (self.freqs > _BETA_BAND[0]))]
        return float(stated if stated < _ABOVE else min(stated, measured or stated))

    def tapered(self, taper: Array) -> Array:
        """Give the power in each bin, as a share of the channel's usual total."""
        data = self._windows.recorded
        power = np.empty((*data.shape[:2], len(self.freqs)))
        size = max(_BATCH_VALUES // data[0].size, 1)
        for first in range(0, len(data), size):
            part = data[first : first + size]
            values = fft.rfft((part - part.mean(axis=2, keepdims=True)) * taper)
            power[first : first + size] = values.real**2 + values.imag**2
        power /= np.maximum(np.median(power.sum(axis=2), axis=0), 1e-300)[:, np.newaxis]
        return power

    @cached_property
    def _against_beta(self) -> Array:
        low, high = np.searchsorted(self.freqs, _BETA_BAND)
        low = min(low, len(self.freqs) - 1)
        beta = self.high_level[:, low : max(high, low + 1)].mean(axis=1, keepdims=True)
        return self.high_level / np.maximum(beta, _FLOOR)


def log_powers(power: Array, groups: list[Array]) -> Array:
    """Give each group of bins' log power, as (n_windows, n_channels, n_groups)."""
    means = np.stack([power[..., bins].mean(axis=2) for bins in groups], axis=2)
    # One floor for all windows, lest leakage from the EEG pass for a control's signal.
    return np.log(np.maximum(means, _FLOOR))


def slow_parts(data: Array, sfreq: float) -> Array:
    """Replace each series by its sine and cosine parts up to 4 Hz, less its mean."""
    return band_parts(data, sfreq, 0, _SLOW)


def band_parts(data: Array, sfreq: float, low: float, high: float) -> Array:
    """Give the sine and cosine parts within a band, or else the first above it."""
    n_times = data.shape[-1]
    first, last = int(low * n_times / sfreq) + 1, int(high * n_times / sfreq)
    cycles = np.arange(first, max(first, last) + 1)
    angles = 2 * np.pi / n_times * np.outer(np.arange(n_times), cycles)
    basis = np.hstack([np.sin(angles), np.cos(angles)]) * tukey(n_times, 0.25)[:, None]
    return data @ (basis - basis.mean(axis=0))


def log_variance(parts: Array) -> Array:
    """Give the logarithm of the mean square over the last axis, finite if flat."""
    variance = np.mean(parts**2, axis=-1)
    return np.log(np.maximum(variance, max(_FLOOR * variance.mean(), 1e-300)))


def regression(sources: Array, targets: Array) -> Array:
    """Fit (n_targets, n_sources) weights to arrays of (n_windows, n_series, n)."""
    A, B = (x.swapaxes(1, 2).reshape(-1, x.shape[1]) for x in (sources, targets))
    size = np.maximum(np.linalg.norm(A, axis=0), 1e-300)
    return np.linalg.lstsq(A / size, B, rcond=1e-6)[0].T / size
