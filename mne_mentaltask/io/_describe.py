"""Say what a recording holds, and which options would find its trials."""

from typing import Any

import mne
import numpy as np

from .._utils._checks import listing
from .._utils._messages import counted, printable
from ..trials import (
    count_markers,
    data_origin,
    find_cues,
    find_tasks,
    good_spans,
    possible_tasks,
)

_MOST_TASKS, _LONGEST_TRIAL = 6, 4.0
_WINDOW = 0.5  # seconds in the usual window


def describe_recording(inst: mne.io.BaseRaw | mne.BaseEpochs) -> str:
    """Describe a recording's channels, rate, length and markers.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        The recording.

    Returns
    -------
    text : str
        A few lines.
    """
    sfreq = inst.info["sfreq"]
    if isinstance(inst, mne.BaseEpochs):
        length = f"{counted(len(inst), 'epoch')} of {len(inst.times) / sfreq:.1f} s"
    else:  # not by its times, for which MNE imports numba
        length = f"{inst.n_times / sfreq:.1f} s"
        if (n_parts := len(good_spans(inst, skip_bad=False))) > 1:
            length += f", in {n_parts} parts"
    lines = [f"{data_origin(inst).capitalize()}: {length} at {sfreq:g} Hz"]
    groups: dict[str, list[str]] = {}
    for name, kind in zip(inst.ch_names, inst.get_channel_types(), strict=True):
        group = (
            "Bad" if name in inst.info["bads"] else "EEG" if kind == "eeg" else "Other"
        )
        groups.setdefault(group, []).append(name)
    lines += [
        f"{group} channels ({len(groups[group])}): {', '.join(groups[group])}"
        for group in ("EEG", "Bad", "Other")
        if group in groups
    ]
    counts = count_markers(inst)
    lines.append("Markers:" if counts else "Markers: none")
    lines += [f"{count:7d}  {marker}" for marker, count in list(counts.items())[:40]]
    if len(counts) > 40:
        lines.append(f"         and {len(counts) - 40} more")
    return "\n".join(map(printable, lines))


def suggest_trials(inst: mne.io.BaseRaw | mne.BaseEpochs) -> dict[str, Any] | None:
    """Suggest arguments for :func:`~mne_mentaltask.mark_trials`.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        The recording.

    Returns
    -------
    arguments : dict | None
        Empty if the trials need none. Otherwise the commonest markers as ``tasks``,
        and a ``tmax`` that fits between them. None if there are not two markers.
    """
    counts = count_markers(inst)
    if find_cues(list(counts)) or _has_trials(inst):
        return {}
    markers = sorted(possible_tasks(counts), key=lambda marker: -counts[marker])
    markers = [m for m in markers if counts[m] > 1] if len(markers) > 2 else markers
    if len(markers) < 2 or isinstance(inst, mne.BaseEpochs):
        return None
    tasks = sorted(markers[:_MOST_TASKS])
    marks = inst.annotations
    gaps = np.diff(np.unique(marks.onset[np.isin(marks.description, tasks)]))
    room = np.percentile(gaps, 10) if len(gaps) else _LONGEST_TRIAL
    step = _WINDOW if room >= _WINDOW else 0.05
    tmax = np.clip(step * np.floor(room / step + 0.05), 0.25, _LONGEST_TRIAL)
    return {"tasks": tasks, "tmax": round(float(tmax), 2)}


def _has_trials(inst: mne.io.BaseRaw | mne.BaseEpochs) -> bool:
    """Tell whether two tasks last, and for longer than a stimulus is shown."""
    tasks = set(find_tasks(inst))
    if isinstance(inst, mne.io.BaseRaw):
        marks = inst.annotations
        tasks &= set(marks.description[marks.duration >= _WINDOW])
    return len(tasks) > 1


def list_markers(inst: mne.io.BaseRaw | mne.BaseEpochs) -> str:
    """List the markers with their counts, on one line."""
    counts = count_markers(inst)
    items = [f"{listing([marker])} ({count})" for marker, count in counts.items()]
    return ", ".join(items[:20]) + (" and more" if len(items) > 20 else "")
