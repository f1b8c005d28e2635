"""The default decoder, its file, and its use on a stream."""

from ._commands import no_rest_note as no_rest_note
from ._decoder import TaskDecoder, read_decoder
from ._feedback import record_feedback
from ._prior import Prior, fit_prior, priors_of_others, read_prior
from ._replay import decode_recording, score_decisions
from ._sources import decode_stream
from ._steering import score_commands
from ._stream import Decision, StreamDecoder
from ._tuning import tune_commands

__all__ = [
    "Decision",
    "Prior",
    "StreamDecoder",
    "TaskDecoder",
    "decode_recording",
    "decode_stream",
    "fit_prior",
    "priors_of_others",
    "read_decoder",
    "read_prior",
    "record_feedback",
    "score_commands",
    "score_decisions",
    "tune_commands",
]
