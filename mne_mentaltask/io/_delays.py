"""The least delay of time stamps, which is steady until samples are lost.

A stamp says when a packet arrived: late by a varying time, and never early. A sample's
delay is its stamp less its number times the period. Its least value over a second or
two stays put through packets, jitter, rounding and stalls, and steps up at a loss.
"""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Self

import numpy as np

from .._utils._runs import true_runs
from .._utils._typing import Array

NO_GAPS = np.empty(0, int)
_BLOCK = 2.0  # seconds in which some stamp is on time
_MADE_UP = 20.0  # seconds within which a stall is made up
_LONGEST_STALL = 2.0
_PROOF = 0.5  # seconds for which a rise must be seen to last
_RADIO = 0.02  # seconds by which a radio link can shift its timing for good
_SET_BACK = 0.5
_LEAST_PAUSE, _LEAST_PIECE = 0.75, 0.45  # seconds


@dataclass(frozen=True)
class _Link:
    """The period, the usual wait for a packet, and the jitter of packets' delays."""

    period: float
    wait: float
    jitter: float

    @classmethod
    def measure(cls, delay: Array, period: float) -> Self:
        steps = np.diff(_blocks(delay, round(_BLOCK / period)))
        wait = max(float(np.median(steps.max(axis=1))), 0.0)
        # Samples that are stamped together wait for the last one, which is no jitter.
        together = np.mean(np.abs(steps + period) < 0.5 * period) > 0.45
        packet = round(wait / period) + 1 if together else 1
        ends = _least_behind(delay[: 2**17], packet)[min(packet, len(delay) - 2) :]
        lag = max(min(round(1 / period), len(ends) // 8), 1)
        falls = (ends[:-lag] - ends[lag:])[:: 1 + len(ends) // 2**12]
        # Jitter makes the delay fall as often as rise, and losses never do.
        return cls(period, wait, 2 * max(float(np.quantile(falls, 0.83)), 1e-9))

    @cached_property
    def least_loss(self) -> float:
        """The smallest rise of the least delay that may be a loss."""
        return max(0.6 * self.period + 0.7 * self.jitter, min(0.7 * self.wait, _RADIO))

    @cached_property
    def sure_loss(self) -> float:
        """A rise that jitter cannot give, however few packets are seen."""
        return 2 * self.least_loss + 1.5 * self.jitter


def frequent_pauses(stamps: Array) -> Array:
    """Find the pauses of a recording in short pieces, such as one of trials alone.

    They would pass for the waits between bursts, but a burst takes no time. Stamps
    may also start anew with each piece.
    """
    steps = np.abs(np.diff(stamps))
    pauses = np.flatnonzero(steps > _LEAST_PAUSE) + 1
    if len(pauses) < 2 or np.median(steps[pauses - 1]) < 2.5 * _burst_wait(steps):
        return NO_GAPS
    starts, stops = np.append(0, pauses), np.append(pauses, len(stamps))
    take_time = np.median(stamps[stops - 1] - stamps[starts]) > _LEAST_PIECE
    return pauses if take_time and np.median(stops - starts) < 2**11 else NO_GAPS


def regular_step(stamps: Array) -> float | None:
    """Give the period, if the stamps were made by counting and only losses upset it."""
    steps = np.diff(stamps)
    usual = np.median(steps)
    alike = np.abs(steps - usual) < 0.3 * usual
    hurried = (steps < 0.7 * usual) & (steps > -100 * usual)
    if alike.mean() < 0.9 or hurried.any():
        return None
    # The stamps within a burst can be even too, but they do not add up to the time.
    stamps = _closed_up(stamps)
    lag = min(1024, max(len(stamps) // 3, 1))
    spans = (stamps[lag:] - stamps[:-lag])[:: 1 + len(stamps) // 2**12]
    step = float(steps[alike].mean())
    return step if np.quantile(spans, 0.25) < 1.25 * lag * step else None


def rough_period(stamps: Array) -> float:
    """Estimate the period in the stamps' own unit, to a few percent; 0 if none."""
    if step := regular_step(stamps):
        return step
    stamps = _closed_up(stamps)
    moves = max(int(np.count_nonzero(np.diff(stamps))), 1)
    # Far enough to pass many packets, and near enough to miss most losses.
    lag = int(min(max(512, 8 * len(stamps) / moves), max(len(stamps) // 3, 1)))
    spans = stamps[lag:] - stamps[:-lag]
    low, high = np.quantile(spans[:: 1 + len(spans) // 2**14], [0.2, 0.6])
    return max(float(spans[(spans >= low) & (spans <= high)].mean()) / lag, 0.0)


def fit_period(stamps: Array, period: float, gaps: Array, *, near: bool) -> float:
    """Fit the least delay of each block, between gaps.

    With ``near``, only neighbours are compared, so that unknown gaps do no harm.
    """
    edges = np.array([0, *gaps, len(stamps)])
    length = max(int(min(_BLOCK / period, int(np.diff(edges).max()) / 3)), 1)
    delay = _delay(stamps, period)
    rises, runs = [], []
    for start, stop in pairwise(edges):
        if (n_blocks := (stop - start) // length) > 1:
            blocks = delay[start : start + n_blocks * length].reshape(n_blocks, -1)
            least = start + length * np.arange(n_blocks) + blocks.argmin(axis=1)
            apart = 1 if near else (n_blocks + 1) // 2
            rises.append(delay[least[apart:]] - delay[least[:-apart]])
            runs.append(least[apart:] - least[:-apart])
    if not runs:
        return period
    weights = np.concatenate(runs)
    slopes = np.concatenate(rises) / weights
    order = np.argsort(slopes)
    middle = np.searchsorted(np.cumsum(weights[order]), weights.sum() / 2)
    return max(period + float(slopes[order[middle]]), period / 2)


def find_losses(stamps: Array, period: float) -> tuple[Array, Array, float]:
    """Give the samples before which time was lost, how much, and the stamps' jitter."""
    delay = _delay(stamps, period)
    if regular_step(stamps):
        return *_lasting_steps(delay, period), 0.0
    # Where the clock was set back, or another recording begins, all starts anew.
    back = np.flatnonzero(np.diff(delay) < -_SET_BACK)
    if len(back):
        floor = _least_behind(delay, round(_MADE_UP / period))
        back = back[delay[back + 1] < floor[back] - _SET_BACK] + 1
    link = _Link.measure(_delay(_closed_up(stamps), period), period)
    gaps, sizes = [back], [np.full(len(back), np.inf)]
    for start, part in zip([0, *back], np.split(delay, back), strict=True):
        found, lost = _lasting_rises(part, link)
        gaps.append(start + found)
        sizes.append(lost)
    order = np.argsort(np.concatenate(gaps))
    return np.concatenate(gaps)[order], np.concatenate(sizes)[order], link.jitter


def sample_times(stamps: Array, period: float, gaps: Array) -> Array:
    """Give the time at which each sample would have come with the least delay."""
    if regular_step(stamps):
        return _forward(stamps, period)
    delay, reach = _delay(stamps, period), max(round(2 * _BLOCK / period), 1)
    floor = [
        np.minimum(_least_behind(part, reach), _least_ahead(part, reach))
        for part in np.split(delay, gaps)
    ]
    return _forward(stamps - delay + np.concatenate(floor), period)


def _lasting_steps(delay: Array, period: float) -> tuple[Array, Array]:
    """Find the gaps in regular stamps, where a single step shows each."""
    steps = np.diff(delay)
    gaps = np.flatnonzero(np.abs(steps) > 0.6 * period)
    if len(gaps):
        rising = np.cumsum(np.where(steps < -0.6 * period, 0, steps))
        regained = rising[gaps] - _least_ahead(rising, round(_MADE_UP / period))[gaps]
        gaps = gaps[(steps[gaps] < 0) | (regained < steps[gaps] - 0.4 * period)]
    return gaps + 1, np.abs(steps[gaps])


def _lasting_rises(delay: Array, link: _Link) -> tuple[Array, Array]:
    ahead = _least_ahead(delay, round(_MADE_UP / link.period))
    behind = _least_behind(delay, round(max(_BLOCK, 6 * link.wait) / link.period))
    rises, jumps = ahead[1:] - behind[:-1], np.diff(ahead)
    candidates: list[int] = []
    for start, stop in true_runs(rises > link.least_loss):
        # The least delay ahead creeps up, and jumps where the samples are missing.
        clear = np.flatnonzero(jumps[start:stop] > link.least_loss).tolist()
        candidates += [start + i for i in clear or [int(jumps[start:stop].argmax())]]
    gaps: list[int] = []
    for gap in reversed(candidates):
        rest = delay[gap + 1 : gaps[-1] + 1 if gaps else None]
        # Too little may follow a loss that another one succeeds.
        sure = link.wait + (link.sure_loss if gaps else _LONGEST_STALL)
        if jumps[gap] > sure or _lasts(rest, rises[gap], link):
            gaps.append(gap)
    return np.array(gaps[::-1], int) + 1, rises[gaps[::-1]]


def _lasts(rest: Array, rise: float, link: _Link) -> bool:
    """Tell a loss from a delay whose end was not seen."""
    seconds = len(rest) * link.period
    if seconds >= _MADE_UP:
        return True
    needed = (_PROOF, 2) if rise > link.sure_loss else (_BLOCK, 12)
    if seconds < max(needed[0], needed[1] * link.wait):
        return False
    first, second = (half.min() for half in np.array_split(rest, 2))
    return bool(first - second < max(link.least_loss, 0.1 * rise))  # else it catches up


def _closed_up(stamps: Array) -> Array:
    """Take frequent pauses out."""
    if not len(pauses := frequent_pauses(stamps)):
        return stamps
    paused = np.zeros(len(stamps))
    steps = np.diff(stamps)
    paused[pauses] = steps[pauses - 1] - _burst_wait(np.abs(steps))
    return stamps - np.cumsum(paused)


def _burst_wait(steps: Array) -> float:
    """Give the usual wait for a long burst, or 0 if there are few of them."""
    waits = steps[(steps > _LEAST_PAUSE / 6) & (steps <= _LEAST_PAUSE)]
    return (
        float(np.median(waits)) if 2 * len(waits) > np.sum(steps > _LEAST_PAUSE) else 0
    )


def _forward(times: Array, period: float) -> Array:
    """Let time run on where the clock was set back."""
    steps = np.diff(times, prepend=times[0])
    set_back = np.where(steps < -_SET_BACK, period - steps, 0)
    return np.maximum.accumulate(times + np.cumsum(set_back))


def _blocks(values: Array, length: int) -> Array:
    """Take three or more blocks from all over, as rows."""
    length = max(min(length, len(values) // 3), 2)
    blocks = values[: len(values) // length * length].reshape(-1, length)
    return blocks[:: 1 + len(blocks) // 64]


def _delay(stamps: Array, period: float) -> Array:
    return stamps - stamps[0] - period * np.arange(len(stamps))


def _least_behind(values: Array, reach: int) -> Array:
    """Give the least of each value and of those before it, ``reach`` in all."""
    from scipy.ndimage import minimum_filter1d

    reach = max(min(reach, len(values)), 1)
    return minimum_filter1d(values, reach, origin=(reach - 1) // 2, mode="nearest")


def _least_ahead(values: Array, reach: int) -> Array:
    return _least_behind(values[::-1], reach)[::-1]
