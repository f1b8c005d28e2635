"""Assemble microvolts and trials into Raw and Epochs."""

from collections.abc import Sequence
from typing import Any

import mne
import numpy as np
import pandas as pd

from .._utils._typing import Array
from ..trials import (
    TrialEpochs,
    epochable,
    find_trials,
    set_origin,
    standard_montage,
    task_events,
)

SFREQ = 250.0


def make_info(
    eeg: Sequence[str],
    eog: Sequence[str],
    highpass: float,
    line_freq: float,
    description: str | None,
) -> mne.Info:
    """Describe the channels of a recording that was low-passed at 100 Hz."""
    types = ["eeg"] * len(eeg) + ["eog"] * len(eog)
    plain = mne.create_info([*eeg, *eog], SFREQ, types)
    # The constructor is the public way to state a band without filtering.
    info = mne.Info({**plain, "highpass": highpass, "lowpass": 100.0})
    info["line_freq"] = line_freq
    set_origin(info, description)
    info.set_montage(standard_montage(), verbose=False)
    return info


def join(
    pieces: Sequence[Array], info: mne.Info, marks: list[dict[str, Any]], length: int
) -> mne.io.RawArray:
    """Concatenate microvolts; annotate trials, and joins as concatenate_raws does."""
    data = np.concatenate(pieces, axis=1, dtype=float)
    data *= 1e-6
    annotations = mne.Annotations(
        [mark["start"] / SFREQ for mark in marks],
        length / SFREQ,
        [mark["task"] for mark in marks],
        extras=[
            {key: value for key, value in mark.items() if key not in ("start", "task")}
            for mark in marks
        ],
    )
    for edge in np.cumsum([piece.shape[1] for piece in pieces[:-1]]):
        annotations.append(edge / SFREQ, 0.0, "BAD boundary")
        annotations.append(edge / SFREQ, 0.0, "EDGE boundary")
    raw = mne.io.RawArray(data, info, verbose=False)
    return raw.set_annotations(epochable(annotations), verbose=False)


def trial_epochs(raw: mne.io.RawArray, first: int, stop: int) -> mne.EpochsArray:
    """Cut the samples from ``first`` up to ``stop`` around each trial's start."""
    trials = find_trials(raw)
    events, event_id = task_events(
        np.array([trial.start for trial in trials]), [trial.task for trial in trials]
    )
    return TrialEpochs(
        np.stack([raw[:, t.start + first : t.start + stop][0] for t in trials]),
        raw.info,
        events,
        tmin=first / SFREQ,
        event_id=event_id,
        metadata=pd.DataFrame([trial.metadata for trial in trials]),
        verbose=False,
    )
