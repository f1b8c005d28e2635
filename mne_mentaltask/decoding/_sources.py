"""Feed a StreamDecoder from a live stream."""

import math
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from dataclasses import replace

from .._utils._checks import check_number, listing
from ..io import Chunk, LiveStream, decision_outlet
from ._replay import find_rows
from ._stream import Decision, StreamDecoder


def decode_stream(
    stream: StreamDecoder,
    source: LiveStream,
    *,
    duration: float | None = None,
    publish: str | None = None,
) -> Iterator[Decision]:
    """Decode an LSL stream, waiting for it whenever it stops.

    No decision is left standing, and the past gives no command. When samples fail to
    come it abstains once, for ``"no signal"``. Over samples that come more than 0.7 s
    later than usual it abstains as ``"late"``.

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
        task's probability, and then ``decision``: the task's position from 0, or -1
        for none. If ``stream`` has a dwell, ``command`` follows, in the same code. The
        last sample that it sends is an abstention.

    Yields
    ------
    decision : Decision
        Its time counts the samples received.
    """
    follower = Follower(stream, source, duration)
    tasks = stream.decoder.classes_.tolist()
    extras = ["decision", "command"][: 1 + (stream.dwell is not None)]
    nothing = [1 / len(tasks)] * len(tasks) + [-1.0] * len(extras)
    names = [*map(str, tasks), *extras]
    with decision_outlet(publish, names, nothing) if publish else nullcontext() as send:
        while follower.remaining > 0:
            for decision in follower.decide(source.read()):
                if send is not None:
                    chosen = (decision.task, decision.command)[: len(extras)]
                    codes = [-1 if t is None else tasks.index(t) for t in chosen]
                    send([*decision.probabilities.values(), *codes])
                yield decision


class Follower:
    """Make decisions of what a live stream brings, and of its silence."""

    def __init__(
        self, stream: StreamDecoder, source: LiveStream, duration: float | None = None
    ) -> None:
        self._stream, self._source = stream, source
        self._rows = _find_stream_rows(stream, source)
        self.remaining = math.inf
        if duration is not None:
            self.remaining = round(check_number("duration", duration) * source.sfreq)
        self._n_seen = round(stream.interrupt("no signal").time * stream.sfreq)
        self._newest, self._is_standing = math.inf, False

    def decide(self, chunks: Sequence[Chunk]) -> Iterator[Decision]:
        """Give the decisions that are due after one read, which may be empty."""
        stream, source = self._stream, self._source
        if not chunks and self._is_standing and self._newest < source.late_before:
            self._is_standing = False
            yield stream.interrupt("no signal")
        for chunk in chunks:
            if chunk.after_gap:
                stream.mark_gap()
            n_times = int(min(self.remaining, len(chunk.stamps)))
            self.remaining -= n_times
            # At most one decision a push, so that a late one cannot arm a command.
            stride = round(stream.step * stream.sfreq)
            for start in range(0, n_times, stride):
                piece = chunk.data[self._rows, start : min(start + stride, n_times)]
                for decision in stream.push(piece):
                    last = round(decision.time * stream.sfreq) - 1 - self._n_seen
                    self._is_standing = chunk.stamps[last] >= source.late_before
                    if not self._is_standing:
                        decision = replace(stream.interrupt("late"), time=decision.time)
                    yield decision
            self._n_seen += n_times
            self._newest = chunk.stamps[-1]


def _find_stream_rows(stream: StreamDecoder, source: LiveStream) -> list[int]:
    try:
        return find_rows(stream, source.ch_names, source.sfreq, "stream")
    except ValueError:
        if source.is_labelled or not math.isclose(source.sfreq, stream.sfreq):
            raise
    raise ValueError(
        f"Stream {source.name!r} labels no channel, and the decoder needs "
        f"{listing(stream.decoder.ch_names_, 8)}. Name the stream's channels with "
        "--channels, as when recording."
    )
