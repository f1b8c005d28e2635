"""Follow a signal's offset and drift, but not its blinks."""

from typing import Any

import mne
import numpy as np

from .._utils._typing import Array
from ..trials import codes, good_spans, trial_table

_BLOCK = 0.1  # seconds that are averaged to one point
_REACH = 25  # points on each side of a local line
_LONG_EPOCH, _LONG_PAUSE = 4.0, 9.0  # seconds
_ROUNDS, _OUTLIER = 4, 3.0  # in median absolute residuals


class Baseline:
    """A robust local line through each unbroken stretch of a Raw or of Epochs.

    A high-pass would shrink a blink and leave its undershoot behind.
    """

    def __init__(self, inst: Any) -> None:
        self._sfreq = inst.info["sfreq"]
        # A chain is (epochs, their start in seconds, first sample, last sample + 1).
        self._chains: list[tuple[Array, Array, int, int]]
        if isinstance(inst, mne.io.BaseRaw):
            spans = good_spans(inst, skip_bad=False)
            self._chains = [(np.zeros(1, int), np.zeros(1), *span) for span in spans]
            return
        table = trial_table(inst)
        order = np.argsort(table["start"].to_numpy(), kind="stable")
        starts = table["start"].to_numpy()[order]
        origins = codes(table, ["subject", "session", "run"])[order]
        seconds = len(inst.times) / self._sfreq
        apart = (np.diff(origins) != 0) | (np.diff(starts) > seconds + _LONG_PAUSE)
        cuts = np.flatnonzero(apart | (seconds >= _LONG_EPOCH)) + 1
        self._chains = [
            (rows, times - times[0], 0, len(inst.times))
            for rows, times in zip(
                np.split(order, cuts), np.split(starts, cuts), strict=True
            )
        ]

    def __call__(self, signal: Array) -> Array:
        """Give the baseline of a signal of shape (n_epochs, n_times)."""
        baseline = np.zeros_like(signal)
        for rows, starts, first, stop in self._chains:
            part = signal[rows, first:stop]
            times = starts[:, np.newaxis] + np.arange(stop - first) / self._sfreq
            edges = np.arange(0, stop - first, max(round(_BLOCK * self._sfreq), 1))
            counts = np.diff(edges, append=stop - first)
            at, means = (
                (np.add.reduceat(x, edges, axis=1) / counts).ravel()
                for x in (times, part)
            )
            points = np.flatnonzero(np.isfinite(means))
            points = points[np.argsort(at[points], kind="stable")]
            if len(points):
                line = _robust_line(at[points], means[points])
                baseline[rows, first:stop] = np.interp(times, at[points], line)
        return baseline


def _robust_line(times: Array, values: Array) -> Array:
    """Fit a line around each point, again and again with outliers weighed down."""
    n = len(times)
    low = np.clip(np.arange(n) - _REACH, 0, max(n - 2 * _REACH - 1, 0))
    high = np.minimum(low + 2 * _REACH + 1, n)
    times, centre = times - times.mean(), np.median(values)
    values, weights = values - centre, np.ones(n)
    terms = np.array([np.ones(n), times, times**2, values, times * values])
    for _ in range(_ROUNDS):
        sums = np.pad(np.cumsum(weights * terms, axis=1), ((0, 0), (1, 0)))
        total, *moments = sums[:, high] - sums[:, low]
        t, tt, x, tx = moments / total
        line = x + (tx - t * x) / np.maximum(tt - t**2, 1e-6) * (times - t)
        residuals = np.abs(values - line)
        limit = _OUTLIER * np.median(residuals) or np.inf
        weights = np.maximum(1 / (1 + (residuals / limit) ** 4), 1e-4)
    return line + centre
