"""The task, session and trial of every epoch."""

import mne
import numpy as np
import pandas as pd


def trial_table(epochs: mne.BaseEpochs) -> pd.DataFrame:
    """Return the metadata, completed with ``task``, ``session`` and ``trial``.

    Where a column is missing, the event names the task and each epoch is a trial.
    """
    names = {code: name for name, code in epochs.event_id.items()}
    table = pd.DataFrame(
        {
            "task": [names[code] for code in epochs.events[:, 2]],
            "session": 1,
            "trial": np.arange(len(epochs.events)),
        }
    )
    if epochs.metadata is not None:
        for column, values in epochs.metadata.reset_index(drop=True).items():
            table[column] = values
    if table[["task", "trial"]].isna().any(axis=None):
        raise ValueError(
            "The metadata lack a task or a trial for some epochs. Fill these in, or "
            "drop those epochs."
        )
    return table
