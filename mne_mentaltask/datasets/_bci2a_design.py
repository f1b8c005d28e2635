"""The shape of data set 2a, for its reader and its simulator."""

from collections.abc import Sequence
from typing import Any

import mne

from .._utils._typing import Array
from ._assembly import join, make_info, trial_epochs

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


def bci2a_info(description: str | None = None) -> mne.Info:
    """Describe the 25 channels of data set 2a."""
    return make_info(BCI2A_EEG, BCI2A_EOG, 0.5, 50.0, description)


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
    raw = join(pieces, bci2a_info(description), marks, BCI2A_IMAGERY_SAMPLES)
    return trial_epochs(raw, *BCI2A_EPOCH) if return_epochs else raw
