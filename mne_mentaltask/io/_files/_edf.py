"""What MNE reads past in EDF and BDF: pauses, and samples that stand twice."""

import re
from pathlib import Path

import mne
import numpy as np

from ..._utils._typing import Array
from ...trials import COUNTER, kind_by_name
from .._clock import Timing
from .._counters import without_repeats
from .._marks import annotate_gaps, place_marks

_BLOCK = 256  # bytes of the header, for the file and for each signal
_START = re.compile(rb"[+-]\d+(\.\d*)?")


def mark_pauses(file: Path, raw: mne.io.BaseRaw) -> Timing | None:
    """Mark the pauses, and move the annotations to their samples; None if no pause."""
    if file.suffix.lower() not in (".edf", ".bdf"):
        return None
    starts, sfreq = _record_starts(file), raw.info["sfreq"]
    if len(starts) < 2:
        return None
    length = raw.n_times // len(starts)
    paused = np.abs(np.diff(starts) * sfreq - length) > 0.75
    if not paused.any():
        return None
    times = (starts[:, np.newaxis] - starts[0] + np.arange(length) / sfreq).ravel()
    timing = Timing(sfreq, sfreq, (np.flatnonzero(paused) + 1) * length, None, times)
    own = mne.read_annotations(file)
    marks = place_marks(timing, own.onset, own.duration, list(own.description), file)
    annotate_gaps(marks, timing.gaps, sfreq, timing.lost)
    raw.set_annotations(marks, emit_warning=False)
    return timing


def without_repeated_samples(raw: mne.io.BaseRaw) -> mne.io.BaseRaw:
    """Drop the samples that a counter shows to be copies, as Emotiv's files have."""
    counters = [
        name
        for name in raw.ch_names
        if "count" in name.lower() and kind_by_name(name) == COUNTER
    ]
    if not counters or np.diff(counter := raw.get_data(counters[:1])[0]).all():
        return raw
    data, _, _, twice = without_repeats(raw.get_data(), None, counter)
    if not twice.any():
        return raw
    marks, sfreq = raw.annotations.copy(), raw.info["sfreq"]
    dropped = np.flatnonzero(twice) / sfreq
    starts, stops = (
        times - np.searchsorted(dropped, times, "right") / sfreq
        for times in (marks.onset, marks.onset + marks.duration)
    )
    marks.onset, marks.duration = starts, stops - starts
    return mne.io.RawArray(data, raw.info).set_annotations(marks, emit_warning=False)


def _record_starts(file: Path) -> Array:
    """Read the time with which each record's annotations begin, if they may jump."""
    with file.open("rb") as stream:
        header = stream.read(_BLOCK)
        if header[192:197] not in (b"EDF+D", b"BDF+D"):
            return np.empty(0)
        n_signals = int(header[252:256])
        signals = stream.read(_BLOCK * n_signals)
        labels = [signals[16 * i : 16 * i + 16].strip()[4:] for i in range(n_signals)]
        if b"Annotations" not in labels:
            return np.empty(0)
        counts = np.frombuffer(signals, "S8", n_signals, 216 * n_signals).astype(int)
        sizes = counts * (3 if header.startswith(b"\xff") else 2)
        first, record = stream.tell(), int(sizes.sum())
        offset = first + int(sizes[: labels.index(b"Annotations")].sum())
        starts = []
        for number in range((file.stat().st_size - first) // record):
            stream.seek(offset + number * record)
            if not (found := _START.match(stream.read(32))):
                raise ValueError(
                    f"{file} is discontinuous (EDF+D), and its record {number + 1} "
                    "does not say when it starts. Export it again."
                )
            starts.append(float(found[0]))
    return np.array(starts)
