"""Read a table of samples: a device's export, or anybody's own."""

import re
from dataclasses import dataclass, field
from datetime import UTC, datetime
from pathlib import Path

import mne
import numpy as np
import pandas as pd

from ..._utils._checks import listing
from ..._utils._messages import note
from ..._utils._typing import Array
from ...trials import (
    CLOCK,
    COUNTER,
    TRIGGER,
    channel_type,
    kind_by_behaviour,
    kind_by_name,
)
from .._marks import annotate_filled_in, annotate_gaps, column_marks
from .._units import find_scale, unique_names
from ._devices import Device, declared_rate, find_device
from ._parsing import Layout, find_layout
from ._stamps import find_timing, read_stamps

_LABEL = re.compile(
    r"(task|label|class|condition|state|target|activity|category)"
    r"(e?s|[ _]?(name|id))?|y",
    re.IGNORECASE,
)
_UNIT_IN_NAME = re.compile(r"(.+?)[ _]*(?:[(\[](\w+)[)\]]|[ _]([uµμm]V))")


@dataclass
class _Columns:
    """The columns by their part, as positions in the table."""

    names: list[str]
    signals: dict[int, str] = field(default_factory=dict)  # with MNE's type
    markers: list[int] = field(default_factory=list)
    labels: list[int] = field(default_factory=list)
    clocks: list[int] = field(default_factory=list)
    counters: list[int] = field(default_factory=list)
    scale: float | None = None


def read_table(file: Path, sfreq: float | None) -> tuple[mne.io.RawArray, float | None]:
    """Return the samples as they are written, and their scale if the file gives it."""
    layout = find_layout(file)
    device, header = find_device(layout)
    columns = _assign(layout, device, header)
    flagged = [
        i for i, n in enumerate(columns.names) if device and n == device.filled_in
    ]
    clock, counter = columns.clocks[:1], columns.counters[:1]
    marks = columns.markers + columns.labels
    frame = layout.parse()

    def numbers(column: int) -> Array:
        return layout.numbers(frame[column], columns.names[column])

    data = np.array([numbers(column) for column in columns.signals])
    # Some rows hold only an event. BrainFlow can start with one of zeros.
    is_sample = ~np.isnan(data[0])
    is_sample[~is_sample] = ~np.isnan(data[:, ~is_sample]).all(axis=0)
    if not is_sample.all() and device is None:
        timed = frame[clock + counter].notna().any(axis=1).to_numpy()
        spelt_out = bool(re.search(rb"(?i)\bnan\b", layout.content))
        is_sample |= (timed | spelt_out) & frame[columns.markers].isna().all(
            axis=1
        ).to_numpy()
    if device and data.size and not data[:, 0].any():
        is_sample[0] = False
    if is_sample.sum() < 2:
        raise ValueError(f"{file} holds no samples. Export the recording again.")
    data = data if is_sample.all() else data[:, is_sample]

    counts = numbers(counter[0])[is_sample] if counter else None
    stamps, tick = None, None
    if clock:
        stamps, tick = read_stamps(
            layout, frame[clock[0]][is_sample], columns.names[clock[0]]
        )
    known = device.rates(layout) if device else ()
    timing = find_timing(
        file, sfreq or declared_rate(layout), known, stamps, tick, counts
    )
    if timing.doubt:
        note(timing.doubt)
    sfreq, gaps, stamps = timing.sfreq, timing.gaps, timing.stamps

    names = [columns.names[column] for column in columns.signals]
    info = mne.create_info(names, sfreq, list(columns.signals.values()))
    raw = mne.io.RawArray(data, info)
    if stamps is not None and 1e9 < stamps[0] < 4e9:
        raw.set_meas_date(datetime.fromtimestamp(stamps[0], UTC))
    samples = np.minimum(np.cumsum(is_sample) - is_sample, raw.n_times - 1)
    annotations = mne.Annotations([], [], [])
    for column in marks:
        labelled = column in columns.labels
        rows = is_sample if labelled and not is_sample.all() else slice(None)
        annotations += column_marks(
            frame[column][rows], samples[rows], sfreq, are_labels=labelled
        )
    for column in flagged:
        annotate_filled_in(annotations, numbers(column)[is_sample], sfreq)
    annotate_gaps(annotations, gaps, sfreq)
    return raw.set_annotations(annotations, emit_warning=False), columns.scale


def _assign(
    layout: Layout, device: Device | None, header: list[str] | None
) -> _Columns:
    """Give each column its part, by the device's description or else by its name."""
    given = [name or "Unnamed" for name in header] if header else [""] * layout.width
    columns, units, others = _Columns(given), set(), []
    for column, name in enumerate(given):
        numeric, kind = layout.is_numeric(column), kind_by_name(name)
        if not header:
            kind = _kind_of_unnamed(layout, column)
        if device and (electrode := re.fullmatch(device.eeg, name, re.I)):
            given[column], columns.signals[column] = electrode[1], "eeg"
        elif kind == CLOCK:
            columns.clocks.append(column)
        elif kind == COUNTER and numeric:
            columns.counters.append(column)
        elif re.fullmatch(device.markers, name, re.I) if device else kind == TRIGGER:
            columns.markers.append(column)
        elif _LABEL.fullmatch(name) and "z" not in map(str.lower, given):
            columns.labels.append(column)
        elif device or (kind and channel_type(kind) == "misc"):
            others.append(name)
        elif numeric:
            columns.signals[column] = channel_type(kind) if kind else "eeg"
            if (found := _UNIT_IN_NAME.fullmatch(name)) and find_scale(
                found[2] or found[3]
            ):
                given[column] = found[1]
                units.add(find_scale(found[2] or found[3]))
            elif layout.units and column < len(layout.units):
                units.add(find_scale(layout.units[column].strip("[]()")))
        elif header and not layout.first_values(column):
            columns.markers.append(column)  # empty at first
        else:
            columns.labels.append(column)
    if "eeg" not in columns.signals.values():
        raise ValueError(
            f"{layout.file} has no column of EEG among {listing(given, 12)}. Export "
            "the raw signal, with a column for each electrode."
        )
    if len(units) > 1:
        raise ValueError(f"The columns of {layout.file} differ in unit. Give them one.")
    if others := [name for name in dict.fromkeys(others) if name != "Unnamed"]:
        note(f"Left out what is not EEG: {listing(others, 8)}.")
    signals = unique_names(given[column] for column in columns.signals)
    for column, name in zip(columns.signals, signals, strict=True):
        given[column] = name
    columns.clocks.sort(key=lambda column: not layout.is_numeric(column))
    columns.scale = 1e-6 if device else next(iter(units), None)
    return columns


def _kind_of_unnamed(layout: Layout, column: int) -> str | None:
    values = layout.first_values(column)
    if not layout.is_numeric(column):
        return CLOCK if values and ":" in values[0] else None
    numbers = pd.to_numeric([v.replace(",", ".") for v in values], errors="coerce")
    kind = kind_by_behaviour(np.asarray(numbers, float)[np.newaxis])
    if kind == COUNTER and (np.any(numbers % 1) or numbers[0] > 1e9):
        return CLOCK
    return kind if kind in (CLOCK, COUNTER) else None
