"""The one clock of tables, XDF and live streams: the rate, the gaps and the times."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from .._utils._typing import Array
from ._counters import Count, read_counter
from ._delays import (
    NO_GAPS,
    find_losses,
    fit_period,
    frequent_pauses,
    rough_period,
    sample_times,
)

NEAR = 0.005  # the share by which two measures of one rate may differ
_FAR = 0.015
_USUAL_RATES = (
    *(100, 125, 128, 160, 200, 220, 240, 250, 256, 300, 400, 500, 512, 600),
    *(1000, 1024, 1200, 2000, 2048, 2400, 4000, 4096, 4800, 5000),
)
_MANY_GAPS = 100
_PAUSE = 2.0  # seconds of lasting delay, for which no counter is taken at its word
_LIVE_SPAN, _LIVE_STEP = 12.0, 0.25  # seconds


@dataclass(frozen=True)
class Timing:
    """What stamps and a counter say of a series of samples.

    ``sfreq`` is the rate to use, and ``measured`` that of the stamps; either is 0 if
    unknown. ``gaps`` are the samples before which some were lost. ``doubt`` is what the
    user should be told if the stamps contradict the declared rate, or give an odd one.
    """

    sfreq: float
    measured: float
    gaps: Array
    doubt: str | None = None
    stamps: Array | None = field(default=None, repr=False)

    @cached_property
    def times(self) -> Array:
        """When each sample was taken, on the clock of the stamps."""
        assert self.stamps is not None
        return sample_times(self.stamps, 1 / (self.measured or self.sfreq), self.gaps)

    @property
    def lost(self) -> Array:
        """The seconds missing at each gap; infinite where the clock was set back."""
        if self.stamps is None or not self.measured or not len(self.gaps):
            return np.zeros(len(self.gaps))
        lost = self.times[self.gaps] - self.times[self.gaps - 1] - 1 / self.measured
        is_new = self.stamps[self.gaps] < self.stamps[self.gaps - 1] - 0.5
        return np.where(is_new, np.inf, np.maximum(lost, 0))

    def locate(self, at: Array) -> Array:
        """Find the sample that is nearest to each of these times."""
        samples = np.interp(at, self.times, np.arange(len(self.times)))
        return np.rint(samples).astype(int)


def read_clock(
    stamps: Array | None,
    sfreq: float | None = None,
    *,
    rates: tuple[int, ...] = (),
    counter: Array | None = None,
) -> Timing:
    """Find the rate and the gaps, from stamps in seconds and perhaps a counter.

    ``sfreq`` is a declared rate, which is always kept. ``rates`` are those that the
    device can have.
    """
    count = None if counter is None else read_counter(counter)
    declared = sfreq or (rates[0] if len(rates) == 1 else 0.0)
    if count and stamps is not None and len(count.gaps) > 0.02 * len(stamps):
        # If all samples are there by the stamps, this counter counts something else.
        whole = abs(np.ptp(stamps) * declared / len(stamps) - 1) < NEAR
        count = None if whole else count
    counted = count.gaps if count else NO_GAPS
    if stamps is None or len(stamps) < 3 or not (period := rough_period(stamps)):
        return Timing(float(declared), 0.0, counted, None, stamps)
    stamps = _without_slips(stamps)
    known = np.union1d(counted, frequent_pauses(stamps))
    period = fit_period(stamps, period, known, near=True)
    period, gaps, sizes, jitter = _settle(stamps, period, count)
    if not declared and rates:
        declared = min(rates, key=lambda rate: abs(np.log(rate * period)))
    if declared and period * declared > 1 + 2 * NEAR:
        # Losses in most blocks look like a slow clock.
        other = _settle(stamps, 1 / declared, count)
        if len(other[1]) and abs(other[0] * declared - 1) < NEAR:
            period, gaps, sizes, jitter = other
    measured, seconds = 1 / period, len(stamps) * period
    # Stamps that were not counted place neither end better than to a sample.
    uncertainty = 2 * max(jitter, period) / seconds if jitter else 0.0
    rate = declared or usual_rate(measured, uncertainty)
    doubt = None
    if abs(measured / rate - 1) > _FAR + uncertainty:
        doubt = (
            f"The time stamps give {measured:.4g} Hz, and the rate taken is {rate:g} "
            f"Hz: {'samples were lost, or ' * (measured < rate)}one of the two is "
            "wrong. Check the device's setting, or give the rate."
        )
    if count is None and len(gaps) >= max(_MANY_GAPS, seconds / 5) and jitter:
        doubt = (
            f"The time stamps jump at {len(gaps)} places, too often to tell losses "
            f"from delays. The rate taken is {rate:g} Hz, and only pauses of a second "
            "or more count as gaps. Check the link to the device."
        )
    if doubt and count is None:
        gaps = gaps[sizes >= 1]
    if not (doubt or declared) and jitter and rate not in _USUAL_RATES:
        doubt = (
            f"The time stamps give {measured:.4g} Hz, which is no usual rate: samples "
            "may be lost or repeated all along. If you know the device's rate, give it."
        )
    return Timing(float(rate), measured, gaps, doubt, stamps)


class LiveClock:
    """The same clock for samples that arrive in chunks.

    ``timing`` is that of the last seconds, and ``n_samples`` counts all that came.
    """

    def __init__(self, sfreq: float) -> None:
        self.sfreq, self.n_samples = sfreq, 0
        self.timing: Timing | None = None
        self._stamps, self._counter = np.empty(0), np.empty(0)
        self._judged, self._last_gap = 0, 0

    def push(self, stamps: Array, counter: Array | None = None) -> Array:
        """Take a chunk, and give the gaps that have become known, as sample numbers.

        A counter shows a loss at once. Stamps show it within a second, since a stall
        looks the same until it fails to be made up.
        """
        kept = round(_LIVE_SPAN * self.sfreq) + len(stamps)
        self._stamps = np.append(self._stamps, stamps)[-kept:]
        self.n_samples += len(stamps)
        is_due = self.n_samples - self._judged >= _LIVE_STEP * self.sfreq
        if counter is not None:
            self._counter = np.append(self._counter, counter)[-kept:]
            steps = np.diff(self._counter[-len(stamps) - 2 :])
            is_due |= len(steps) > 1 and bool(np.ptp(steps))
        if not is_due or self.n_samples < self.sfreq:
            return NO_GAPS
        self._judged = self.n_samples
        is_counted = len(self._counter) == len(self._stamps)
        self.timing = read_clock(
            self._stamps, self.sfreq, counter=self._counter if is_counted else None
        )
        gaps = self.timing.gaps + self.n_samples - len(self._stamps)
        # Later stamps may move a known gap a little, and the oldest have no past.
        since = self._last_gap + (0 if is_counted else _LIVE_STEP * self.sfreq)
        gaps = gaps[gaps > max(since, self.n_samples - kept + 2 * self.sfreq)]
        self._last_gap = gaps.max(initial=self._last_gap)
        return gaps


def _settle(
    stamps: Array, period: float, count: Count | None
) -> tuple[float, Array, Array, float]:
    """Find the gaps at one period, fit the period between them, and do it again."""
    for _ in range(3):
        gaps, sizes, jitter = find_losses(stamps, period)
        breaks = gaps if count is None else np.union1d(gaps, count.gaps)
        period, before = fit_period(stamps, period, breaks, near=False), period
        if abs(period / before - 1) < 2e-4:
            break
    if count is None:
        return period, gaps, sizes, jitter
    # A counter is blind to whole turns, and one that the computer keeps to pauses.
    blind = max(0.75 * count.turn * period, 0.5) if count.turn else _PAUSE
    unseen = gaps[sizes > min(blind, _PAUSE)]
    reach = _PAUSE / period
    first, last = (np.searchsorted(count.gaps, unseen + d) for d in (-reach, reach))
    return period, np.union1d(count.gaps, unseen[first == last]), sizes, jitter


def _without_slips(stamps: Array) -> Array:
    """Mend single stamps that lie far before both of their neighbours."""
    steps = np.diff(stamps)
    slips = np.flatnonzero((steps[:-1] < -_PAUSE) & (steps[1:] > _PAUSE)) + 1
    if len(slips):
        stamps = stamps.copy()
        stamps[slips] = stamps[slips - 1]
    return stamps


def usual_rate(rate: float, uncertainty: float = 0.0) -> float:
    """Take a usual rate that is near, or a whole one that is very near."""
    usual = min(_USUAL_RATES, key=lambda each: abs(each - rate))
    if abs(usual / rate - 1) <= min(max(NEAR, uncertainty), 2 * _FAR):
        return usual
    return round(rate) if abs(round(rate) / rate - 1) <= 3e-4 else round(rate, 3)
