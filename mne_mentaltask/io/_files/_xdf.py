"""Read LSL's XDF files, through pyxdf."""

import io
import logging
from pathlib import Path

import mne

from ..._utils._files import damaged
from ..._utils._messages import note
from ...trials import describe_channels
from .._clock import read_clock
from .._counters import without_repeats
from .._marks import annotate_gaps
from .._reading import Choices, Reading
from .._text import read_unpacked
from ._xdf_markers import read_markers
from ._xdf_streams import Stream, choose_stream


class _Complaints(logging.Filter):
    """Keeps pyxdf's tracebacks off the terminal, and notes that there were some."""

    seen = False

    def filter(self, record: logging.LogRecord) -> bool:
        self.seen |= record.levelno >= logging.ERROR
        return False


def read_xdf(file: Path, choices: Choices) -> Reading:
    """Return the EEG stream as it is written, with all markers on its clock."""
    streams = _load(file)
    eeg = choose_stream(file, streams, choices.stream)
    channels, stamps = eeg.channels, eeg.stamps
    if channels.kinds:
        note(f"Left out what is not EEG: {describe_channels(channels.kinds)}.")
    data = eeg.values.T.astype(float, order="C")
    counter = None if channels.counter is None else data[channels.counter]
    data, stamps, counter, _ = without_repeats(data, stamps, counter)
    timing = read_clock(stamps, choices.sfreq or eeg.rate or None, counter=counter)
    if not timing.sfreq:
        raise ValueError(f"{file} does not tell its rate. Give it, with --sfreq.")
    if timing.doubt:
        note(timing.doubt)
    info = mne.create_info(channels.names, timing.sfreq, channels.types)
    marks = read_markers([stream for stream in streams if stream is not eeg], timing)
    annotate_gaps(marks, timing.gaps, timing.sfreq, timing.lost)
    raw = mne.io.RawArray(data, info).set_annotations(marks, emit_warning=False)
    return Reading(raw, None, timing)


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
    return [
        Stream(number, stream["info"], stream["time_stamps"], stream["time_series"])
        for number, stream in enumerate(streams, 1)
        if len(stream["time_stamps"])
    ]
