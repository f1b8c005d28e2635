"""Make trials of markers."""

from collections.abc import Iterable, Mapping, Sequence
from typing import TypeAlias, TypeVar

import mne
import numpy as np
import pandas as pd

from .._utils._checks import check_number, listing
from .._utils._messages import note
from ._annotations import epochable
from ._cues import count_markers, find_cues, find_tasks, match_markers
from ._epochs import loaded, select
from ._gaps import ElapsedTime, run_spans
from ._spans import annotation_samples, is_trial, task_events
from ._table import completed_metadata

Marker: TypeAlias = str | int
Tasks: TypeAlias = Mapping[str, Marker | Sequence[Marker]] | Sequence[Marker]
_Inst = TypeVar("_Inst", bound=mne.io.BaseRaw | mne.BaseEpochs)

_IMAGERY = (0.5, 4.0)  # seconds from a standard cue; the first half holds its response
_SAME_MOMENT = 0.5  # seconds within which a further marker does not end a trial


def mark_trials(
    raw: _Inst, tasks: Tasks | None = None, tmin: float = 0.0, tmax: float | None = None
) -> _Inst:
    """Make trials of the markers that stand for tasks.

    Parameters
    ----------
    raw : mne.io.Raw | mne.Epochs
        The recording. In Epochs, the markers are the events, or the metadata's tasks.
    tasks : dict | list | None
        The marker or markers of each task, by its name. ``1`` also finds
        ``"Stimulus/S  1"``. In a list, each marker names its task. None takes Graz or
        OpenViBE cues, by default from 0.5 to 4 s, or else the annotations that last,
        other than start, stop and fixation marks.
    tmin : float
        The start of a trial, in seconds after its marker.
    tmax : float | None
        Its end. None takes the marker's duration or, if it has none, the time of the
        next marker. No trial reaches past the end of its file or run. It goes on after
        lost samples, whose time counts.

    Returns
    -------
    marked : mne.io.Raw | mne.Epochs
        A copy that has these trials and no other marker. BAD spans and joins stay.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_bci2a(n_runs=1)
    >>> tasks = {"hands": ["left_hand", "right_hand"], "feet": "feet"}
    >>> mt.trials.count_markers(mt.mark_trials(raw, tasks, 0.5, 3.5))
    {'feet': 12, 'hands': 24}
    """
    if not isinstance(raw, mne.io.BaseRaw | mne.BaseEpochs):
        raise TypeError(f"raw must be Raw or Epochs, got {type(raw).__name__}.")
    known = list(count_markers(raw))
    if tasks is None:
        tasks = find_cues(known)
        if tasks and tmax is None and isinstance(raw, mne.io.BaseRaw):
            tmin, tmax = tmin or _IMAGERY[0], _IMAGERY[1]
            note(f"Took the standard cue codes as trials, from {tmin:g} to {tmax:g} s.")
        tasks = tasks or find_tasks(raw)
    names = _names_by_marker(tasks, known)
    tmin = check_number("tmin", tmin, -np.inf)
    if tmax is not None:
        check_number("The end of a trial, tmax,", tmax, tmin)
    if isinstance(raw, mne.BaseEpochs):
        return _mark_epochs(loaded(raw), names, tmin, tmax)
    return _mark_raw(raw, names, tmin, tmax)


def _names_by_marker(tasks: Tasks, known: list[str]) -> dict[str, str]:
    if not isinstance(tasks, Mapping):
        tasks = {str(m): m for m in ([tasks] if isinstance(tasks, str) else tasks)}
    choice = f"Its markers are {listing(known)}." if known else "It has no markers."
    if not tasks:
        raise ValueError(f"The recording has no trials. {choice} Name the tasks.")
    names: dict[str, str] = {}
    for task, markers in tasks.items():
        if not (str(task) and is_trial(str(task))):
            raise ValueError(
                f"A task cannot be called {task!r}: names that start with BAD or EDGE "
                "are reserved. Choose another."
            )
        for wanted in map(str, np.atleast_1d(np.array(markers, object))):
            if not (found := match_markers(wanted, known)):
                raise ValueError(f"The recording has no marker {wanted!r}. {choice}")
            if len(found) > 1 and "/" in "".join(found):
                note(f"Marker {wanted!r} stands for all of {listing(found)}.")
            for marker in found:
                if names.setdefault(marker, str(task)) != str(task):
                    raise ValueError(
                        f"Marker {marker!r} is given for two tasks. Give it for one."
                    )
    return names


