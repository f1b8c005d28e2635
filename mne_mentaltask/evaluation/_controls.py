"""Classifiers that are given no brain activity."""

from typing import Self

import mne
import numpy as np
import pandas as pd
from scipy import fft
from scipy.signal.windows import kaiser
from sklearn.base import BaseEstimator, ClassifierMixin

from .._signal import log_power
from .._utils._typing import Array
from ..classifiers import ShrinkageLDA
from ..preprocessing import STOP_RATIO
from ._candidates import Candidate

CONTROLS = ("time", "offset", "mains", "above band")
_MAINS = (50.0, 60.0, 100.0, 120.0)
_ABOVE = 45.0  # Hz, unless the band reaches higher
# The taper leaks 106 dB less than a window holds, beyond this many bins.
_BETA, _LOBE, _FLOOR = 14.0, 4.6, 1e-10
_N_ABOVE, _BATCH_VALUES = 3, 2**21


class _NearestInTime(ClassifierMixin, BaseEstimator):
    """Guess the task of the training window that was recorded nearest in time."""

    def fit(self, X: Array, y: Array) -> Self:
        order = np.argsort(X, kind="stable")
        self.borders_, self.tasks_ = (X[order][1:] + X[order][:-1]) / 2, y[order]
        return self

    def predict(self, X: Array) -> Array:
        return self.tasks_[np.searchsorted(self.borders_, X)]


def make_controls(
    data: Array, info: mne.Info, table: pd.DataFrame
) -> dict[str, Candidate]:
    """Give the controls that these unfiltered windows, and their band, allow."""
    controls = {}
    if table.attrs["ordered"]:
        controls["time"] = Candidate(_NearestInTime(), table["start"].to_numpy())
    features = {"offset": data.mean(axis=2)} | _log_powers(data, info)
    return controls | {
        name: Candidate(ShrinkageLDA(), X) for name, X in features.items()
    }


def _log_powers(data: Array, info: mne.Info) -> dict[str, Array]:
    """Give each channel's log power at the mains, and in thirds of what is above."""
    sfreq, n_times = info["sfreq"], data.shape[2]
    freqs, resolution = fft.rfftfreq(n_times, 1 / sfreq), sfreq / n_times
    edge = STOP_RATIO * info["lowpass"]
    edge = edge if _ABOVE < edge < sfreq / 2 - _LOBE * resolution - 10 else _ABOVE
    above = np.flatnonzero(freqs >= edge + _LOBE * resolution)
    lines = [
        np.flatnonzero(np.abs(freqs - f) <= max(resolution / 2, 0.5)) for f in _MAINS
    ]
    groups = {
        "mains": [bins for bins in lines if len(bins)],
        "above band": [bins for bins in np.array_split(above, _N_ABOVE) if len(bins)],
    }
    taper, powers = kaiser(n_times, _BETA), []
    for part in np.array_split(data, min(1 + data.size // _BATCH_VALUES, len(data))):
        density = (
            np.abs(fft.rfft((part - part.mean(axis=2, keepdims=True)) * taper)) ** 2
        )
        means = [
            density[..., bins].mean(axis=2) for each in groups.values() for bins in each
        ]
        powers.append(np.stack([density.sum(axis=2), *means], axis=2))
    total, power = np.split(np.concatenate(powers), [1], axis=2)
    # One floor for all windows, lest leakage from the EEG pass for a control's signal.
    logs = log_power(np.maximum(power, _FLOOR * np.median(total, axis=0)))
    parts = np.split(logs, [len(groups["mains"])], axis=2)
    return {
        name: part.reshape(len(data), -1)
        for name, part in zip(groups, parts, strict=True)
        if part.size
    }
