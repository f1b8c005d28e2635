"""Put a sender's stamps on this machine's clock.

Stamps may be on any clock, which may drift or be set. But a sample never arrives before
it was taken, and some arrive at once. So the least lag from stamp to arrival is the
offset between the clocks, and a sample that lags by more is late.
"""

from collections import deque
from collections.abc import Sequence
from dataclasses import dataclass, field
from statistics import median_high

import numpy as np

from ..._utils._typing import Array
from .._clock import LiveClock, read_clock

_FIRST = 0.5  # seconds of samples that show the stamps' unit
_LATENCY = 1.0  # seconds of lag that a sender on this machine's clocks may really have
_DEAD_BAND = 0.05  # seconds of offset that are jitter
_STALL = 0.25  # seconds by which stamps must jump for their samples to be held back
_PROOF, _NEW_OFFSET = 1.0, 6.0  # seconds of steadiness that prove a loss, or an offset
_LONGEST_HOLD = 10.0
_N_WAITING = 2  # first pulls, whose samples waited while the reader got ready
_CLOCK_STEP = 0.5


@dataclass(frozen=True)
class Chunk:
    """Volts of shape (n_channels, n_times), and their times on this machine's clock.

    ``receipt`` has a column for each sample: the sender's stamp in seconds, the time of
    arrival, the sender's counter or NaN, and the number of the connection.
    """

    data: Array
    stamps: Array
    after_gap: bool
    receipt: Array = field(default_factory=lambda: np.empty((4, 0)), repr=False)


class Timeline:
    """Make chunks of what one connection brings.

    Samples whose stamps jump are held back until that is known to be a stall or a loss.
    """

    def __init__(self, sfreq: float, unix_offset: float, number: int) -> None:
        self._period, self._clock = 1 / sfreq, LiveClock(sfreq)
        self._unix_offset, self._number = unix_offset, number
        self._early: list[tuple[Array, Array, float, Array]] = []
        self._unit: float | None = None
        self._held: list[tuple[Array, Array]] = []
        self._n_held, self._jump, self._is_after_gap = 0, -np.inf, number > 0
        self._last_given, self._last_sent = np.nan, np.nan
        self._lags, self._jumps = _Level(_NEW_OFFSET), _Level(_PROOF)
        self._least, self._offset, self._settled = np.inf, 0.0, np.inf
        self._sizes: deque[int] = deque(maxlen=25)
        self._latency = 0.0

    @property
    def usual_age(self) -> float:
        """The seconds by which the first sample of a chunk is old when it comes."""
        return self._latency + min(median_high(self._sizes or [0]) * self._period, 2.0)

    def push(
        self, data: Array, stamps: Array, arrival: float, counter: Array
    ) -> list[Chunk]:
        """Take all that had arrived at one time, and give what may be passed on."""
        self._early.append((data, stamps, arrival, counter))
        if self._unit is None:
            first = np.concatenate([each[1] for each in self._early])
            if len(first) < max(_FIRST / self._period, 2):
                return []
            self._unit = _stamp_unit(first, self._period)
        for each in self._early:
            self._take(*each)
        self._early = []
        return [] if self._must_hold(arrival) else self.flush()

    def flush(self) -> list[Chunk]:
        """Give the samples that are held back, cut where some were lost."""
        if not self._held:
            return []
        data, receipt = (np.hstack(each) for each in zip(*self._held, strict=True))
        # Stamps made on sending are late by the length of the queue.
        counted = np.arange(receipt.shape[1]) * self._period
        taken, first = (
            counted + _least_ahead(receipt[0] - counted),
            self._clock.n_samples,
        )
        found = self._clock.push(taken, _counter_of(receipt)) - first
        gaps = {*np.maximum(found, 0).tolist(), *[0] * self._is_after_gap}
        starts, stamps = sorted(gaps | {0}), taken + self._offset
        self._held, self._n_held, self._is_after_gap = [], 0, False
        self._last_given = self._last_sent
        self._jump, self._jumps = -np.inf, _Level(_PROOF)
        return [
            Chunk(data[:, a:b], stamps[a:b], a in gaps, receipt[:, a:b])
            for a, b in zip(starts, [*starts[1:], len(stamps)], strict=True)
        ]

    def _take(self, data: Array, stamps: Array, arrival: float, counter: Array) -> None:
        n_times = len(stamps)
        if self._unit:
            sent = stamps * self._unit
        else:
            sent = arrival - np.arange(n_times)[::-1] * self._period
        if np.any(np.diff(sent, prepend=self._last_sent) < -_LATENCY - self.usual_age):
            self._least, self._lags = np.inf, _Level(_NEW_OFFSET)  # it was set back
        self._last_sent = sent[-1]
        self._sizes.append(n_times)
        self._follow(arrival, arrival - sent[-1])
        self._n_held += n_times
        rows = np.broadcast_arrays(sent, arrival, counter, self._number)
        self._held.append((data, np.array(rows)))

    def _follow(self, arrival: float, lag: float) -> None:
        """Keep the offset at the least lag, and let it rise only if that lasts."""
        steady = self._lags.add(arrival, lag)
        self._least = min(self._least, lag) if steady is None else steady
        if len(self._sizes) > _N_WAITING:
            self._settled = min(self._settled, arrival + _PROOF)
        if arrival <= self._settled:
            self._latency = _latency(self._least, self._unix_offset)
            self._offset = self._least - self._latency
        elif abs(self._least - self._latency - self._offset) > _DEAD_BAND:
            self._offset = self._least - self._latency

    def _must_hold(self, arrival: float) -> bool:
        jump = self._last_sent - self._last_given - self._n_held * self._period
        is_catching_up, self._jump = jump < self._jump - self._period, jump
        return bool(
            (jump > _STALL or is_catching_up)
            and self._jumps.add(arrival, jump) is None
            and arrival - self._held[0][1][1, 0] < _LONGEST_HOLD
        )


