"""The .easy files of Neuroelectrics' Enobio and Starstim."""

import re

from ._export import Export, numbered
from ._parsing import Layout


def recognise(layout: Layout) -> Export | None:
    """Know the ending. The .info file beside it has the sites, if it is there."""
    if ".easy" not in map(str.lower, layout.file.suffixes):
        return None
    beside = layout.file.with_name(re.sub(r"(?i)\.easy.*", ".info", layout.file.name))
    text = beside.read_text("latin-1") if beside.is_file() else ""
    n_values = layout.width - 2
    sites = re.findall(r"Channel \d+: *(\S+)", text.partition("EEG montage")[2])
    if stated := re.search(r"Number of EEG channels: *(\d+)", text):
        sites = sites[: int(stated[1])]
    if not 0 < len(sites) <= n_values:
        sites = numbered(next(n for n in (32, 20, 8, n_values) if n <= n_values))
    return Export(
        [*sites, *["Other"] * (n_values - len(sites)), "Marker", "Timestamp"],
        f"({'|'.join(map(re.escape, sites))})",
        rates=(500,),
        scale=1e-9,
    )
