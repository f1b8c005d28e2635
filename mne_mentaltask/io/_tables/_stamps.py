"""Read a table's column of times, and settle its sampling rate."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ..._utils._messages import note
from ..._utils._typing import Array
from .._clock import counter_gaps, estimate_rate, fit_rate, round_rate, stamp_gaps
from ._parsing import Layout

_RATES = (30.0, 25_000.0)  # Hz that EEG can have
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


def read_stamps(
    layout: Layout, values: pd.Series, name: str
) -> tuple[Array, float | None]:
    """Give the stamps, and the seconds in one of their units if that is certain."""
    tick: float | None = 1.0
    texts = values.head(1000).dropna().head(1).astype(str).tolist()
    if texts and ":" in texts[0]:
        text = values.astype(str).str.strip().str.replace(",", ".")
        if re.match(r"\d+:\d+(\.\d*)?$", texts[0].strip()):
            text = "00:" + text
        if re.match(r"\d+:", texts[0].strip()):
            seconds = (
                pd.to_timedelta(text, errors="coerce").dt.total_seconds().to_numpy()
            )
            stamps = seconds + 86400 * np.cumsum(np.diff(seconds, prepend=0) < -8e4)
        else:
            iso = re.match(r"\d{4}-", texts[0].strip())
            times = pd.to_datetime(
                text, format="ISO8601" if iso else "mixed", errors="coerce", utc=True
            )
            stamps = (times - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()
    else:
        stamps = layout.numbers(values, name)
        named = re.search(
            r"(?:^|[^a-z])(s|ms|us|ns)(?:ec\w*)?(?:[^a-z]|$)", name.lower()
        )
        since_1970 = [
            t for t in _SECONDS.values() if 1e9 < np.nanmax([0, *stamps[:9]]) * t < 4e9
        ]
        tick = next(iter(since_1970), _SECONDS[named[1]] if named else None)
    known = np.flatnonzero(np.isfinite(stamps))
    if len(known) < 2:
        return np.zeros(len(stamps)), tick
    if len(known) < len(stamps):
        stamps = np.interp(np.arange(len(stamps)), known, stamps[known])
    return stamps, tick


def find_rate(
    file: Path,
    sfreq: float | None,
    known: tuple[int, ...],
    stamps: Array | None,
    tick: float | None,
    gaps: Array,
) -> tuple[float, Array, Array | None]:
    """Give the rate, the gaps and the stamps in seconds."""
    per_tick = 0.0 if stamps is None else estimate_rate(stamps, gaps)
    if stamps is not None and per_tick and tick is None:
        if np.isclose(per_tick, 1):  # numbers of samples, or milliseconds at 1000 Hz
            gaps, per_tick = np.union1d(gaps, counter_gaps(stamps)), 0.0
        else:
            tick = min(
                _SECONDS.values(),
                key=lambda t: abs(np.log(per_tick / t / (sfreq or 800))),
            )
            if tick != 1 and sfreq is None:
                note(
                    f"The times name no unit, and were taken to count {tick:g} s, "
                    f"which gives {per_tick / tick:.4g} Hz. If that is wrong, give the "
                    "rate."
                )
    if stamps is None or not per_tick or tick is None:
        if sfreq is None and len(known) != 1:
            raise ValueError(
                f"{file} has no times from which to tell its sampling rate. Give it, "
                "with sfreq= or --sfreq."
            )
        return float(sfreq or known[0]), gaps, None
    stamps, rate = stamps * tick, per_tick / tick
    if not _RATES[0] < rate < _RATES[1] and (sfreq is None or known):
        raise ValueError(
            f"The times in {file} give {rate:.3g} rows a second, which is not raw EEG. "
            "Export every sample (in Mind Monitor, set the interval to Constant), or "
            "give the sampling rate."
        )
    gaps = np.union1d(gaps, stamp_gaps(stamps, rate))
    rate = fit_rate(stamps, gaps) or rate
    if sfreq is not None and abs(rate / sfreq - 1) > 0.05:
        note(
            f"The times give {rate:.4g} Hz, and the rate taken is {sfreq:g} Hz. Check "
            "it."
        )
    return float(sfreq or round_rate(rate, known)), gaps, stamps
