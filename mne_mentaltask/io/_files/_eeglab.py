"""Read EEGLAB's epochs, each named after the event that it is locked to."""

from pathlib import Path

import mne
import numpy as np
from scipy.io import loadmat

from ..._utils._messages import note
from ...trials import task_events
from .._marks import marker_name


def read_eeglab_epochs(file: Path) -> mne.BaseEpochs:
    """Read an epoched .set. MNE names an epoch after all its events, as in "cue/rt"."""
    epochs = mne.read_epochs_eeglab(file)
    if not any("/" in name for name in epochs.event_id):
        return epochs
    try:
        stored = loadmat(file, variable_names=["EEG", "epoch"], simplify_cells=True)
    except NotImplementedError:  # MATLAB's HDF5 format
        note("Some epochs hold several events, and are named after all of them.")
        return epochs
    names = []
    for epoch in stored.get("EEG", stored)["epoch"]:
        distances = np.abs(np.ravel(epoch["eventlatency"]).astype(float))
        names.append(marker_name(np.ravel(epoch["eventtype"])[distances.argmin()]))
    epochs.events, epochs.event_id = task_events(epochs.events[:, 0], names)
    return epochs
