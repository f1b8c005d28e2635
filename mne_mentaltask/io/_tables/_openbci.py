"""The text files of OpenBCI's GUI."""

import re

from ._export import UNIX_MILLISECONDS, UNIX_SECONDS, Export, holds, numbered
from ._parsing import Layout


def recognise(layout: Layout) -> Export | None:
    """Know the first line. Before version 5, no line names the columns."""
    if "%openbci" not in layout.preamble.lower():
        return None
    return Export(layout.header or _name_columns(layout), r"(EXG Channel \d+|EEG \d+)")


def _name_columns(layout: Layout) -> list[str]:
    """Name an index, 4, 8 or 16 channels, other inputs, and perhaps times."""
    clocks = [
        column
        for column in range(1, layout.width)
        if ":" in "".join(layout.first_values(column)[-1:])
        or holds(layout, column, UNIX_MILLISECONDS)
        or holds(layout, column, UNIX_SECONDS)
    ]
    n_values = min(clocks, default=layout.width) - 1
    stated = re.search(r"number of channels = (\d+)", layout.preamble, re.I)
    fits = [n for n in (16, 8, 4, n_values) if n <= n_values]
    n_eeg = min(int(stated[1]), n_values) if stated else fits[0]
    others = [
        "Timestamp" if column in clocks else f"Aux {column - n_eeg}"
        for column in range(n_eeg + 1, layout.width)
    ]
    return ["Sample Index", *numbered(n_eeg), *others]
