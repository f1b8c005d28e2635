"""The CSV of a Muse, as Mind Monitor and muse-lsl write it."""

from ._export import Export
from ._parsing import Layout

_SITES = ("tp9", "af7", "af8", "tp10")


def recognise(layout: Layout) -> Export | None:
    """Know the four electrodes under either program's names."""
    header = layout.header or []
    names = [name.lower() for name in header]
    if "raw_tp9" in names:
        return Export(header, r"RAW_(\w+)", r"Elements|Marker", (256, 220, 500))
    if tuple(names[:3]) == ("timestamps", *_SITES[:2]):
        # muse-lsl adds a column with the first marker, after it has written the header.
        header = header + ["Marker"] * (layout.n_filled == len(header) + 1)
        return Export(header, f"({'|'.join(_SITES)})", rates=(256,))
    return None