def _mark_raw(
    raw: mne.io.BaseRaw, names: dict[str, str], tmin: float, tmax: float | None
) -> mne.io.BaseRaw:
    sfreq, marks = raw.info["sfreq"], raw.annotations
    texts = list(map(str, marks.description))
    onsets, ends = annotation_samples(raw).T / sfreq
    is_marker = np.array([is_trial(text) for text in texts])
    chosen = np.array([text in names for text in texts])
    if np.any(lasting := chosen & (ends - onsets > 1.5 / sfreq)):
        # A crop leaves a point at its start, for a trial that ended just there.
        edges = run_spans(raw)[:, 0] / sfreq
        chosen &= lasting | ~np.isin(onsets, edges)
    rows = np.flatnonzero(chosen)
    cues, stops = onsets[rows], ends[rows]
    elapsed = ElapsedTime(raw)
    if tmax is not None:
        stops = elapsed.after(cues, tmax)
    elif (points := stops - cues < 1.5 / sfreq).any():
        ahead = np.append(onsets[is_marker], np.inf)
        until = ahead[np.searchsorted(ahead, cues + max(tmin, 0) + _SAME_MOMENT)]
        # Nothing ends the last trial of a run: no trial outlasts the usual by much.
        usual = np.median((until - cues)[points])
        stops = np.where(points, np.minimum(until, cues + 1.5 * usual), stops)
    first, last = _run_limits(raw, rows)
    # A marker that lasts across a join shows that its run goes on.
    starts = np.maximum(elapsed.after(cues, tmin), first)
    stops = np.minimum(stops, np.maximum(last, ends[rows]))
    kept = stops - starts > 1.5 / sfreq
    if not kept.any():
        raise ValueError(
            f"No trial lasts beyond {tmin:g} s after its marker. Give an end, tmax."
        )
    marked = raw.copy()
    marked.annotations.delete(np.flatnonzero(is_marker))
    marked.annotations.append(
        raw.first_time + starts[kept],
        (stops - starts)[kept],
        [names[texts[row]] for row in rows[kept]],
        extras=[dict(marks.extras[row]) for row in rows[kept]],
    )
    annotations = epochable(marked.annotations)
    if annotations.orig_time is None:  # MNE then counts from the first sample
        annotations.onset = annotations.onset - raw.first_time
    return marked.set_annotations(annotations, emit_warning=False, verbose=False)


def _run_limits(raw: mne.io.BaseRaw, rows: Iterable[int]) -> tuple[np.ndarray, ...]:
    """Give the seconds at which the run of each of these annotations starts and ends.

    Where markers name their run, a join within it is a gap that a trial may span.
    """
    spans = run_spans(raw)
    marked = np.searchsorted(spans[:, 0], annotation_samples(raw)[:, 0], "right") - 1
    limits = pd.DataFrame(spans[marked] / raw.info["sfreq"])
    runs = [
        f"{extras.get('session')} {extras['run']}" if "run" in extras else span
        for span, extras in zip(marked.tolist(), raw.annotations.extras, strict=True)
    ]
    # Numbers repeat in joined recordings, so a run is a stretch of equal ones.
    named = pd.Series(runs, dtype=object)[
        [is_trial(d) for d in raw.annotations.description]
    ]
    by_run = limits.loc[named.index].groupby((named != named.shift()).cumsum())
    return tuple(
        by_run[side].transform(pick).loc[list(rows)].to_numpy()
        for side, pick in enumerate(("min", "max"))
    )


def _mark_epochs(
    epochs: mne.BaseEpochs, names: dict[str, str], tmin: float, tmax: float | None
) -> mne.BaseEpochs:
    rows = completed_metadata(epochs)
    rows["task"] = rows["task"].astype(str).map(names)
    marked = select(epochs, rows["task"].notna().to_numpy())
    rows = rows.dropna(subset="task").reset_index(drop=True)
    marked.events, marked.event_id = task_events(
        marked.events[:, 0], list(rows["task"])
    )
    marked.metadata = rows
    period = 1 / epochs.info["sfreq"]
    end = epochs.tmax + period
    # The default start stands for the epochs' own, where they do not hold the event.
    start = epochs.tmin if not tmin and not epochs.tmin <= 0 < epochs.tmax else tmin
    stop = end if tmax is None else tmax
    if start < epochs.tmin - period / 2 or stop > end + period / 2 or start >= end:
        raise ValueError(
            f"The epochs last from {epochs.tmin:g} to {end:g} s, and the trials cannot "
            f"be from {start:g} to {stop:g} s. Keep within the epochs."
        )
    last = min(stop - period, epochs.tmax)
    return marked.crop(max(start, epochs.tmin), last, verbose="error")
