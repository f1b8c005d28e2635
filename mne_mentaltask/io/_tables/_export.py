"""How a maker's module describes the columns of its text export."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from ._parsing import Layout

UNIX_SECONDS, UNIX_MILLISECONDS = (1e9, 1e10), (1e12, 1e13)


@dataclass(frozen=True)
class Export:
    """A name for each column, and what the names mean.

    ``eeg`` and ``markers`` are patterns for names; a group in ``eeg`` is the name to
    keep. ``rates`` are those that the device can have, and ``sfreq`` one that the file
    states. ``events`` finds markers that take more than a column: from the table with
    these names, it makes one of ``name`` and ``duration``, indexed by its rows.
    """

    names: list[str]
    eeg: str
    markers: str = r"marker( channel|\d*)"
    rates: tuple[int, ...] = ()
    sfreq: float | None = None
    scale: float | None = 1e-6
    filled_in: str | None = None  # the column that is not 0 where samples were lost
    events: Callable[[pd.DataFrame], pd.DataFrame] | None = None


def numbered(n_channels: int) -> list[str]:
    """Name electrodes whose sites are not known."""
    return [f"EEG {number}" for number in range(1, n_channels + 1)]


def holds(layout: Layout, column: int, limits: tuple[float, float]) -> bool:
    """Tell whether a column's values lie in a range, judging by one of them."""
    values = layout.first_values(column % layout.width)
    try:
        return limits[0] < float(values[-1].replace(",", ".")) < limits[1]
    except (IndexError, ValueError):
        return False


def is_whole(layout: Layout, column: int) -> bool:
    """Tell whether a column begins with whole numbers, as a counter does."""
    values = layout.first_numbers(column)
    values = values[np.isfinite(values)]
    return bool(len(values) and (values >= 0).all() and not (values % 1).any())
