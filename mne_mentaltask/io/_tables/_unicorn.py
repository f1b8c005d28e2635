"""The CSV of g.tec's Unicorn, as its own recorder and others write it."""

import re

import numpy as np

from ...trials import kind_by_name
from .._channels import sort_channels
from ._export import Export, numbered
from ._parsing import Layout

_STATUS = re.compile(r"acc|gyr|bat|valid|cnt$|counter$|dt$", re.IGNORECASE)
_RECORDER = re.compile(r"Unicorn(RawData)?Recorder_")
_MARKERS = r"Trig\w*|Markers?|Status"


def recognise(layout: Layout) -> Export | None:
    """Know eight electrodes and the sensors that follow them, with or without names."""
    names = layout.header or _name_columns(layout)
    is_named = [name.upper() for name in names[:8]] == numbered(8)
    if _RECORDER.match(layout.file.name) and (is_named or not names):
        # It may leave out every sensor. Then only the file's name tells the rate.
        if not names and layout.width in (8, 9):
            names = [*numbered(8), "Trigger"][: layout.width]
        return Export(names, r"(EEG \d)", _MARKERS, (250,)) if names else None
    if len(names) < 10 or any(map(kind_by_name, names[:8])):
        return None
    if not (is_named or re.search(r"Unicorn|\bUN-\d", layout.preamble)):
        return None
    if not _STATUS.match(names[8]) or not any(map(_STATUS.match, names[9:])):
        return None
    eeg = f"({'|'.join(map(re.escape, names[:8]))})"
    return Export(names, eeg, _MARKERS, (250,))


def _name_columns(layout: Layout) -> list[str]:
    """Name the 17 columns of the device, and the recorder's DT and trigger."""
    columns = [layout.first_numbers(column) for column in range(min(layout.width, 17))]
    if not 17 <= layout.width <= 19 or len(set(map(len, columns))) > 1:
        return []
    names = sort_channels([None] * 17, data=np.array(columns)).names
    for column in range(17, layout.width):
        names.append("DT" if (layout.first_numbers(column) % 1).any() else "Trigger")
    return names
