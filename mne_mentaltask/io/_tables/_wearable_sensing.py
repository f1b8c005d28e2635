"""The CSV of Wearable Sensing's DSI-Streamer."""

import re
from itertools import takewhile

from ._export import Export
from ._parsing import Layout

_AFTER = re.compile(r"Trigger|Time_|ADC_")  # the columns that follow the signals


def recognise(layout: Layout) -> Export | None:
    """Know its converter's columns. CM is the common mode, and X1 to X3 are inputs."""
    if not layout.header or "ADC_Sequence" not in layout.header:
        return None
    signals = takewhile(lambda name: not _AFTER.match(name), layout.header[1:])
    eeg = "|".join(map(re.escape, signals))
    return Export(layout.header, rf"(?!CM|X\d)({eeg})", "Trigger", (300, 600))
