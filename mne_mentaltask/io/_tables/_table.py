"""Read a table of samples: a device's export, or anybody's own."""

import re
from datetime import UTC, datetime
from pathlib import Path

import mne
import numpy as np

from ..._utils._messages import note
from ..._utils._typing import Array
from .._channels import is_row_number
from .._clock import Timing
from .._counters import read_counter, without_repeats
from .._marks import annotate_filled_in, annotate_gaps, column_marks
from .._reading import Choices, Reading
from . import (
    _brainflow,
    _emotiv,
    _muse,
    _neuroelectrics,
    _neurosity,
    _openbci,
    _opensignals,
    _openvibe,
    _unicorn,
    _wearable_sensing,
)
from ._columns import Columns, assign_columns
from ._export import Export
from ._parsing import Layout, find_layout
from ._stamps import declared_rate, find_timing, read_stamps

_MAKERS = (
    *(_openbci, _emotiv, _muse, _openvibe, _wearable_sensing, _neuroelectrics),
    *(_opensignals, _neurosity, _unicorn),
)


def read_table(file: Path, choices: Choices) -> Reading:
    """Return the samples as they are written, and their scale if the file gives it."""
    layout = find_layout(file)
    export = _find_export(layout, choices.board)
    layout.check_width(export.names if export else layout.header)
    columns = assign_columns(layout, export, choices.event_column)
    data = np.array([_numbers(layout, columns, column) for column in columns.signals])
    is_sample = _find_samples(layout, columns, data, export)
    if is_sample.sum() < 2:
        raise ValueError(f"{file} holds no samples. Export the recording again.")
    data = data if is_sample.all() else data[:, is_sample]

    stamps, tick = _find_stamps(layout, columns, is_sample)
    counter = _find_counter(layout, columns, is_sample)
    data, stamps, counter, twice = without_repeats(data, stamps, counter)
    repeats = np.flatnonzero(is_sample)[twice]
    is_sample[repeats] = False
    sfreq = choices.sfreq or (export and export.sfreq) or declared_rate(layout)
    timing = find_timing(
        file, sfreq, export.rates if export else (), stamps, tick, counter
    )
    if timing.doubt:
        note(timing.doubt)

    names = [columns.names[column] for column in columns.signals]
    info = mne.create_info(names, timing.sfreq, list(columns.signals.values()))
    raw = mne.io.RawArray(data, info)
    if timing.stamps is not None and 1e9 < timing.stamps[0] < 4e9:
        raw.set_meas_date(datetime.fromtimestamp(timing.stamps[0], UTC))
    marks = _annotate(layout, columns, is_sample, repeats, timing)
    if export:
        with_events = choices.event_column is None
        _add_makers_marks(marks, layout, export, is_sample, timing.sfreq, with_events)
    raw.set_annotations(marks, emit_warning=False)
    is_typed = export is not None and export.scale is not None
    return Reading(raw, columns.scale, timing, is_typed)


def _find_export(layout: Layout, board: str | None) -> Export | None:
    for maker in _MAKERS:
        if export := maker.recognise(layout):
            return export
    return _brainflow.recognise(layout, board)


def _numbers(layout: Layout, columns: Columns, column: int) -> Array:
    return layout.numbers(layout.frame[column], columns.names[column])


def _find_samples(
    layout: Layout, columns: Columns, data: Array, export: Export | None
) -> Array:
    """Tell samples from rows that hold only an event, or BrainFlow's first of zeros."""
    frame, is_sample = layout.frame, ~np.isnan(data[0])
    is_sample[~is_sample] = ~np.isnan(data[:, ~is_sample]).all(axis=0)
    if not is_sample.all() and export is None:
        timed = frame[columns.clocks[:1] + columns.counters[:1]].notna().any(axis=1)
        spelt_out = bool(re.search(rb"(?i)\bnan\b", layout.content))
        unmarked = frame[columns.markers].isna().all(axis=1)
        is_sample |= ((timed | spelt_out) & unmarked).to_numpy()
    if export and columns.clocks and not export.events and data.size:
        is_sample[0] &= data[:, 0].any()
    return is_sample


def _find_stamps(
    layout: Layout, columns: Columns, is_sample: Array
) -> tuple[Array | None, float | None]:
    """Take the first column of times that moves on, unlike a date or a duration."""
    for column in columns.clocks:
        values = layout.frame[column][is_sample]
        stamps, tick = read_stamps(layout, values, columns.names[column])
        lag = min(512, len(stamps) // 3 + 1)
        if np.mean(stamps[lag:] > stamps[:-lag]) > 0.7 or column == columns.clocks[-1]:
            return stamps, tick
    return None, None


def _find_counter(layout: Layout, columns: Columns, is_sample: Array) -> Array | None:
    for column in columns.counters:
        values = _numbers(layout, columns, column)[is_sample]
        if not is_row_number(columns.names[column], values) and read_counter(values):
            return values
    return None


def _annotate(
    layout: Layout, columns: Columns, is_sample: Array, repeats: Array, timing: Timing
) -> mne.Annotations:
    samples = _sample_of_rows(is_sample)
    marks = mne.Annotations([], [], [])
    for column in columns.markers + columns.labels:
        labelled, cells = column in columns.labels, layout.frame[column].to_numpy()
        rows = is_sample.copy() if labelled else np.ones(len(cells), bool)
        rows[repeats] = False
        marks += column_marks(
            cells[rows], samples[rows], timing.sfreq, are_labels=labelled
        )
    annotate_gaps(marks, timing.gaps, timing.sfreq, timing.lost)
    return marks


def _add_makers_marks(
    marks: mne.Annotations,
    layout: Layout,
    export: Export,
    is_sample: Array,
    sfreq: float,
    with_events: bool,
) -> None:
    table = layout.frame.iloc[:, : len(export.names)].set_axis(export.names, axis=1)
    if export.events and with_events:
        events = export.events(table)
        onsets = _sample_of_rows(is_sample)[events.index.to_numpy(int)] / sfreq
        marks.append(onsets, events["duration"].to_numpy(float), list(events["name"]))
    if export.filled_in in export.names:
        flags = layout.numbers(table[export.filled_in], str(export.filled_in))
        annotate_filled_in(marks, flags[is_sample], sfreq)


def _sample_of_rows(is_sample: Array) -> Array:
    """Give each row its own sample, or else the next."""
    return np.minimum(np.cumsum(is_sample) - is_sample, is_sample.sum() - 1)
