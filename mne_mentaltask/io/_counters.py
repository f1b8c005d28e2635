"""What a device's counter says: which samples were lost, and which stand twice."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from .._utils._messages import counted, note
from .._utils._typing import Array

_MOST_COPIES = 8  # of a row; more are a stretch in which every channel is railed


@dataclass(frozen=True)
class Count:
    """The samples before which a counter skips, and those in one turn if it wraps."""

    gaps: Array
    turn: float | None


def read_counter(counter: Array) -> Count | None:
    """Follow a counter, which may wrap, step by two or count packets; None if none."""
    steps = np.diff(counter)
    if not np.isfinite(counter).all() or not np.any(steps > 0):
        return None
    step = np.median(steps[steps > 0])
    per_count = 1.0
    regular = steps == step
    if np.mean(steps == 0) > 0.3:  # it counts packets of several samples
        per_count = len(steps) / np.count_nonzero(steps)
        regular |= steps == 0
    odd = np.flatnonzero(~regular)
    before, after = counter[odd], counter[odd + 1]
    wraps = (before > counter.max() - step) & (after < counter.min() + step)
    regular[odd] = (wraps & (after < before)) | _is_habit(counter, odd)
    if np.mean(regular[steps != 0]) < 0.6:
        return None
    turn = float((np.ptp(counter) / step + 1) * per_count)
    return Count(np.flatnonzero(~regular) + 1, turn if np.any(steps < 0) else None)


def without_repeats(
    data: Array, stamps: Array | None, counter: Array | None
) -> tuple[Array, Any, Any, Array]:
    """Drop the samples that stand twice, and say so. Also tell which they were."""
    twice = repeated_rows(data, stamps, counter)
    if not twice.any():
        return data, stamps, counter, twice
    note(f"Dropped {counted(twice.sum(), 'row')} that stood twice, as repeats.")
    stamps, counter = (
        None if key is None else key[~twice] for key in (stamps, counter)
    )
    return data[:, ~twice], stamps, counter, twice


def repeated_rows(data: Array, stamps: Array | None, counter: Array | None) -> Array:
    """Tell which samples are copies of earlier ones, with their stamp or their count.

    ``data`` has shape (n_channels, n_times).
    """
    import pandas as pd

    twice = np.zeros(data.shape[1], bool)
    keys = [key for key in (stamps, counter) if key is not None]
    if not keys or all(np.all(np.diff(key) > 0) for key in keys):
        return twice
    digest = np.zeros(data.shape[1])
    for number, row in enumerate(data[:8]):
        digest += np.sqrt(number + np.pi) * np.nan_to_num(row, posinf=0, neginf=0)
    rows, values = pd.factorize(digest, use_na_sentinel=False)
    if len(values) == len(rows):
        return twice
    same_key = np.zeros(len(rows), bool)
    if stamps is not None:
        moments = pd.factorize(stamps, use_na_sentinel=False)[0]
        same_key |= pd.Index(moments).duplicated()
        twice |= pd.Index(moments * len(values) + rows).duplicated()
    if counter is not None:
        same_key[1:] |= (held := np.diff(counter) == 0)
        twice[1:] |= held & (np.diff(rows) == 0)
    twice &= digest != 0
    share = twice.sum() / max(same_key.sum(), 1)
    if share > 0.9:
        return twice
    # Within a packet, a coarse signal also repeats itself by chance.
    rare = np.bincount(rows)[rows] <= _MOST_COPIES
    chance = np.mean(pd.Index(rows).duplicated()[~twice] & rare[~twice])
    twice &= rare | (np.roll(twice & rare, 1) & np.roll(twice & rare, -1))
    return twice & (chance < 0.1 * share and rare.mean() > 0.5 and twice.sum() > 3)


def _is_habit(counter: Array, odd: Array) -> Array:
    """Tell which of these steps the counter takes nearly whenever it gets there."""
    if not len(odd):
        return np.zeros(0, bool)
    moves = counter[odd] + 1j * counter[odd + 1]
    _, which, taken = np.unique(moves, return_inverse=True, return_counts=True)
    left = np.sort(counter[:-1][np.diff(counter) != 0])
    visits = np.searchsorted(left, counter[odd], "right") - np.searchsorted(
        left, counter[odd]
    )
    return (taken[which] >= 3) & (taken[which] > 0.6 * visits) & (visits > 0)
