"""The default decoder, its file, and its use on a stream."""

from ._commands import no_rest_note as no_rest_note
from ._decoder import TaskDecoder, read_decoder
from ._feedback import record_feedback
from ._replay import decode_recording, score_decisions
from ._sources import decode_stream
from ._stream import Decision, StreamDecoder

__all__ = [
    "Decision",
    "StreamDecoder",
    "TaskDecoder",
    "decode_recording",
    "decode_stream",
    "read_decoder",
    "record_feedback",
    "score_decisions",
]
