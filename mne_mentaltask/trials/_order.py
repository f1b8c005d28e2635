"""Lay windows on one axis of time, however their Epochs were cut and joined.

Concatenation shifts events, and repeats the trial numbers and onsets of each part.
Whether two parts are one recording is settled by their samples: windows that claim the
same time must hold the same signal.
"""

import mne
import numpy as np
import pandas as pd

from .._utils._typing import Array
from ._origin import is_unordered

_PAIRS = 15  # of windows to compare
_ALIKE, _IDENTICAL = 0.4, 0.999  # correlations; filtering epochs lowers them


def order_is_known(epochs: mne.BaseEpochs) -> bool:
    """Tell whether the trials lie in the order in which they were recorded."""
    metadata = epochs.metadata
    as_published = metadata is not None and "trial_number" in metadata
    return not (as_published and is_unordered(epochs.info))


def event_starts(epochs: mne.BaseEpochs, rate: float) -> Array:
    """Give each epoch's start in seconds. If events only count, epochs lie in a row."""
    samples = epochs.events[:, 0]
    starts = samples / rate
    order = np.argsort(samples, kind="stable")
    alike = _likeness(epochs, starts, order[:-1], order[1:])
    if np.any(np.diff(samples[order]) <= 1):  # as in MNE's default events
        are_times = alike is not None and alike > _IDENTICAL
    else:
        are_times = alike is None or alike > _ALIKE
    if not are_times:
        starts[order] = np.arange(len(order)) * len(epochs.times) / epochs.info["sfreq"]
    return starts + epochs.tmin


def find_recordings(
    epochs: mne.BaseEpochs, starts: Array, rate: float, origins: Array
) -> Array:
    """Tell which recording each window comes from, given each one's own time."""
    # Concatenation adds at least 10 s to the events of each part.
    shift = epochs.events[:, 0] - starts * rate
    order = np.argsort(shift, kind="stable")
    cuts = np.flatnonzero(np.diff(shift[order]) > 5 * epochs.info["sfreq"]) + 1
    if not len(cuts):
        return np.zeros(len(starts), int)
    recording = np.full(len(starts), -1)
    for part in np.split(order, cuts):
        # One that shares no subject, session or run with this part is another.
        related = recording[np.isin(origins, origins[part]) & (recording >= 0)]
        recording[part] = next(
            (
                number
                for number in pd.unique(related)
                if _fits(epochs, starts, part, np.flatnonzero(recording == number))
            ),
            recording.max() + 1,
        )
    return recording


def end_to_end(starts: Array, length: float, blocks: Array, ranks: Array) -> Array:
    """Shift blocks of windows so that they follow each other, lowest rank first."""
    frame = pd.DataFrame({"start": starts, "rank": ranks}).groupby(blocks)
    first = frame.min().sort_values(["rank", "start"], kind="stable")["start"]
    spans = (frame["start"].max() + length - first)[first.index]
    shifts = spans.cumsum() - spans + first.iloc[0] - first
    return starts + shifts.loc[blocks].to_numpy()


def _fits(epochs: mne.BaseEpochs, starts: Array, part: Array, others: Array) -> bool:
    others = others[np.argsort(starts[others])]
    after = np.searchsorted(starts[others], starts[part])
    neighbours = others[np.clip([*after, *after - 1], 0, len(others) - 1)]
    alike = _likeness(epochs, starts, np.tile(part, 2), neighbours)
    return alike is None or alike > _ALIKE


def _likeness(
    epochs: mne.BaseEpochs, starts: Array, ones: Array, others: Array
) -> float | None:
    """Correlate pairs of windows where they overlap; None if that tells nothing."""
    n_times = len(epochs.times)
    exact = (starts[others] - starts[ones]) * epochs.info["sfreq"]
    lags = np.rint(exact).astype(int)
    usable = np.flatnonzero((np.abs(exact - lags) < 0.05) & (abs(lags) <= n_times / 2))
    data = epochs.get_data(copy=False)
    correlations = []
    for pair in usable[:: max(len(usable) // _PAIRS, 1)]:
        one, other, lag = ones[pair], others[pair], lags[pair]
        if lag < 0:
            one, other, lag = other, one, -lag
        a, b = (
            x - x.mean(axis=1, keepdims=True)
            for x in (data[one, :, lag:], data[other, :, : n_times - lag])
        )
        sizes = np.linalg.norm(a, axis=1) * np.linalg.norm(b, axis=1)
        if (live := sizes > 0).any():
            correlations.append(np.median((a * b).sum(axis=1)[live] / sizes[live]))
    return float(np.median(correlations)) if correlations else None
