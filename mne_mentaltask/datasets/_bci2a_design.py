"""The shape of data set 2a, for its reader and its simulator."""

from collections.abc import Sequence
from typing import Any

import mne

from .._utils._typing import Array
from ._assembly import SFREQ, join, make_info, trial_epochs


class Bci2aDesign:
    """Channels, tasks and timing of data set 2a."""

    sfreq = SFREQ
    eeg = (
        *("Fz", "FC3", "FC1", "FCz", "FC2", "FC4", "C5", "C3", "C1", "Cz", "C2", "C4"),
        *("C6", "CP3", "CP1", "CPz", "CP2", "CP4", "P1", "Pz", "P2", "POz"),
    )
    eog = ("EOG-left", "EOG-central", "EOG-right")
    tasks = ("left_hand", "right_hand", "feet", "tongue")
    subjects = range(1, 10)
    sessions = ("train", "test")
    cue_delay = 500  # samples from a trial's start
    imagery_samples = 1000
    epoch = (-500, 1375)  # samples from the cue

    def info(self, description: str | None = None) -> mne.Info:
        """Describe the 25 channels of data set 2a."""
        return make_info(self.eeg, self.eog, 0.5, 50.0, description)

    def recording(
        self,
        runs: Sequence[tuple[Array, Sequence[tuple[int, str, bool]]]],
        session: str,
        description: str,
        return_epochs: bool,
    ) -> mne.io.RawArray | mne.EpochsArray:
        """Join runs, each as (microvolts, [(cue sample, task, flagged), ...])."""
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
        raw = join(pieces, self.info(description), marks, self.imagery_samples)
        return trial_epochs(raw, *self.epoch) if return_epochs else raw


BCI2A = Bci2aDesign()
