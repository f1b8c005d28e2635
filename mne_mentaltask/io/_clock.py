"""Find the rate and the lost samples, from counters and from stamps that jitter."""

import numpy as np
from scipy.ndimage import minimum_filter1d

from .._utils._runs import true_runs
from .._utils._typing import Array

_MOST_TO_FIT = 2**16  # stamps
_USUAL_RATES = (100, 125, 128, 160, 200, 220, 250, 256, 300, 500, 512, 1000, 1024, 2048)


def counter_gaps(counter: Array) -> Array:
    """Give the samples before which a counter skips. It may wrap, and step by two."""
    none = np.empty(0, int)
    steps = np.diff(counter)
    if not np.isfinite(counter).all() or not np.any(steps > 0):
        return none
    step = np.median(steps[steps > 0])
    wraps = (counter[:-1] > counter.max() - step) & (counter[1:] < counter.min() + step)
    regular = (steps == step) | (wraps & (steps < 0))
    if np.mean(steps == 0) > 0.3:  # it counts packets of several samples
        regular |= steps == 0
    return np.flatnonzero(~regular) + 1 if regular.mean() > 0.7 else none


def stamp_gaps(stamps: Array, sfreq: float) -> Array:
    """Give the samples before which time was lost.

    Stamps come late and in bursts, but never early. So a loss shows as a lasting step
    in their least delay, and a mere stall does not.
    """
    steps = np.diff(stamps) * sfreq
    if np.all(np.abs(steps - 1) < 0.1):
        return np.empty(0, int)
    regular = np.mean(np.abs(steps - 1) < 0.3) > 0.75
    reach = 4 if regular else max(round(sfreq), 4)
    delay = (stamps - stamps[0]) * sfreq - np.arange(len(stamps))
    ahead = minimum_filter1d(delay, reach, origin=-(reach // 2), mode="nearest")[1:]
    behind = minimum_filter1d(delay, reach, origin=(reach - 1) // 2, mode="nearest")[
        :-1
    ]
    rise = ahead - behind
    # Near the ends there are too few stamps to show the least delay.
    burst = 0.0 if regular else float(np.percentile(steps, 99))
    rise[:reach] -= burst
    rise[-reach:] -= burst
    noise = 0.0 if regular else 2 + 8 * np.median(np.abs(rise - np.median(rise)))
    least = 0.6 + noise + max(np.median(rise), 0) * (not regular)
    lost = steps < -sfreq  # the clock was set back, or another recording begins
    for start, stop in true_runs(rise > least):
        near = steps[start:stop]
        lost[start:stop] |= near > burst + 1 + least
        if not lost[start:stop].any() and near.max() > least:
            lost[start + near.argmax()] = True
    return np.flatnonzero(lost) + 1


def estimate_rate(stamps: Array, gaps: Array) -> float:
    """Estimate the samples in a unit of the stamps' time; 0 if they stand still."""
    steps = np.diff(stamps)
    if not np.any(steps > 0):
        return 0.0
    usual = np.median(steps[steps > 0])
    if np.mean(np.abs(steps - usual) < 0.3 * usual) > 0.75:
        jumps = np.abs(steps - usual) > 0.6 * usual
    else:
        jumps = np.abs(steps) > 5 * np.percentile(steps[steps > 0], 90)
    return fit_rate(stamps, np.union1d(gaps, np.flatnonzero(jumps) + 1)) or 1 / usual


def fit_rate(stamps: Array, gaps: Array) -> float:
    """Fit one slope to the stretches between gaps."""
    rows = np.arange(0, len(stamps), 1 + len(stamps) // _MOST_TO_FIT)
    stretch = np.searchsorted(gaps, rows, side="right")
    counts = np.maximum(np.bincount(stretch), 1)
    samples, times = (
        x - (np.bincount(stretch, x) / counts)[stretch]
        for x in (rows.astype(float), stamps[rows] - stamps[0])
    )
    slope = samples @ times
    return float(samples @ samples / slope) if slope > 0 else 0.0


def round_rate(rate: float, known: tuple[int, ...] = ()) -> float:
    """Take a rate for a device's own, or for a usual or whole one that is very near."""
    for candidates, slack in (
        (known, 0.05),
        (_USUAL_RATES, 0.004),
        ([round(rate)], 3e-4),
    ):
        nearest = min(candidates, key=lambda each: abs(each - rate), default=0)
        if abs(nearest - rate) <= slack * rate:
            return float(nearest)
    return round(rate, 3)
