"""Anybody's files and streams, as Raw and Epochs."""

from ._describe import describe_recording, suggest_trials
from ._files._bids import find_bids_recordings
from ._read import read_recording, read_recordings
from ._streams._describe import describe_stream, describe_streams
from ._streams._live import LiveStream
from ._streams._lsl import decision_outlet as decision_outlet
from ._streams._record import check_recording as check_recording, record_trials
from ._streams._signal import check_signal
from ._streams._timeline import Chunk as Chunk

__all__ = [
    "LiveStream",
    "check_signal",
    "describe_recording",
    "describe_stream",
    "describe_streams",
    "find_bids_recordings",
    "read_recording",
    "read_recordings",
    "record_trials",
    "suggest_trials",
]
