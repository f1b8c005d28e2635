"""Epochs that scikit-learn can split in one step, and on several threads."""

from copy import copy
from typing import Any, Self

import mne

from .._utils._messages import quiet


class TrialEpochs(mne.EpochsArray):
    """Epochs with a ``shape``, which threads may index at the same time.

    scikit-learn takes ``X[rows, ...]`` from what has a shape. Other Epochs it slices
    one at a time, and each slice copies the measurement info.
    """

    @property
    def shape(self) -> tuple[int, int, int]:
        """The number of epochs, channels and samples."""
        return len(self.events), len(self.ch_names), len(self.times)

    def set_meas_date(self, meas_date: Any) -> Self:
        """Set the date. MNE 1.13 cannot, nor anonymize, if there are no annotations."""
        if self.annotations is None:
            self.info.set_meas_date(meas_date)
        else:
            super().set_meas_date(meas_date)
        return self

    def __getitem__(self, item: Any) -> Self:
        if isinstance(item, tuple) and len(item) == 2 and item[1] is Ellipsis:
            with quiet():  # scikit-learn may split on several threads
                return select(self, item[0])
        return select(self, item)


def select(epochs: mne.BaseEpochs, item: Any) -> mne.BaseEpochs:
    """Give ``epochs[item]``, without disturbing threads that read ``epochs``."""
    # While MNE 1.13 indexes Epochs, it swaps their data out. Let it swap a twin's.
    return mne.BaseEpochs.__getitem__(copy(epochs), item)


def shareable(epochs: mne.BaseEpochs) -> TrialEpochs:
    """Give any Epochs as ``TrialEpochs`` over the same data, for reading only."""
    twin = TrialEpochs.__new__(TrialEpochs)
    twin.__dict__.update(vars(loaded(epochs)))
    return twin


def loaded(epochs: mne.BaseEpochs) -> mne.BaseEpochs:
    """Return the epochs with their data, leaving the user's as they are."""
    if epochs.preload:
        return epochs
    with quiet():  # loading drops bad epochs in place
        return epochs.copy().load_data()


def event_rate(epochs: mne.BaseEpochs) -> float:
    """Give the rate at which events are counted, which resampling leaves as it was."""
    # MNE keeps it private, but uses it to place annotations within epochs.
    with quiet():
        probe = select(epochs, slice(1))
    probe.events[0, 0] = sample = 10**6
    probe.set_annotations(mne.Annotations(0, 1e12, "all"), verbose="error")
    ((onset, *_),) = probe.get_annotations_per_epoch()[0]
    return round(float(sample / -onset), 9)
