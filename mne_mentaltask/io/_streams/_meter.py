"""Say once if a stream brings samples at another rate than it declares."""

from collections import deque

import numpy as np

from ..._utils._messages import note

_FAR, _FAR_FOR_A_SECOND = 0.03, 0.1  # shares of the declared rate
_JITTER = 0.2  # seconds by which the length of a measurement may be wrong


class RateMeter:
    """Count the samples of each second, and judge longer measurements too."""

    def __init__(self, name: str, sfreq: float) -> None:
        self._name, self._sfreq, self._is_said = name, sfreq, False
        self._since, self._count = np.nan, 0
        self._rates: deque[float] = deque(maxlen=3)
        self._owed = 0.0  # samples that a stall has kept back

    def add(self, arrival: float, n_times: int) -> None:
        """Count samples. Only seconds that all err one way rule out a stall."""
        self._count += n_times
        if (seconds := arrival - self._since) < 1:
            return
        if np.isfinite(seconds):
            excess = self._count - seconds * self._sfreq
            made_up = min(max(excess, 0), self._owed)
            self._owed += max(-excess, 0) - made_up
            self._rates.append((self._count - made_up) / seconds)
        self._since, self._count = arrival, 0
        errors = np.array(self._rates) / self._sfreq - 1
        if len(errors) == 3 and max(errors.min(), -errors.max()) > _FAR_FOR_A_SECOND:
            self._say(float(np.median(self._rates)))

    def judge(self, rate: float, seconds: float) -> None:
        """Judge a rate that was measured over so many seconds."""
        if rate and (abs(rate / self._sfreq - 1) - _FAR) * seconds > _JITTER:
            self._say(rate)

    def _say(self, rate: float) -> None:
        if not self._is_said:
            self._is_said = True
            note(
                f"Stream {self._name!r} declares {self._sfreq:g} Hz, and brings "
                f"{rate:.0f} samples a second. Check the radio link, the rate that is "
                "set, and that this stream holds the time series."
            )
