"""The shape of the Purdue and 2a recordings, for their readers and simulators."""

from collections.abc import Sequence
from typing import Any

import mne
import numpy as np
import pandas as pd

from ._annotations import TrialAnnotations
from ._spans import find_trials, task_events
from ._typing import Array

SFREQ = 250.0

KEIRN_EEG = ("C3", "C4", "P3", "P4", "O1", "O2")
KEIRN_TASKS = ("baseline", "multiplication", "letter-composing", "rotation", "counting")
KEIRN_TRIALS = {1: 10, 2: 5, 3: 10, 4: 10, 5: 15, 6: 10, 7: 5}  # of each task
KEIRN_TRIAL_SAMPLES = 2500
KEIRN_TRIALS_A_DAY = 5

BCI2A_EEG = (
    *("Fz", "FC3", "FC1", "FCz", "FC2", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4"),
    *("C6", "CP3", "CP1", "CPz", "CP2", "CP4", "P1", "Pz", "P2", "POz"),
)
BCI2A_EOG = ("EOG-left", "EOG-central", "EOG-right")
BCI2A_TASKS = ("left_hand", "right_hand", "feet", "tongue")
BCI2A_SUBJECTS = range(1, 10)
BCI2A_SESSIONS = ("train", "test")
BCI2A_CUE_DELAY = 500  # samples from a trial's start
BCI2A_IMAGERY_SAMPLES = 1000
BCI2A_EPOCH = (-500, 1375)  # samples from the cue


def keirn_recording(
    trials: Sequence[tuple[str, int, Array]],
    subject: int,
    description: str,
    return_epochs: bool,
) -> mne.io.RawArray | mne.EpochsArray:
    """Join Purdue trials, each given as (task, trial number, microvolts)."""
    marks = [
        {
            "task": task,
            "start": index * KEIRN_TRIAL_SAMPLES,
            "subject": subject,
            "session": (number - 1) // KEIRN_TRIALS_A_DAY + 1,
            "trial_number": number,
        }
        for index, (task, number, _) in enumerate(trials)
    ]
    info = _make_info(KEIRN_EEG, ("EOG",), 0.1, 60.0, description)
    raw = _join([data for *_, data in trials], info, marks, KEIRN_TRIAL_SAMPLES)
    return _trial_epochs(raw, 0, KEIRN_TRIAL_SAMPLES) if return_epochs else raw


def bci2a_info(description: str | None = None) -> mne.Info:
    """Describe the 25 channels of data set 2a."""
    return _make_info(BCI2A_EEG, BCI2A_EOG, 0.5, 50.0, description)


def bci2a_recording(
    runs: Sequence[tuple[Array, Sequence[tuple[int, str, bool]]]],
    session: str,
    description: str,
    return_epochs: bool,
) -> mne.io.RawArray | mne.EpochsArray:
    """Join 2a runs, each given as (microvolts, [(cue sample, task, flagged), ...])."""
    marks: list[dict[str, Any]] = []
    offset = n_task_runs = 0
    for data, cues in runs:
        n_task_runs += bool(cues)
        for cue, task, flagged in cues:
            marks.append(
                {
                    "task": task,
                    "start": offset + cue,
                    "session": session,
                    "run": n_task_runs,
                    "trial_number": len(marks) + 1,
                    "artifact": bool(flagged),
                }
            )
        offset += data.shape[1]
    pieces = [data for data, _ in runs]
    raw = _join(pieces, bci2a_info(description), marks, BCI2A_IMAGERY_SAMPLES)
    return _trial_epochs(raw, *BCI2A_EPOCH) if return_epochs else raw


def standard_montage() -> mne.channels.DigMontage:
    """Return the 10-05 positions, under whichever name this MNE has for them."""
    renamed = "colin27_1005" in mne.channels.get_builtin_montages()
    return mne.channels.make_standard_montage(
        "colin27_1005" if renamed else "standard_1005"
    )


def _make_info(
    eeg: Sequence[str],
    eog: Sequence[str],
    highpass: float,
    line_freq: float,
    description: str | None,
) -> mne.Info:
    types = ["eeg"] * len(eeg) + ["eog"] * len(eog)
    plain = mne.create_info([*eeg, *eog], SFREQ, types)
    # The constructor is the public way to state a band without filtering.
    info = mne.Info({**plain, "highpass": highpass, "lowpass": 100.0})
    info["line_freq"] = line_freq
    info["description"] = description
    info.set_montage(standard_montage(), verbose=False)
    return info


def _join(
    pieces: Sequence[Array], info: mne.Info, marks: list[dict[str, Any]], length: int
) -> mne.io.RawArray:
    """Concatenate microvolts; annotate trials, and joins as concatenate_raws does."""
    data = np.concatenate(pieces, axis=1, dtype=float)
    data *= 1e-6
    annotations = TrialAnnotations(
        [mark["start"] / SFREQ for mark in marks],
        length / SFREQ,
        [mark["task"] for mark in marks],
        extras=[
            {key: value for key, value in mark.items() if key not in ("start", "task")}
            for mark in marks
        ],
    )
    for join in np.cumsum([piece.shape[1] for piece in pieces[:-1]]):
        annotations.append(join / SFREQ, 0.0, "BAD boundary")
        annotations.append(join / SFREQ, 0.0, "EDGE boundary")
    raw = mne.io.RawArray(data, info, verbose=False)
    return raw.set_annotations(annotations, verbose=False)


def _trial_epochs(raw: mne.io.RawArray, first: int, stop: int) -> mne.EpochsArray:
    trials = find_trials(raw)
    events, event_id = task_events(
        np.array([trial.start for trial in trials]), [trial.task for trial in trials]
    )
    return mne.EpochsArray(
        np.stack([raw[:, t.start + first : t.start + stop][0] for t in trials]),
        raw.info,
        events,
        tmin=first / SFREQ,
        event_id=event_id,
        metadata=pd.DataFrame([trial.metadata for trial in trials]),
        verbose=False,
    )
