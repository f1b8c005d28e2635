"""Anybody's files and streams, as Raw and Epochs."""

from typing import TYPE_CHECKING

from .._utils._lazy import on_demand
from ._describe import describe_recording, list_markers as list_markers, suggest_trials
from ._files._bids import find_bids_recordings
from ._folders import choose_people as choose_people
from ._read import read_recording, read_recordings

if TYPE_CHECKING:
    from ._streams._describe import describe_stream, describe_streams
    from ._streams._live import LiveStream
    from ._streams._lsl import decision_outlet as decision_outlet
    from ._streams._record import check_recording as check_recording, record_trials
    from ._streams._signal import check_signal
    from ._streams._timeline import Chunk as Chunk
else:  # these need scipy.signal, and reading a file does not
    __getattr__ = on_demand(
        __name__,
        {
            "_streams._describe": ("describe_stream", "describe_streams"),
            "_streams._live": ("LiveStream",),
            "_streams._lsl": ("decision_outlet",),
            "_streams._record": ("check_recording", "record_trials"),
            "_streams._signal": ("check_signal",),
            "_streams._timeline": ("Chunk",),
        },
    )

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


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
