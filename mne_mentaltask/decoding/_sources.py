"""Feed a StreamDecoder from a live stream."""

import math
from collections.abc import Iterator
from contextlib import nullcontext

from ..io._streams._lsl import LiveStream, outlet
from ._replay import (
    decode_recording as decode_recording,
    find_rows,
    score_decisions as score_decisions,
)
from ._stream import Decision, StreamDecoder


def decode_stream(
    stream: StreamDecoder,
    source: LiveStream,
    *,
    duration: float | None = None,
    publish: str | None = None,
) -> Iterator[Decision]:
    """Decode an LSL stream, waiting for it whenever it stops.

    Parameters
    ----------
    stream : StreamDecoder
        One that has seen no samples yet.
    source : mne_mentaltask.io.LiveStream
        The samples. Channels are matched by name.
    duration : float | None
        Stop after this many seconds of samples. None goes on.
    publish : str | None
        The name of an LSL stream to send decisions to. It has a channel for each
        task's probability, and a last one for the decision: the task's position from
        0, or -1 for none.

    Yields
    ------
    decision : Decision
        Its time counts the samples received.
    """
    rows = find_rows(stream, source.ch_names, source.sfreq, "stream")
    tasks = stream.decoder.classes_.tolist()
    names = [*map(str, tasks), "decision"]
    remaining = math.inf if duration is None else round(duration * source.sfreq)
    with outlet(publish, names) if publish else nullcontext() as send:
        while remaining > 0:
            for chunk in source.read():
                if chunk.after_gap:
                    stream.mark_gap()
                data = chunk.data[rows, : min(remaining, chunk.data.shape[1])]
                remaining -= data.shape[1]
                for decision in stream.push(data):
                    if send is not None:
                        position = -1 if decision.reason else tasks.index(decision.task)
                        send([*decision.probabilities.values(), position])
                    yield decision
