"""Annotations that carry extras and joins, and still work in ``mne.Epochs(raw)``."""

import inspect
from typing import Self

import mne


class TrialAnnotations(mne.Annotations):
    """Ordinary annotations, but for the copy that ``mne.Epochs(raw)`` takes.

    Given no events, MNE 1.13 makes a row of metadata from the extras of every
    annotation, but no event from a BAD or EDGE one, and then refuses the mismatch.
    It has no option to leave extras alone, so that one caller gets none.
    """

    def copy(self) -> Self:
        """Return a copy."""
        copy: Self = super().copy()
        caller = getattr(inspect.currentframe(), "f_back", None)
        names = caller.f_locals if caller else {}
        if (
            isinstance(names.get("self"), mne.Epochs)
            and names.get("events", ()) is None
        ):
            copy.extras = None
        return copy
