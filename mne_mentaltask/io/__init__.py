"""Anybody's files and streams, as Raw and Epochs."""

from ._describe import describe_recording, suggest_trials
from ._files._bids import find_bids_recordings
from ._read import read_recording, read_recordings
from ._streams._lsl import LiveStream
from ._streams._record import check_signal, record_trials

__all__ = [
    "LiveStream",
    "check_signal",
    "describe_recording",
    "find_bids_recordings",
    "read_recording",
    "read_recordings",
    "record_trials",
    "suggest_trials",
]
