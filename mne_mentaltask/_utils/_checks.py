"""Checks of arguments, with errors that give the allowed and the received value."""

import math
import os
from collections.abc import Collection, Iterable
from contextlib import suppress
from functools import cache
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np
from mne.utils import sizeof_fmt


def check_int(name: str, value: Any, minimum: int = 1) -> int:
    """Return ``value`` as a plain integer of at least ``minimum``."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise TypeError(f"{name} must be an integer, got {value!r}.")
    if int(value) < minimum:
        raise ValueError(f"{name} must be at least {minimum}, got {value}.")
    return int(value)


def check_number(
    name: str,
    value: Any,
    low: float = 0.0,
    high: float = math.inf,
    *,
    bounds: str = "()",
) -> float:
    """Return ``value`` as a float in an interval; square ``bounds`` are included."""
    if isinstance(value, bool) or not isinstance(value, Real):
        raise TypeError(f"{name} must be a number, got {value!r}.")
    number = float(value)
    above = number >= low if bounds[0] == "[" else number > low
    below = number <= high if bounds[1] == "]" else number < high
    if not (above and below):
        interval = f"{bounds[0]}{low:g}, {high:g}{bounds[1]}"
        raise ValueError(f"{name} must be in {interval}, got {value}.")
    return number


def check_option(name: str, value: Any, allowed: Collection[Any]) -> None:
    """Require ``value`` to be one of ``allowed``."""
    if not (np.isscalar(value) or value is None) or value not in allowed:
        raise ValueError(f"{name} must be one of {listing(allowed)}, got {value!r}.")


def check_memory(n_values: float, what: str, remedy: str) -> None:
    """Refuse to allocate more doubles than the machine has memory for."""
    needed, limit = 8 * n_values, _memory_limit()
    if needed > limit:
        raise MemoryError(
            f"{what} would take {sizeof_fmt(needed)}, and this machine has "
            f"{sizeof_fmt(limit)}. {remedy}"
        )


def listing(items: Iterable[Any], most: int = 30) -> str:
    """Quote items on one line, for a message."""
    quoted = [repr(i.item() if isinstance(i, np.generic) else i) for i in items]
    more = f" and {len(quoted) - most} more" if len(quoted) > most else ""
    return ", ".join(quoted[:most]) + more


@cache
def _memory_limit() -> int:
    limits = []
    with suppress(AttributeError, ValueError, OSError):  # Windows has no sysconf
        limits.append(os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES"))
    with suppress(ValueError, OSError):  # a container's own limit
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    return min(limits, default=2**38)
