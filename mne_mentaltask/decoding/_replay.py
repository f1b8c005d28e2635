"""Feed a StreamDecoder from a recording, and score what it decides."""

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import Any

import mne
import numpy as np

from .._utils._checks import listing
from ..trials import find_trials, good_spans, match_names
from ._stream import Decision, StreamDecoder

_CHUNK = 2**12  # samples


def decode_recording(stream: StreamDecoder, raw: mne.io.BaseRaw) -> Iterator[Decision]:
    """Decode a recording as if it were live.

    Parameters
    ----------
    stream : StreamDecoder
        One that has seen no samples yet.
    raw : mne.io.Raw
        In volts. Channels are matched by name. Joins and BAD spans count as gaps.

    Yields
    ------
    decision : Decision
        Its time counts from the first sample of ``raw``.
    """
    if not isinstance(raw, mne.io.BaseRaw):
        raise ValueError(
            "Decoding needs a continuous recording, and this holds epochs."
        )
    yield from decode_span(stream, raw, 0, raw.n_times)


def decode_span(
    stream: StreamDecoder, raw: mne.io.BaseRaw, begin: int, end: int
) -> Iterator[Decision]:
    """Decode the samples from ``begin`` up to ``end``."""
    rows = find_rows(stream, raw.ch_names, raw.info["sfreq"], "recording")
    spans = good_spans(raw)
    edges = np.unique(np.clip([begin, *np.ravel(spans).tolist(), end], begin, end))
    for start, stop in pairwise(edges.tolist()):
        if start > begin:
            stream.mark_gap()
        is_good = any(first <= start < last for first, last in spans)
        for first in range(start, stop, _CHUNK):
            chunk = raw.get_data(rows, first, min(first + _CHUNK, stop), verbose=False)
            yield from stream.push(chunk if is_good else np.nan * chunk)


def score_decisions(
    stream: StreamDecoder, decisions: Iterable[Decision], raw: mne.io.BaseRaw
) -> dict[str, Any]:
    """Score the decisions whose windows lie within a trial of a known task.

    Parameters
    ----------
    stream : StreamDecoder
        The one that made the decisions.
    decisions : list of Decision
        From :func:`decode_recording`.
    raw : mne.io.Raw
        The recording, with its trials named as the decoder's tasks.

    Returns
    -------
    score : dict
        ``n_trials``, and ``n_right``, of which the mean probability is highest for the
        true task; ``n_decisions``, and the shares of them that are right
        (``accuracy``) and that abstain (``abstained``). It is empty with no such trial.
    """
    decisions = list(decisions)
    ends = np.rint([decision.time * stream.sfreq for decision in decisions])
    tasks = [str(task) for task in stream.decoder.classes_]
    trials_right, outcomes = [], []
    for trial in find_trials(raw):
        rows = (ends - stream.decoder.n_times_ >= trial.start) & (ends <= trial.stop)
        own = [decisions[row] for row in np.flatnonzero(rows)]
        if own and trial.task in tasks:
            mean = np.mean([list(d.probabilities.values()) for d in own], axis=0)
            trials_right.append(np.ptp(mean) > 0 and tasks[mean.argmax()] == trial.task)
            outcomes += [(str(d.task) == trial.task, bool(d.reason)) for d in own]
    if not outcomes:
        return {}
    accuracy, abstained = np.mean(outcomes, axis=0).tolist()
    return {
        "n_trials": len(trials_right),
        "n_right": int(np.sum(trials_right)),
        "n_decisions": len(outcomes),
        "accuracy": accuracy,
        "abstained": abstained,
    }


def find_rows(
    stream: StreamDecoder, names: Sequence[str], sfreq: float, what: str
) -> list[int]:
    """Find the decoder's channels among ``names``, and require its rate."""
    if not math.isclose(sfreq, stream.sfreq, rel_tol=1e-3):
        raise ValueError(
            f"The decoder was trained at a sampling rate of {stream.sfreq:g} Hz, and "
            f"the {what} has {sfreq:g} Hz. Record at {stream.sfreq:g} Hz, or resample "
            f"the training data to {sfreq:g} Hz and train again."
        )
    wanted = stream.decoder.ch_names_
    if not stream.decoder._named_channels and len(names) == len(wanted):
        return list(range(len(names)))
    try:
        return [names.index(name) for name in match_names(names, wanted)]
    except ValueError as error:
        raise ValueError(
            f"The decoder needs the channels {listing(wanted, 8)}, and in the {what} "
            f"{str(error).split('. Choose')[0]}. Train on those that it has: "
            f"{listing(names, 8)}."
        ) from None
