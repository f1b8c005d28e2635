"""Lost samples: joins for filters and windows, through which trials and runs go on."""

import re

import mne
import numpy as np

from .._utils._typing import Array
from ._spans import annotation_samples, good_spans, mark_joins

_GAP = re.compile(r"BAD_gap(?: of (\d+(?:\.\d+)?) s)?")


def mark_gaps(annotations: mne.Annotations, onsets: Array, lost: Array) -> None:
    """Add joins, and say at each how many seconds were lost, or 0 if that is unknown.

    Where they are infinite, another recording begins.
    """
    mark_joins(annotations, onsets)
    within = np.isfinite(lost)
    names = [f"BAD_gap of {s:.3f} s" if s > 0 else "BAD_gap" for s in lost[within]]
    if names:
        annotations.append(onsets[within], 0.0, names)


def run_spans(raw: mne.io.BaseRaw) -> Array:
    """Give the sample ranges between those joins that are not gaps, as rows."""
    spans = np.array(good_spans(raw, skip_bad=False))
    begins = ~np.isin(spans[:, 0], _gaps(raw)[0])
    begins[0] = True
    return np.column_stack([spans[begins, 0], spans[np.roll(begins, -1), 1]])


class ElapsedTime:
    """The time that passed in a recording, of which the lost samples are a part."""

    def __init__(self, raw: mne.io.BaseRaw) -> None:
        samples, lost = _gaps(raw)
        self._onsets = samples / raw.info["sfreq"]
        self._lost = np.append(0, np.cumsum(lost))

    def after(self, times: Array, seconds: float) -> Array:
        """Give the times in the samples at which so many more seconds have passed."""
        passed = times + self._lost[np.searchsorted(self._onsets, times, "right")]
        resumed = np.searchsorted(self._onsets + self._lost[1:], passed + seconds)
        ahead = np.append(self._onsets, np.inf)[resumed]
        return np.minimum(passed + seconds - self._lost[resumed], ahead)


def _gaps(raw: mne.io.BaseRaw) -> tuple[Array, Array]:
    found = [_GAP.fullmatch(text) for text in raw.annotations.description]
    samples = annotation_samples(raw)[np.array(list(map(bool, found)), bool), 0]
    return samples, np.array([float(each[1] or 0) for each in found if each])
