"""The CSV of Wearable Sensing's DSI-Streamer."""

from ._export import Export
from ._parsing import Layout


def recognise(layout: Layout) -> Export | None:
    """Know its converter's columns. CM is the common mode, and X1 to X3 are inputs."""
    if not layout.header or "ADC_Sequence" not in layout.header:
        return None
    others = r"CM|X\d|Time|Trigger|ADC_|Event|Comments"
    return Export(layout.header, f"(?!{others})(.+)", "Trigger", (300, 600))
