"""The CSV of Wearable Sensing's DSI-Streamer."""

import re

from ._export import Export
from ._parsing import Layout

_OTHERS = r"CM|X\d|Time|Trigger|ADC_|Event|Comments"


def recognise(layout: Layout) -> Export | None:
    """Know its converter's columns. CM is the common mode, and X1 to X3 are inputs."""
    if not layout.header or "ADC_Sequence" not in layout.header:
        return None
    numeric = [name for i, name in enumerate(layout.header) if layout.is_numeric(i)]
    eeg = f"(?!{_OTHERS})({'|'.join(map(re.escape, numeric))})"
    return Export(layout.header, eeg, "Trigger", (300, 600))
