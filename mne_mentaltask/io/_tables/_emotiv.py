"""Emotiv's CSV: that of EmotivPRO, and the older one of TestBench and Pure.EEG."""

import re

import pandas as pd

from ..._utils._messages import note
from .._marks import marker_name
from ._export import Export
from ._parsing import Layout

_ELECTRODE = r"(?:EEG\.)?([A-Z]{1,2}p?(?:\d{1,2}|z)|(?<=\.)[A-Z]{2})"
_RATES = (128, 256)
_MARKERS = {name.lower(): name for name in ("MarkerIndex", "MarkerValueInt")}


def recognise(layout: Layout) -> Export | None:
    """Know the names of the columns, which the older files give in their first line."""
    if listed := re.search(r"labels:\s*(COUNTER\b[^,;\n]*)", layout.preamble, re.I):
        names = listed[1].split()
        if (layout.header or [""])[0].upper() == "COUNTER":
            names = layout.header or names
        # Seconds and milliseconds in two columns say no more than the counter.
        names = ["Unnamed" if "TIME_STAMP" in name else name for name in names]
        stated = re.search(r"sampling:\s*(\d+)", layout.preamble)
        return Export(
            names + ["Unnamed"] * (len(layout.rows[0]) - len(names)),
            _ELECTRODE,
            r"MARKER(_HARDWARE)?",
            _RATES,
            float(stated[1]) if stated else None,
            filled_in="INTERPOLATED",
        )
    if not layout.header or "eeg.counter" not in map(str.lower, layout.header):
        return None
    names = [_MARKERS.get(re.sub(r"\W|_", "", n.lower()), n) for n in layout.header]
    is_indexed = set(_MARKERS.values()) <= set(names)
    return Export(
        names,
        r"EEG\.(?!Counter|Interpolated|RawCq|Battery|Marker|Fw)(\w+)",
        r"EEG\.MarkerHardware" + "|MarkerValueInt" * (not is_indexed),
        _RATES,
        filled_in="EEG.Interpolated",
        events=_indexed_markers if is_indexed else None,
    )


def _indexed_markers(table: pd.DataFrame) -> pd.DataFrame:
    """Find every marker, also one whose value was text and is not in the file."""
    index = pd.to_numeric(table["MarkerIndex"], errors="coerce").fillna(0)
    values = table["MarkerValueInt"].dropna().map(marker_name)
    values = values[(values != "0") | (index[values.index] != 0)]
    rows = index.index[index != 0].union(values.index)
    # The end of an interval has the index of its start, negated.
    rows = rows[(index[rows] >= 0) | ~(-index[rows]).isin(index[rows])]
    names = values.reindex(rows).astype(object)
    if n_texts := names.isna().sum():
        note(
            f"The values of {n_texts} markers were text, which Emotiv leaves out of "
            "this file. They are named 'marker'. For their names, give the table of "
            "markers that was exported with it, with events= or --events."
        )
    return pd.DataFrame({"name": names.fillna("marker"), "duration": 0.0})
