"""Read trials and unbroken stretches of signal from a Raw's annotations."""

from dataclasses import dataclass
from typing import Any

import mne
import numpy as np

from ._typing import Array


@dataclass(frozen=True)
class Trial:
    """A task from sample ``start`` up to ``stop``, with its row of metadata."""

    start: int
    stop: int
    metadata: dict[str, Any]

    @property
    def task(self) -> str:
        return str(self.metadata["task"])


def is_trial(description: str) -> bool:
    """Tell a task's name from those that MNE reserves."""
    return not description.lower().startswith(("bad", "edge"))


def find_trials(raw: mne.io.BaseRaw) -> list[Trial]:
    """List the annotations that last, other than BAD and EDGE ones."""
    trials: list[Trial] = []
    for (start, stop), description, extras in zip(
        _annotation_samples(raw).tolist(),
        map(str, raw.annotations.description),
        raw.annotations.extras,
        strict=True,
    ):
        # Several readers give a marker the length of one sample.
        if stop - start <= 1 or not is_trial(description):
            continue
        row = {"task": description, "session": 1, "trial": len(trials)}
        for key, value in extras.items():
            row[f"{key}_annotated" if key in ("task", "trial") else key] = value
        trials.append(Trial(start, stop, row))
    return trials


def good_spans(raw: mne.io.BaseRaw, *, skip_bad: bool = True) -> list[tuple[int, int]]:
    """List the sample ranges that hold no join and, if asked, no BAD annotation."""
    breaks = ("edge", "bad") if skip_bad else ("edge", "bad boundary")
    is_break = [str(d).lower().startswith(breaks) for d in raw.annotations.description]
    spans, position = [], 0
    for start, stop in sorted(
        _annotation_samples(raw)[np.array(is_break, bool)].tolist()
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


def task_events(samples: Array, tasks: list[str]) -> tuple[Array, dict[str, int]]:
    """Make MNE's events and event_id, with tasks numbered in alphabetical order."""
    event_id = {task: code for code, task in enumerate(sorted(set(tasks)), 1)}
    codes = [event_id[task] for task in tasks]
    return np.column_stack([samples, np.zeros_like(samples), codes]), event_id


def _annotation_samples(raw: mne.io.BaseRaw) -> Array:
    # Rounding, not truncation: cropping and FIF files shift onsets by microseconds.
    onset, duration = raw.annotations.onset, raw.annotations.duration
    seconds = np.column_stack([onset, onset + np.nan_to_num(duration)])
    samples = np.rint(seconds * raw.info["sfreq"]).astype(int) - raw.first_samp
    return np.clip(samples, 0, raw.n_times)
