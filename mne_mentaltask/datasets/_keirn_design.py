"""The shape of the Purdue recordings, for their reader and their simulator."""

from collections.abc import Sequence

import mne

from .._utils._typing import Array
from ..trials import UNORDERED
from ._assembly import join, make_info, trial_epochs

KEIRN_EEG = ("C3", "C4", "P3", "P4", "O1", "O2")
KEIRN_TASKS = ("baseline", "multiplication", "letter-composing", "rotation", "counting")
KEIRN_TRIALS = {1: 10, 2: 5, 3: 10, 4: 10, 5: 15, 6: 10, 7: 5}  # of each task
KEIRN_TRIAL_SAMPLES = 2500
KEIRN_TRIALS_A_DAY = 5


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
    info = make_info(KEIRN_EEG, ("EOG",), 0.1, 60.0, f"{description}; {UNORDERED}")
    raw = join([data for *_, data in trials], info, marks, KEIRN_TRIAL_SAMPLES)
    return trial_epochs(raw, 0, KEIRN_TRIAL_SAMPLES) if return_epochs else raw
