"""Find the channels of a live window that hold no EEG."""

import numpy as np

from .._signal import TINY, Spectra
from .._utils._runs import true_runs
from .._utils._typing import Array
from ._decoder import TaskDecoder

_STILL_SECONDS, _STILL_SAMPLES = 0.1, 16  # no live channel holds one value so long
_CLIPPED = 0.05  # of a window
_RAIL = 0.05  # volts, above which a still channel is at its converter's limit
# Times the power of training. Blinks and muscles of 26 people reached 9.
_NOISY, _STILL_NOISY = 15.0, 6.0
_MOST_COMMON_RISE = 4.0  # in the power of all channels, as on another day


def find_dead(window: Array, sfreq: float) -> dict[int, str]:
    """Give ``"NaN"``, ``"flat"`` or ``"railed"`` for each row that is."""
    finite = np.all(np.abs(window) < 1e100, axis=1)  # larger, and powers overflow
    faults = dict.fromkeys(np.flatnonzero(~finite).tolist(), "NaN")
    still = window[:, 1:] == window[:, :-1]
    least = min(max(_STILL_SECONDS * sfreq, _STILL_SAMPLES), still.shape[1])
    suspects = finite & (still.sum(axis=1) >= max(least / 2, 1))
    for row in np.flatnonzero(suspects).tolist():
        x, runs = window[row, 1:], true_runs(still[row])
        start, stop = runs[np.diff(runs).argmax()]
        if stop - start >= least:
            faults[row] = "railed" if abs(x[start]) > _RAIL else "flat"
        elif np.mean(still[row] & ((x == x.min()) | (x == x.max()))) > _CLIPPED:
            faults[row] = "railed"
    return faults


class NoiseWatch:
    """Tell which channels have far more power than in training, in half of the bands.

    A loose electrode is loud at all frequencies. Blinks, rhythms and muscles are not.
    """

    def __init__(self, decoder: TaskDecoder) -> None:
        panel = decoder._panels[0]  # it has all channels and bands
        low, high = np.transpose(panel.bands)
        holds = (low[:, None] <= low) & (high <= high[:, None])
        narrow = np.flatnonzero(holds.sum(axis=1) == 1)
        self._bands = [panel.bands[index] for index in narrow]
        mean = np.sum(np.linalg.inv(panel.whiteners[narrow]) ** 2, axis=2)
        # A task may be loud by itself, as a clenched jaw is.
        rise = decoder.patterns_[narrow].max(axis=1).clip(0)
        self._usual = mean * np.exp(np.sqrt(len(decoder.classes_) - 1) * rise) + TINY
        self._noisy = np.zeros(len(decoder.ch_names_), bool)

    def __call__(self, spectra: Spectra) -> Array:
        """Mark the noisy channels of the next piece."""
        ratios = np.array([spectra.power(b)[0] for b in self._bands]) / self._usual
        n_bands, n_channels = ratios.shape
        common = np.sort(ratios)[:, (n_channels - 1) // 2, np.newaxis]
        excess = np.sort(ratios / common.clip(1, _MOST_COMMON_RISE), 0)[n_bands // 2]
        self._noisy = excess > np.where(self._noisy, _STILL_NOISY, _NOISY)
        return self._noisy
