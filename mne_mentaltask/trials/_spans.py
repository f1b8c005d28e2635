"""Read trials and unbroken stretches of signal from a Raw's annotations."""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np

from .._utils._checks import listing
from .._utils._typing import Array

# MNE's, BrainVision's and those of files with gaps. EEGLAB's is "boundary".
_JOINS = ("edge", "bad boundary", "new segment")
_ROUNDING = 0.03  # seconds by which a trial may run into the next


@dataclass(frozen=True)
class Trial:
    """A task from sample ``start`` up to ``stop``, with its row of metadata."""

    start: int
    stop: int
    metadata: dict[str, Any]

    @property
    def task(self) -> str:
        return str(self.metadata["task"])


def is_join(description: str) -> bool:
    """Tell whether an annotation marks a break in the recording."""
    text = description.lower()
    return text == "boundary" or text.startswith(_JOINS)


def is_trial(description: str) -> bool:
    """Tell a task's name from those that are reserved."""
    return not (is_join(description) or description.lower().startswith("bad"))


def mark_joins(annotations: mne.Annotations, onsets: Array) -> None:
    """Add joins, as ``mne.concatenate_raws`` marks them."""
    for name in ("BAD boundary", "EDGE boundary")[: 2 * bool(len(onsets))]:
        annotations.append(onsets, 0.0, name)


def find_trials(raw: mne.io.BaseRaw) -> list[Trial]:
    """List the annotations that last, other than BAD ones and joins."""
    marks = [
        (start, stop, description, extras)
        for (start, stop), description, extras in zip(
            annotation_samples(raw).tolist(),
            map(str, raw.annotations.description),
            raw.annotations.extras,
            strict=True,
        )
        # Several readers give a marker the length of one sample.
        if stop - start > 1 and is_trial(description)
    ]
    longest = max((stop - start for start, stop, *_ in marks), default=0)
    slack = _ROUNDING * raw.info["sfreq"]
    trials: list[Trial] = []
    numbered: dict[object, Trial] = {}
    for index, (start, stop, description, extras) in enumerate(marks):
        row = {"task": description, "session": 1, "trial": index}
        for key, value in extras.items():
            row[f"{key}_annotated" if key in ("task", "trial") else key] = value
        following = marks[index + 1][0] if index + 1 < len(marks) else stop
        # Where a trial overlaps the next by a rounding error, the next one has it.
        end = following if start < following < stop <= following + slack else stop
        trials.append(Trial(start, end, row))
        if "trial_number" in extras:  # the pieces of a trial that crops cut in two
            first = numbered.setdefault((description, repr(extras)), trials[-1])
            if min(stop - start, first.stop - first.start) < longest - slack:
                row["trial"] = first.metadata["trial"]
    return trials


def good_spans(raw: mne.io.BaseRaw, *, skip_bad: bool = True) -> list[tuple[int, int]]:
    """List the sample ranges that hold no join and, if asked, no BAD annotation."""
    is_break = [
        not is_trial(text) if skip_bad else is_join(text)
        for text in map(str, raw.annotations.description)
    ]
    spans, position = [], 0
    for start, stop in sorted(
        annotation_samples(raw)[np.array(is_break, bool)].tolist()
    ):
        if start > position:
            spans.append((position, start))
        position = max(position, stop)
    if position < raw.n_times:
        spans.append((position, int(raw.n_times)))
    return spans


def inside_spans(starts: Array, length: int, spans: list[tuple[int, int]]) -> Array:
    """Tell for each window whether it lies within one of the sorted ``spans``."""
    first, last = np.array([(-1, -1), *spans]).T
    index = np.maximum(np.searchsorted(first, starts, side="right") - 1, 0)
    return (starts >= 0) & (starts + length <= last[index])


def task_events(
    samples: Array, tasks: list[str], event_id: Mapping[str, int] | None = None
) -> tuple[Array, dict[str, int]]:
    """Make MNE's events and event_id, with tasks numbered in alphabetical order.

    A lone task gets a code made from its name, so that files of one task each can be
    joined.
    """
    names = sorted(set(tasks))
    if event_id is None:
        event_id = {task: code for code, task in enumerate(names, 1)}
        if len(names) == 1:
            event_id = {names[0]: 1000 + zlib.crc32(names[0].encode()) % 10**9}
    if missing := [name for name in names if name not in event_id]:
        raise ValueError(f"event_id has no code for {listing(missing)}. Add one.")
    codes = [event_id[task] for task in tasks]
    events = np.column_stack([samples, np.zeros_like(samples), codes])
    return events, {name: event_id[name] for name in names}


def annotation_samples(raw: mne.io.BaseRaw) -> Array:
    """Give each annotation's first sample, and the one after its last."""
    onset, duration = raw.annotations.onset, np.nan_to_num(raw.annotations.duration)
    # The duration of EEGLAB's boundary is that of the data which were cut out.
    duration[[text.lower() == "boundary" for text in raw.annotations.description]] = 0
    # Rounding, not truncation: cropping and FIF files shift onsets by microseconds.
    seconds = np.column_stack([onset, onset + duration])
    samples = np.rint(seconds * raw.info["sfreq"]).astype(int) - raw.first_samp
    return np.clip(samples, 0, raw.n_times)
