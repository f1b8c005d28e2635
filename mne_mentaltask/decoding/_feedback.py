"""Record trials while the person sees what a decoder makes of them."""

from collections.abc import Callable, Sequence
from copy import deepcopy
from typing import Any

import mne

from .._utils._checks import listing
from .._utils._typing import PathArg
from ..io import Chunk, LiveStream, record_trials
from ._commands import REST
from ._replay import decode_recording, score_decisions
from ._sources import Follower
from ._stream import Decision, StreamDecoder


def record_feedback(
    stream: StreamDecoder,
    source: LiveStream,
    tasks: Sequence[str],
    fname: PathArg,
    feedback: Callable[[str, Decision], object],
    **options: Any,
) -> tuple[mne.io.RawArray, dict[str, Any]]:
    """Record cued trials, pass on each decision within them, and score the run.

    Parameters
    ----------
    stream : StreamDecoder
        One that has seen no samples yet.
    source : mne_mentaltask.io.LiveStream
        The samples. Channels are matched by name.
    tasks : list of str
        Two or more of the decoder's tasks. ``"rest"`` may be new to it, and then has
        no feedback.
    fname : path-like
        A new file, ending in ``.fif``. It can be trained on like any other.
    feedback : callable
        It is called as ``feedback(task, decision)``, with the task that is cued.
    **options
        For :func:`~mne_mentaltask.io.record_trials`, such as ``n_trials``.

    Returns
    -------
    raw : mne.io.Raw
        The recording.
    score : dict
        That of :func:`score_decisions` for the recording.
    """
    known = [str(task) for task in stream.decoder.classes_]
    if new := [task for task in tasks if task not in [*known, REST]]:
        raise ValueError(
            f"The decoder knows {listing(known)}, and not {listing(new)}. Record its "
            "tasks, or record without it."
        )
    replay, follower = deepcopy(stream), Follower(stream, source)

    onlooker = options.pop("watch", None)

    def watch(chunks: Sequence[Chunk], task: str | None) -> None:
        for decision in follower.decide(chunks):
            if task in known:
                feedback(task, decision)
        if onlooker is not None:
            onlooker(chunks, task)

    raw = record_trials(source, tasks, fname, watch=watch, **options)
    return raw, score_decisions(replay, decode_recording(replay, raw), raw)
