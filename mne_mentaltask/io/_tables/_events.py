"""Markers from a table of their own, as PsychoPy or a spreadsheet saves it."""

import csv
import json
import re
from collections import Counter
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from ..._utils._files import existing_file
from ..._utils._messages import counted, note
from ..._utils._typing import Array
from ...trials import is_trial
from .._clock import Timing
from .._marks import marker_name, place_marks
from .._reading import Choices, Reading
from .._text import read_text
from ._event_columns import find_end, find_names, find_onsets, unit_of
from ._parsing import MISSING, is_number
from ._stamps import clock_seconds

_IS_TIME = re.compile(r"(\d{4}-\d\d-\d\d[ T])?\d+:\d+")


def apply_events(
    reading: Reading, file: Path, choices: Choices, *, is_sidecar: bool = False
) -> None:
    """Put a table's markers in the place of a recording's own."""
    raw = reading.inst
    if isinstance(raw, mne.BaseEpochs):
        raise ValueError(f"{file} cannot mark epochs. Give a continuous recording.")
    table = _read(existing_file(file))
    named = find_names(file, table, choices.event_column, choices.onset_column)
    timed = find_onsets(file, table, choices.onset_column, named)
    table = table.dropna(subset=[timed, named])
    if table.empty:
        raise ValueError(f"{file} has no row with both {timed!r} and {named!r}.")
    onsets, unit = _seconds(file, table[timed], raw)
    durations = np.zeros(len(table))
    ended, is_end = find_end(table, timed)
    if ended:
        durations = _seconds(file, table[ended], raw, unit)[0] - is_end * onsets
    durations = np.maximum(np.nan_to_num(durations), 0)
    timing, origin, since = _axis(reading, onsets, unit == "samples")
    names = [marker_name(value) for value in table[named]]
    marks = place_marks(timing, origin + onsets, durations, names, file.name)
    if len(marks) < min(2, len(names)):
        raise ValueError(
            f"{file} has onsets from {onsets.min():g} to {onsets.max():g} s, and the "
            f"recording lasts {raw.times[-1]:.1f} s. Give seconds from its start, or "
            "name the unit in the header, as in onset_ms or onset_samples."
        )
    own = [i for i, text in enumerate(raw.annotations.description) if is_trial(text)]
    if not is_sidecar:
        note(
            f"Took {counted(len(marks), 'marker')} from {file.name}: names from "
            f"{named!r}, and onsets from {timed!r}, as {since}."
            + f" They replace the recording's own {len(own)}."
            * bool(own)
        )
    extras = raw.annotations.extras[own[0]] if own else {}
    shared = {
        key: extras[key] for key in ("subject", "session", "run") if key in extras
    }
    raw.annotations.delete(own)
    raw.annotations.append(
        raw.first_time + marks.onset,
        marks.duration,
        marks.description,
        extras=[shared.copy() for _ in marks.onset],
    )


def _axis(
    reading: Reading, onsets: Array, count_samples: bool
) -> tuple[Timing, float, str]:
    """Find the clock on which onsets lie, its time at their 0, and words for that."""
    raw, timing, sfreq = reading.inst, reading.timing, reading.inst.info["sfreq"]
    even = Timing(sfreq, sfreq, np.empty(0, int), None, raw.times)
    if count_samples:
        return even, 0.0, "numbers of samples"
    if timing is None or not timing.measured:
        if timing is not None and len(timing.gaps):
            note("Samples were lost for an unknown time, so later markers may be late.")
        timing = even
    first, last = timing.times[[0, -1]]
    n_own, n_elapsed = (
        np.sum((onsets + origin >= first) & (onsets + origin <= last))
        for origin in (0, first)
    )
    if n_own > n_elapsed:
        return timing, 0.0, "times on the recording's own clock"
    if onsets.min() > 1e9 and (date := raw.info["meas_date"]) and first < 1e9:
        return timing, first - date.timestamp() - raw.first_time, "times of day"
    timing = even if timing.doubt and not len(timing.gaps) else timing
    return timing, timing.times[0], "times since the first sample"


def _seconds(
    file: Path, cells: pd.Series, raw: Any, unit: str = "s"
) -> tuple[Array, str]:
    """Give a column in seconds, and the unit in which it was written."""
    texts = cells.dropna()
    if len(texts) and _IS_TIME.match(texts.iloc[0]):
        values = clock_seconds(cells)
    else:
        values = pd.to_numeric(cells.str.replace(",", "."), errors="coerce").to_numpy()
        unit = unit_of(str(cells.name), unit)
        is_past = np.nanmax([0, *values]) > 2 * raw.times[-1]
        if unit == "s" and np.nanmax([0, *values]) > 1e12:
            unit = "ms"  # since 1970
        elif cells.name.lower() == "latency" and is_past and not np.any(values % 1):
            unit = "samples"  # as in EEGLAB
        values = values / {"s": 1, "ms": 1000, "samples": raw.info["sfreq"]}[unit]
    if (wrong := cells[~np.isfinite(values) & cells.notna()]).size:
        raise ValueError(
            f"{file} has {wrong.iloc[0][:40]!r} in column {cells.name!r}, where a time "
            "belongs. Write seconds as plain numbers."
        )
    return values, unit


def _read(file: Path) -> pd.DataFrame:
    """Read cells as text, under the header if there is one, whatever lies above it."""
    text = read_text(file)[0].decode(errors="replace")
    if records := _json_records(text):
        return pd.DataFrame(records, dtype=object)
    lines = text.splitlines(keepends=True)
    tables = [_split(lines, separator) for separator in "\t;, "]
    width, rows = next((each for each in tables if each[0] > 1), tables[0])
    first = next((i for i, row in enumerate(rows) if _is_event(row, width)), None)
    if first is None or width < 2:
        raise ValueError(
            f"{file} holds no table of events. Give a row for each, with its onset in "
            "seconds, its name and perhaps its duration."
        )
    above = [i for i in range(first) if sum(map(bool, rows[i])) > max(width / 2, 1)]
    start = above[0] + 1 if above else first
    header = rows[start - 1] if above else []
    names = [name.lstrip("#% ") for name in header] + [""] * (width - len(header))
    names = [
        name if name and name not in names[:i] else f"column {i + 1}"
        for i, name in enumerate(names)
    ]
    cells = [(row + [""] * len(names))[: len(names)] for row in rows[start:]]
    table = pd.DataFrame([row for row in cells if row != header], None, names, object)
    return table.mask(table.isin([*MISSING, "None"]))


def _json_records(text: str) -> list[dict[str, str]]:
    """Read a list of objects, alone or as Emotiv's "Markers"; none from other text."""
    try:
        content = json.loads(text)
    except (ValueError, RecursionError):
        return []
    if isinstance(content, dict):
        content = content.get("Markers")
    return [
        {key: str(v) for key, v in record.items() if isinstance(v, str | int | float)}
        for record in (content if isinstance(content, list) else ())
        if isinstance(record, dict)
    ]


def _split(lines: list[str], separator: str) -> tuple[int, list[list[str]]]:
    """Give the usual number of cells in a row, and the rows that are not empty."""
    try:
        split = csv.reader(
            lines, delimiter=separator, skipinitialspace=separator != "\t"
        )
        rows = [cells for row in split if any(cells := [cell.strip() for cell in row])]
    except csv.Error:
        return 0, []
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0), rows


def _is_event(row: list[str], width: int) -> bool:
    has_time = any(is_number(cell) or _IS_TIME.match(cell) for cell in row)
    return has_time and len(row) >= width - 1 and sum(map(bool, row)) > 1