@dataclass(frozen=True)
class Hindsight:
    """When each sample was taken, those before which some were lost, and the rate."""

    times: Array
    gaps: Array
    rate: float

    @property
    def seconds(self) -> float:
        """The time from the first sample to the last."""
        return float(self.times[-1] - self.times[0])


def in_hindsight(
    chunks: Sequence[Chunk], sfreq: float, unix_offset: float
) -> Hindsight:
    """Time a whole recording, by the clock of files."""
    receipt = np.hstack([chunk.receipt for chunk in chunks])
    starts = np.flatnonzero(np.diff(receipt[3])) + 1
    times, gaps, rates = [], [], {}
    for start, part in zip([0, *starts], np.split(receipt, starts, 1), strict=True):
        sent, arrived = part[:2]
        lag = arrived - sent
        first = arrived <= np.unique(arrived)[: _N_WAITING + 1][-1] + _PROOF
        lag[first] = lag[first].min()
        # A backlog is made up, so it raises neither of these. A change of clock does.
        offset = np.maximum(np.minimum.accumulate(lag), _least_ahead(lag))
        resets = _resets(sent, offset, 1 / sfreq)
        timing = read_clock(sent + resets, sfreq, counter=_counter_of(part))
        latency = _latency(lag[0], unix_offset)
        times.append(timing.times + offset - resets - latency)
        gaps += [start] * bool(start) + (start + timing.gaps).tolist()
        span = times[-1][-1] - times[-1][0]
        stretch = (timing.times[-1] - timing.times[0]) / span if span > 0 else 0.0
        rates[len(sent)] = timing.measured * stretch
    return Hindsight(
        np.maximum.accumulate(np.concatenate(times)),
        np.array(gaps, int),
        float(rates[max(rates)]),
    )


class _Level:
    """The least of a value over the last seconds, where it neither rises nor falls."""

    def __init__(self, seconds: float) -> None:
        self._half = seconds / 2
        self._before, self._least, self._since = np.nan, np.inf, np.inf

    def add(self, at: float, value: float) -> float | None:
        """Give the level, if a stretch ends here and agrees with the one before."""
        self._least, self._since = min(self._least, value), min(self._since, at)
        if at - self._since < self._half:
            return None
        before, least = self._before, self._least
        self._before, self._least, self._since = least, np.inf, np.inf
        return least if abs(least - before) < 2 * _DEAD_BAND else None


def _resets(sent: Array, offset: Array, period: float) -> Array:
    """Give what to add to the stamps, to undo each setting of their clock."""
    steps = np.diff(offset, prepend=offset[0])
    # The stamps tell the size of a jump better than arrivals do, unless time was lost.
    jumps = period - np.diff(sent, prepend=sent[0])
    sizes = np.where(np.abs(jumps - steps) < _STALL, jumps, steps)
    return np.cumsum(np.where(np.abs(steps) > _CLOCK_STEP, sizes, 0))


def _counter_of(receipt: Array) -> Array | None:
    return receipt[2] if np.isfinite(receipt[2]).all() else None


def _latency(lag: float, unix_offset: float) -> float:
    """Give the part of the least lag that is real, if the stamps' clock is known."""
    known = [real for real in (lag, lag - unix_offset) if 0 <= real < _LATENCY]
    return known[0] if known else 0.0


def _stamp_unit(stamps: Array, period: float) -> float:
    """Give the seconds in a unit of the stamps, or 0 if they tell no time."""
    pace = (stamps[-1] - stamps[0]) / (len(stamps) - 1) / period
    return 1.0 if 0.02 < pace < 50 else 1e-3 if 500 < pace < 2000 else 0.0


def _least_ahead(values: Array) -> Array:
    return np.minimum.accumulate(values[::-1])[::-1]
