"""Read LSL's XDF files, through pyxdf."""

import io
import logging
from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from ..._utils._checks import listing
from ..._utils._files import damaged
from ..._utils._messages import note
from ..._utils._typing import Array
from ...trials import channel_type, kind_by_name
from .._clock import read_clock
from .._marks import annotate_gaps, column_marks, marker_name
from .._text import read_unpacked
from .._units import unique_names

Stream = dict[str, Any]
_NEAR = 0.1  # seconds from a sample, beyond which a marker fell in a gap


class _Complaints(logging.Filter):
    """Keeps pyxdf's tracebacks off the terminal, and notes that there were some."""

    seen = False

    def filter(self, record: logging.LogRecord) -> bool:
        self.seen |= record.levelno >= logging.ERROR
        return False


def read_xdf(file: Path, sfreq: float | None) -> mne.io.RawArray:
    """Return the EEG stream as it is written, with all markers on its clock."""
    streams = [stream for stream in _load(file) if len(stream["time_stamps"])]
    signals = [
        s for s in streams if _rate(s) and isinstance(s["time_series"], np.ndarray)
    ]
    typed = [s for s in signals if _text(s["info"], "type").lower() in ("eeg", "exg")]
    if not signals:
        raise ValueError(f"{file} holds no samples of EEG. Record the EEG stream too.")
    eeg = max(typed or signals, key=lambda stream: stream["time_series"].size)
    if others := [_text(s["info"], "name") for s in signals if s is not eeg]:
        note(
            f"Read stream {_text(eeg['info'], 'name')!r}, and left out "
            f"{listing(others)}."
        )

    timing = read_clock(eeg["time_stamps"], sfreq or _rate(eeg))
    if timing.doubt:
        note(timing.doubt)
    sfreq, gaps, times = timing.sfreq, timing.gaps, timing.times
    raw = mne.io.RawArray(eeg["time_series"].T.astype(float), _make_info(eeg, sfreq))
    annotations = mne.Annotations([], [], [])
    for stream in streams:
        is_markers = "marker" in _text(stream["info"], "type").lower()
        if stream is not eeg and (is_markers or not any(stream is s for s in signals)):
            annotations += _markers(stream, times, sfreq)
    annotate_gaps(annotations, gaps, sfreq)
    return raw.set_annotations(annotations, emit_warning=False)


def _load(file: Path) -> list[Stream]:
    import pyxdf

    complaints, log = _Complaints(), logging.getLogger("pyxdf.pyxdf")
    log.addFilter(complaints)
    try:
        content = io.BytesIO(read_unpacked(file))
        # Not dejittered: that would also smooth over short losses.
        streams, _ = pyxdf.load_xdf(content, dejitter_timestamps=False)
    except Exception as error:  # a changed byte can fail anywhere in pyxdf
        raise damaged(file, str(error) or type(error).__name__) from error
    finally:
        log.removeFilter(complaints)
    if complaints.seen:
        note(f"{file} is cut or damaged. What could be read of it was kept.")
    return list(streams)


def _text(node: Any, key: str) -> str:
    return str(_child(node, key) or "")


def _child(node: Any, key: str) -> Any:
    return next(iter(node.get(key) or ()), None) if isinstance(node, dict) else None


def _rate(stream: Stream) -> float:
    return float(_text(stream["info"], "nominal_srate") or 0)


def _make_info(stream: Stream, sfreq: float) -> mne.Info:
    n_channels = stream["time_series"].shape[1]
    channels = (_child(_child(stream["info"], "desc"), "channels") or {}).get(
        "channel", []
    )
    channels = channels if len(channels) == n_channels else [None] * n_channels
    names = unique_names(_text(channel, "label") for channel in channels)
    kinds = [kind_by_name(_text(channel, "type")) for channel in channels]
    return mne.create_info(
        names, sfreq, [channel_type(k) if k else "eeg" for k in kinds]
    )


def _markers(stream: Stream, times: Array, sfreq: float) -> mne.Annotations:
    at = stream["time_stamps"]
    samples = np.rint(np.interp(at, times, np.arange(len(times)))).astype(int)
    inside = np.abs(times[samples] - at) < _NEAR
    values = pd.Series([row[0] for row in stream["time_series"]])[inside]
    if _rate(stream) and inside.any():  # a trigger line, and not single events
        return column_marks(values, samples[inside], sfreq)
    if not inside.all():
        note(
            f"{np.sum(~inside)} of the {len(at)} markers of "
            f"{_text(stream['info'], 'name')!r} lie outside the EEG, and are left out."
        )
    names = [marker_name(value) or "(empty)" for value in values]
    return mne.Annotations(samples[inside] / sfreq, np.zeros(len(names)), names)
