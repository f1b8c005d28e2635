"""Judge the signal of each electrode."""

from collections.abc import Sequence

import numpy as np

from ..._utils._typing import Array
from ...trials import is_railed


def check_signal(data: Array, sfreq: float, ch_names: Sequence[str]) -> dict[str, str]:
    """Find the channels that are flat, railed or full of mains.

    Parameters
    ----------
    data : array, shape (n_channels, n_times)
        A second or more of unfiltered EEG.
    sfreq : float
        The sampling rate in Hz.
    ch_names : list of str
        The name of each row.

    Returns
    -------
    problems : dict
        ``"flat"``, ``"railed"`` or ``"full of mains"``, for each channel that is. The
        last means more power at 50 or 60 Hz than in all of 1-40 Hz.
    """
    from scipy.signal import periodogram

    freqs, density = periodogram(np.nan_to_num(data), sfreq, "hann", detrend="linear")
    eeg = density[:, (freqs >= 1) & (freqs <= 40)].sum(axis=1)
    mains = density[:, (abs(freqs - 50) <= 2) | (abs(freqs - 60) <= 2)].sum(axis=1)
    problems = {}
    for name, row, hums in zip(ch_names, np.nan_to_num(data), mains > eeg, strict=True):
        if not np.ptp(row):
            problems[name] = "railed" if abs(row[0]) > 0.05 else "flat"
        elif is_railed(row):
            problems[name] = "railed"
        elif hums:
            problems[name] = "full of mains"
    return problems
