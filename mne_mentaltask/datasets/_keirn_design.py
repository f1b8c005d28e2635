"""The shape of the Purdue recordings, for their reader and their simulator."""

from collections.abc import Sequence
from types import MappingProxyType

import mne

from .._utils._typing import Array
from ..trials import UNORDERED
from ._assembly import SFREQ, join, make_info, trial_epochs


class KeirnDesign:
    """Channels, tasks and trials of the Purdue recordings."""

    sfreq = SFREQ
    eeg = ("C3", "C4", "P3", "P4", "O1", "O2")
    tasks = ("baseline", "multiplication", "letter-composing", "rotation", "counting")
    # For each subject, of each task.
    trials = MappingProxyType({1: 10, 2: 5, 3: 10, 4: 10, 5: 15, 6: 10, 7: 5})
    trial_samples = 2500
    trials_a_day = 5

    def recording(
        self,
        trials: Sequence[tuple[str, int, Array]],
        subject: int,
        description: str,
        return_epochs: bool,
    ) -> mne.io.RawArray | mne.EpochsArray:
        """Join Purdue trials, each given as (task, trial number, microvolts)."""
        marks = [
            {
                "task": task,
                "start": index * self.trial_samples,
                "subject": subject,
                "session": (number - 1) // self.trials_a_day + 1,
                "trial_number": number,
            }
            for index, (task, number, _) in enumerate(trials)
        ]
        info = make_info(self.eeg, ("EOG",), 0.1, 60.0, f"{description}; {UNORDERED}")
        raw = join([data for *_, data in trials], info, marks, self.trial_samples)
        return trial_epochs(raw, 0, self.trial_samples) if return_epochs else raw


KEIRN = KeirnDesign()
