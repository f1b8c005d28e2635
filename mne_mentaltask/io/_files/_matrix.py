"""A continuous recording, as the one plausible matrix among a file's arrays."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import mne
import numpy as np

from ..._utils._messages import counted, note
from ..._utils._typing import Array
from ...trials import describe_channels
from .._channels import sort_channels
from .._clock import read_clock
from .._delays import rough_period
from .._marks import annotate_gaps, column_marks
from .._reading import Reading

_MOST_CHANNELS, _LEAST_SAMPLES = 512, 64
_RATE = re.compile(r"fs|s_?rate|s_?freq|sampl(e|ing)_?(rate|freq\w*)", re.I)
_LABELS = re.compile(r"y|(label|class|task|condition)(e?s)?", re.I)
_TIMES = re.compile(r"t|time\w*", re.I)
_MARKERS = re.compile(r"(marker|trig|trigger|stim|event)s?", re.I)


def flatten(contents: Any, name: str = "") -> Iterator[tuple[str, Array]]:
    """Name every array in MATLAB's structs and cells, as in ``EEG.data``."""
    if isinstance(contents, dict):
        for key, value in contents.items():
            if not key.startswith("__"):
                yield from flatten(value, f"{name}.{key}".lstrip("."))
    elif not isinstance(contents, list) and np.asarray(contents).dtype != object:
        yield name, np.asarray(contents)
    elif all(isinstance(cell, str) for cell in _cells(contents)):
        yield name, np.array(_cells(contents), str)
    else:
        for number, cell in enumerate(_cells(contents), 1):
            yield from flatten(cell, f"{name}{{{number}}}")


def read_matrix(
    file: Path, arrays: dict[str, Array], sfreq: float | None
) -> Reading | None:
    """Read the samples, and the rate, names and markers beside them; None if none."""
    if (name := _find_matrix(file, arrays)) is None:
        return None
    data = np.atleast_2d(arrays[name].squeeze())
    data = np.array(data if data.shape[0] < data.shape[1] else data.T, float, order="C")
    others = {key.rpartition(".")[2]: a for key, a in arrays.items() if key != name}
    rates = [a for key, a in others.items() if _RATE.fullmatch(key) and a.size == 1]
    sfreq = sfreq or (float(rates[0].item()) if rates else None)
    stamps = _find_stamps(others, data.shape[1], sfreq)
    if not sfreq and stamps is None:
        raise ValueError(
            f"{file} holds {name or 'an array'} {arrays[name].shape}, and no sampling "
            "rate. If it is one continuous recording, give the rate, with sfreq= or "
            "--sfreq."
        )
    note(
        f"Read {name or 'the array'} as {counted(len(data), 'channel')} of "
        f"{data.shape[1]} samples."
    )
    texts = [a for a in others.values() if a.dtype.kind == "U" and a.size == len(data)]
    labels = texts[0].ravel().tolist() if len(texts) == 1 else [""] * len(data)
    channels = sort_channels(labels, data=data)
    if channels.kinds:
        note(f"Left out what is not EEG: {describe_channels(channels.kinds)}.")
    counter = None if channels.counter is None else data[channels.counter]
    timing = read_clock(stamps, sfreq, counter=counter)
    if timing.doubt:
        note(timing.doubt)
    sfreq = timing.sfreq
    raw = mne.io.RawArray(data, mne.create_info(channels.names, sfreq, channels.types))
    marks, samples = mne.Annotations([], [], []), np.arange(raw.n_times)
    for key, values in others.items():
        are_labels = bool(_LABELS.fullmatch(key))
        if values.size == raw.n_times and (are_labels or _MARKERS.fullmatch(key)):
            marks += column_marks(values.ravel(), samples, sfreq, are_labels=are_labels)
    annotate_gaps(marks, timing.gaps, sfreq, timing.lost)
    return Reading(raw.set_annotations(marks, emit_warning=False), None, timing)


def _find_stamps(
    arrays: dict[str, Array], n_times: int, sfreq: float | None
) -> Array | None:
    """Take a time for each sample, if it can be in seconds."""
    for name, array in arrays.items():
        if _TIMES.fullmatch(name) and array.size == n_times and array.dtype.kind == "f":
            stamps = array.ravel().astype(float)
            period = rough_period(stamps) if np.isfinite(stamps).all() else 0
            if 0.1 < period * (sfreq or 300) < 10:
                return stamps
    return None


def _find_matrix(file: Path, arrays: dict[str, Array]) -> str | None:
    numeric = {n: a.squeeze() for n, a in arrays.items() if a.dtype.kind in "iuf"}
    longest = max((max(a.shape, default=0) for a in numeric.values()), default=0)
    largest = max(numeric.values(), key=np.size, default=np.empty(0))
    if largest.ndim > 2:
        return None
    # g.tec's programs call the signal y, as others do the labels.
    widest = (
        max(numeric, key=lambda name: numeric[name].size) if largest.ndim == 2 else None
    )
    found = [
        name
        for name, array in numeric.items()
        if array.ndim == largest.ndim > 0
        and max(array.shape) >= max(_LEAST_SAMPLES, longest / 10)
        and array.size / max(array.shape) <= min(_MOST_CHANNELS, max(array.shape) / 2)
        and (name == widest or not _is_beside(name.rpartition(".")[2]))
    ]
    # A label for each row makes the rows trials, and not channels.
    if len(found) == 1 and largest.ndim == 2:
        n_rows = min(numeric[found[0]].shape)
        if any(a.size == n_rows and _LABELS.fullmatch(n) for n, a in numeric.items()):
            return None
    if len(found) > 1:
        shapes = ", ".join(f"{name!r} {numeric[name].shape}" for name in found[:10])
        raise ValueError(
            f"{file} holds several arrays that could be the recording: {shapes}. Save "
            "each recording in a file of its own."
        )
    return found[0] if found else None


def _is_beside(name: str) -> bool:
    return any(kind.fullmatch(name) for kind in (_TIMES, _LABELS, _MARKERS))


def _cells(contents: Any) -> list[Any]:
    if isinstance(contents, list):
        return contents
    return list(contents.ravel()) if isinstance(contents, np.ndarray) else []
