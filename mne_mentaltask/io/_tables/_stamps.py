"""Read a table's column of times, and settle its sampling rate."""

import re
from pathlib import Path

import numpy as np
import pandas as pd

from ..._utils._messages import note
from ..._utils._typing import Array
from .._clock import Timing, read_clock
from .._delays import rough_period
from ._parsing import Layout

_RATES = (30.0, 25_000.0)  # Hz that EEG can have
_DECLARED = re.compile(
    r"sampl(?:e|ing)[ _]?(?:rate|freq[a-z]*)(?:[\W_]*hz)?[^\w\n]+(?:eeg_)?"
    r"(\d+(?:[.,]\d+)?) *(k?)",
    re.IGNORECASE,
)
_SECONDS = {"s": 1.0, "ms": 1e-3, "us": 1e-6, "ns": 1e-9}


def read_stamps(
    layout: Layout, values: pd.Series, name: str
) -> tuple[Array, float | None]:
    """Give the stamps, and the seconds in one of their units if that is certain."""
    tick: float | None = 1.0
    texts = values.head(1000).dropna().head(1).astype(str).tolist()
    if texts and ":" in texts[0]:
        stamps = clock_seconds(values)
        if isinstance(last := values.iloc[-1], str) and not re.search(r"\d", last):
            raise ValueError(
                f"{layout.file} ends with {last[:40]!r} in column {name!r}, where a "
                "time belongs. Remove that row."
            )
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


def clock_seconds(values: pd.Series) -> Array:
    """Read dates, times of day or minutes and seconds; NaN where there is none."""
    first = str(values.dropna().iloc[0]).strip()
    text = values.astype(str).str.strip().str.replace(",", ".")
    if re.match(r"\d+:\d+(\.\d*)?$", text[values.first_valid_index()]):
        text = "00:" + text
    if re.match(r"\d+:", first):
        seconds = pd.to_timedelta(text, errors="coerce").dt.total_seconds().to_numpy()
        return seconds + 86400 * np.cumsum(np.diff(seconds, prepend=0) < -8e4)
    form = "ISO8601" if re.match(r"\d{4}-", first) else "mixed"
    times = pd.to_datetime(text, format=form, errors="coerce", utc=True)
    return (times - pd.Timestamp(0, tz="UTC")).dt.total_seconds().to_numpy()


def declared_rate(layout: Layout) -> float | None:
    """Read a rate from the lines above the samples."""
    if not (found := _DECLARED.search(layout.preamble)):
        return None
    return float(found[1].replace(",", ".")) * (1000 if found[2] else 1) or None


def find_timing(
    file: Path,
    sfreq: float | None,
    rates: tuple[int, ...],
    stamps: Array | None,
    tick: float | None,
    counter: Array | None,
) -> Timing:
    """Settle the unit of the stamps, and read the clock."""
    period = 0.0 if stamps is None or len(stamps) < 3 else rough_period(stamps)
    if period and tick is None:
        if np.isclose(period, 1):  # numbers of samples, or milliseconds at 1000 Hz
            counter = stamps if counter is None else counter
        else:
            tick = _guess_tick(period, sfreq or next(iter(rates), None))
    if stamps is None or not period or tick is None:
        timing = read_clock(None, sfreq, rates=rates, counter=counter)
        if not timing.sfreq:
            raise ValueError(
                f"{file} has no times from which to tell its sampling rate. Give it, "
                "with sfreq= or --sfreq."
            )
        return timing
    rate = 1 / (period if tick == 1 else rough_period(stamps * tick))
    if not _RATES[0] < rate < _RATES[1] and (sfreq is None or rates):
        raise ValueError(
            f"The times in {file} give {rate:.3g} rows a second, which is not raw EEG. "
            "Export every sample (in Mind Monitor, set the interval to Constant), or "
            "give the sampling rate."
        )
    return read_clock(stamps * tick, sfreq, rates=rates, counter=counter)


def _guess_tick(period: float, sfreq: float | None) -> float:
    if sfreq and abs((power := np.log10(period * sfreq)) - round(power)) < 0.01:
        return 10.0 ** -round(power)  # older Explores count tenths of milliseconds
    tick = min(
        _SECONDS.values(), key=lambda tick: abs(np.log(period * tick * (sfreq or 800)))
    )
    if tick != 1 and sfreq is None:
        note(
            f"The times name no unit, and were taken to count {tick:g} s, which gives "
            f"{1 / (period * tick):.4g} Hz. If that is wrong, give the rate."
        )
    return tick
