"""The markers in the streams of an XDF file."""

from collections import Counter

import mne
import numpy as np

from ..._utils._checks import listing
from ..._utils._messages import note, printable
from ...trials import is_trial
from .._channels import other_content
from .._clock import Timing
from .._marks import column_marks, marker_name, place_marks
from ._xdf_streams import Stream

_MOST_CODES = 256


def read_markers(streams: list[Stream], timing: Timing) -> mne.Annotations:
    """Place the markers of these streams, and tell apart those that share a name."""
    found: list[tuple[Stream, mne.Annotations]] = []
    for stream in filter(_holds_markers, streams):
        marks = (
            _line_marks(stream, timing) if _is_line(stream) else _events(stream, timing)
        )
        if not any(_are_copies(marks, earlier) for _, earlier in found):
            found.append((stream, marks))
    n_streams = Counter(name for _, marks in found for name in set(marks.description))
    shared = {name for name, n in n_streams.items() if n > 1 and is_trial(name)}
    sources = [stream.name for stream, _ in found]
    annotations, renamed = mne.Annotations([], [], []), list[str]()
    for stream, marks in found:
        source = printable(stream.name) if stream.name else "stream"
        source += f" {stream.number}" * (sources.count(stream.name) > 1)
        if names := {n: f"{source}/{n}" for n in sorted(shared & {*marks.description})}:
            marks.rename(names)
            renamed += names.values()
        annotations += marks
    if renamed:
        note(f"Streams share markers, which were named {listing(renamed, 8)}.")
    return annotations


def _holds_markers(stream: Stream) -> bool:
    if stream.says_markers:
        return True
    if other_content(stream.content) or other_content(stream.name):
        return False
    if not stream.is_numeric:
        return stream.mean_rate < 20 or len({*map(tuple, stream.values)}) <= _MOST_CODES
    if stream.mean_rate > 10:
        return False
    return bool(_columns(stream)) and not (stream.rate and stream.mean_rate)


def _is_line(stream: Stream) -> bool:
    """Tell a trigger that is sampled all along from events that merely claim a rate."""
    return stream.mean_rate > max(0.5 * stream.rate, 15) and stream.rate > 0


def _line_marks(stream: Stream, timing: Timing) -> mne.Annotations:
    within = (stream.stamps > timing.times[0] - 0.1) & (
        stream.stamps < timing.times[-1] + 0.1
    )
    samples = np.maximum.accumulate(timing.locate(stream.stamps[within]))
    marks = mne.Annotations([], [], [])
    for column in _columns(stream) if within.any() else ():
        cells = np.asarray(stream.values)[within, column]
        marks += column_marks(cells, samples, timing.sfreq)
    return marks


def _events(stream: Stream, timing: Timing) -> mne.Annotations:
    durations = np.zeros(len(stream.stamps))
    labels = stream.described("label")
    if stream.content == "annotations" and stream.is_numeric and all(labels):
        # mne-lsl's player has a channel for each name, which holds the duration.
        names = [labels[column] for column in np.abs(stream.values).argmax(axis=1)]
        durations = np.maximum(stream.values.max(axis=1), 0)
    else:
        columns = _columns(stream) or [0]
        parts = ([marker_name(row[i]) for i in columns] for row in stream.values)
        names = ["/".join(filter(None, each)) or "(empty)" for each in parts]
    return place_marks(timing, stream.stamps, durations, names, repr(stream.name))


def _columns(stream: Stream) -> list[int]:
    """Find the channels that hold codes, and not times, measures or a constant."""
    labels = [label.lower().replace("_", "") for label in stream.described("label")]
    if "markervalue" in labels:  # Emotiv's
        return [labels.index("markervalue")]
    coded = {}
    for column, cells in enumerate(np.asarray(stream.values).T):
        kinds = np.unique(cells)
        try:
            numbers = kinds.astype(float)
        except ValueError:
            numbers = np.zeros(1)
        numbers = numbers[np.isfinite(numbers)]
        is_measure = np.any(numbers % 1) or np.abs(numbers).max(initial=0) > 2**24
        is_count = len(labels) > 1 and len(kinds) == len(cells) > 4
        if not (is_measure or is_count) or (len(labels) == 1 and len(kinds) <= 16):
            coded[column] = len(kinds)
    return [column for column, n in coded.items() if n > 1] or list(coded)[:1]


def _are_copies(ones: mne.Annotations, others: mne.Annotations) -> bool:
    return list(ones.description) == list(others.description) and np.allclose(
        ones.onset, others.onset, 0, 0.02
    )
