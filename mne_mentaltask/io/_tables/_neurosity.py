"""The CSV of Neurosity's Notion and Crown."""

from ._export import UNIX_MILLISECONDS, Export, holds, is_whole, numbered
from ._parsing import Layout


def recognise(layout: Layout) -> Export | None:
    """Know a counter, eight channels, a marker and milliseconds, with no header."""
    if layout.header or layout.width != 11:
        return None
    if not (holds(layout, -1, UNIX_MILLISECONDS) and is_whole(layout, 0)):
        return None
    names = ["Counter", *numbered(8), "Marker", "Timestamp"]
    return Export(names, r"(EEG \d)", rates=(256, 250))
