"""Annotations that carry extras and joins, and still work in ``mne.Epochs(raw)``."""

import inspect
from functools import cache
from typing import Self

import mne
import numpy as np


class TrialAnnotations(mne.Annotations):
    """Ordinary annotations, but for the copy that ``mne.Epochs(raw)`` takes.

    Given no events, MNE 1.13 makes metadata from the annotations' extras, and refuses
    them if there is not one row for each event. That is so beside BAD or EDGE marks,
    which make no event, and if ``event_id`` names only some of the tasks.
    """

    def copy(self) -> Self:
        """Return a copy."""
        copy: Self = super().copy()
        caller = getattr(inspect.currentframe(), "f_back", None)
        names = caller.f_locals if caller else {}
        by_epochs = isinstance(names.get("self"), mne.Epochs)
        if by_epochs and names.get("events", ()) is None and any(copy.extras):
            texts, wanted = list(copy.description), names.get("event_id")
            reserved = np.array([t.lower().startswith(("bad", "edge")) for t in texts])
            if not isinstance(wanted, str | list | tuple | set):
                copy.delete(reserved)  # epochs are rejected by the Raw's own marks
            elif set(copy.description[~reserved]) - set(
                [wanted] if isinstance(wanted, str) else wanted
            ):
                copy.extras = None
        return copy

    def __eq__(self, other: object) -> bool:
        return isinstance(other, mne.Annotations) and bool(self[:] == other[:])


def epochable(annotations: mne.Annotations) -> mne.Annotations:
    """Return the annotations in a form that a bare ``mne.Epochs(raw)`` accepts."""
    if not (any(annotations.extras) and _mne_needs_help()):
        return annotations
    return TrialAnnotations(
        annotations.onset,
        annotations.duration,
        annotations.description,
        annotations.orig_time,
        annotations.ch_names,
        extras=annotations.extras,
    )


@cache
def _mne_needs_help() -> bool:
    if mne.__version__.startswith("1.13."):  # asking would import much of MNE
        return True
    marks = mne.Annotations([0, 2, 4], 0, ["a", "b", "BAD"], extras=[{"run": 1}] * 3)
    raw = mne.io.RawArray(np.zeros((1, 6)), mne.create_info(1, 1.0), verbose=False)
    raw.set_annotations(marks, verbose=False)
    try:
        for names in (None, ["a"]):
            mne.Epochs(raw, None, names, tmin=0, tmax=1, baseline=None, verbose=False)
    except ValueError:
        return True
    return False
