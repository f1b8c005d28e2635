"""Give each column of a table its part."""

import re
from dataclasses import dataclass, field

import numpy as np

from ..._utils._checks import listing
from ..._utils._messages import note
from ...trials import (
    CLOCK,
    COUNTER,
    TRIGGER,
    channel_type,
    kind_by_behaviour,
    kind_by_name,
)
from .._units import find_scale, unique_names
from ._export import Export
from ._parsing import Layout

_LABEL = re.compile(
    r"(task|label|class|condition|state|target|activity|category)"
    r"(e?s|[ _]?(name|id))?|y",
    re.IGNORECASE,
)
_UNIT_IN_NAME = re.compile(r"(.+?)[ _]*(?:[(\[](\w+)[)\]]|[ _]([uµμm]V))")


@dataclass
class Columns:
    """The columns by their part, as positions in the table."""

    names: list[str]
    signals: dict[int, str] = field(default_factory=dict)  # with MNE's type
    markers: list[int] = field(default_factory=list)
    labels: list[int] = field(default_factory=list)
    clocks: list[int] = field(default_factory=list)
    counters: list[int] = field(default_factory=list)
    scale: float | None = None


def assign_columns(
    layout: Layout, export: Export | None, chosen: str | None
) -> Columns:
    """Go by the maker's description, or else by names; ``chosen`` has the markers."""
    header = export.names if export else layout.header
    given = [name or "Unnamed" for name in header] if header else [""] * layout.width
    if chosen is not None and chosen not in given:
        raise ValueError(
            f"{layout.file} has no column {chosen!r}. Choose from {listing(given)}."
        )
    columns, units, others = Columns(given), set(), []
    is_label = [
        bool(_LABEL.fullmatch(name)) and "z" not in map(str.lower, given)
        for name in given
    ]
    for column, name in enumerate(given):
        numeric, kind = layout.is_numeric(column), kind_by_name(name)
        if not header or (layout.is_numbered and not export and not kind):
            kind = _kind_of_unnamed(layout, column)
        electrode = export and re.fullmatch(export.eeg, name, re.I)
        if name == chosen:
            (columns.markers if kind == TRIGGER else columns.labels).append(column)
        elif electrode:
            given[column], columns.signals[column] = electrode[1], "eeg"
        elif kind == CLOCK:
            columns.clocks.append(column)
        elif kind == COUNTER and numeric:
            columns.counters.append(column)
        elif re.fullmatch(export.markers, name, re.I) if export else kind == TRIGGER:
            columns.markers.append(column)
        elif is_label[column]:
            columns.labels.append(column)
        elif export or (kind and channel_type(kind) == "misc"):
            others.append(name)
        elif numeric:
            columns.signals[column] = channel_type(kind) if kind else "eeg"
            given[column], scale = _name_and_unit(layout, column, name)
            units |= {scale} if scale or layout.units else set()
        elif header and not layout.first_values(column):
            columns.markers.append(column)  # empty at first
        else:
            columns.labels.append(column)
    _check(layout, columns, units)
    if not export and chosen is None:
        remarks = _find_remarks(layout, columns, is_label)
        columns.labels = [column for column in columns.labels if column not in remarks]
        others += [given[column] for column in remarks]
    if chosen is not None:
        for part in (columns.markers, columns.labels):
            part[:] = [column for column in part if given[column] == chosen]
    is_read = export and export.events and chosen is None
    others = [n for n in others if not (is_read and re.match("Marker|Event", n))]
    if others := [name for name in dict.fromkeys(others) if name != "Unnamed"]:
        note(f"Left out what is not EEG: {listing(others, 8)}.")
    signals = unique_names(given[column] for column in columns.signals)
    for column, name in zip(columns.signals, signals, strict=True):
        given[column] = name
    columns.clocks.sort(key=lambda column: not layout.is_numeric(column))
    columns.scale = export.scale if export else next(iter(units), None)
    return columns


def _find_remarks(layout: Layout, columns: Columns, is_label: list[bool]) -> list[int]:
    """Find the text that is no label, and refuse rows that are of several kinds."""
    remarks = []
    for column in columns.labels:
        codes, kinds = layout.frame[column].dropna().factorize()
        is_restless = np.count_nonzero(np.diff(codes)) > max(len(layout.frame) / 4, 50)
        if is_restless and len(kinds) < len(codes) / 10:
            raise ValueError(
                f"The rows of {layout.file} keep switching between "
                f"{listing(map(str, kinds), 4)}, in column {column + 1}. Give only the "
                "EEG, with a column for each channel and a row for each sample, in "
                "their order."
            )
        is_needless = any(is_label) or (columns.markers and len(kinds) == 1)
        if not is_label[column] and (is_needless or is_restless):
            remarks.append(column)
    return remarks


def _name_and_unit(layout: Layout, column: int, name: str) -> tuple[str, float | None]:
    found = _UNIT_IN_NAME.fullmatch(name)
    if found and (scale := find_scale(found[2] or found[3])):
        return found[1], scale
    if layout.units and column < len(layout.units):
        return name, find_scale(layout.units[column].strip("[]()"))
    return name, None


def _check(layout: Layout, columns: Columns, units: set[float | None]) -> None:
    if "eeg" not in columns.signals.values():
        raise ValueError(
            f"{layout.file} has no column of EEG among {listing(columns.names, 12)}. "
            "Export the raw signal, with a column for each electrode."
        )
    if len(units) > 1:
        raise ValueError(f"The columns of {layout.file} differ in unit. Give them one.")


def _kind_of_unnamed(layout: Layout, column: int) -> str | None:
    if not layout.is_numeric(column):
        return CLOCK if ":" in "".join(layout.first_values(column)[:1]) else None
    numbers = layout.first_numbers(column)
    kind = kind_by_behaviour(numbers[np.newaxis])
    if np.median(numbers) > 1e9 and np.ptp(numbers) < 1e-5 * numbers[0]:
        return CLOCK  # Unix time, however it jitters
    if kind == COUNTER and np.any(numbers % 1):
        return CLOCK
    return kind if kind in (CLOCK, COUNTER) else None
