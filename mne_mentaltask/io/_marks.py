"""Turn markers, triggers and lost samples into annotations."""

from unicodedata import normalize

import mne
import numpy as np
import pandas as pd

from .._utils._messages import counted, note, printable
from .._utils._runs import equal_runs, true_runs
from .._utils._typing import Array
from ..trials import mark_gaps

_HELD = 1.0  # seconds: a marker held this long lasts, and a shorter one is a pulse
_LABELLED = 0.25


def column_marks(
    values: pd.Series, samples: Array, sfreq: float, *, are_labels: bool = False
) -> mne.Annotations:
    """Annotate each stretch of one value. ``samples`` gives each row's sample.

    Empty cells mark nothing, and neither does 0 unless it is a label like the others.
    """
    cells = np.asarray(values)
    changes = equal_runs(cells)[:, 0]
    codes, uniques = pd.factorize(cells[changes])
    names = np.array([*map(marker_name, uniques), ""], object)
    codes, names = pd.factorize(names)[0][codes], pd.unique(names)
    stretches = equal_runs(codes)
    texts = names[codes[stretches[:, 0]]]
    starts, stops = np.append(changes, len(cells))[stretches].T
    seconds = (samples[stops - 1] + 1 - samples[starts]) / sfreq
    marked = (texts != "") & (texts != "0")
    if not marked.any():
        return mne.Annotations([], [], [])
    lasting = np.median(seconds[marked]) >= (_LABELLED if are_labels else _HELD)
    if lasting and are_labels:
        marked = texts != ""
    onsets = samples[starts[marked]] / sfreq
    return mne.Annotations(onsets, seconds[marked] * lasting, list(texts[marked]))


def trigger_marks(signal: Array, sfreq: float, *, is_status: bool) -> mne.Annotations:
    """Annotate the pulses of a trigger channel."""
    signal = np.nan_to_num(signal, posinf=0, neginf=0)
    if 0 < np.abs(signal).max() < 0.5:  # it claimed to be in µV, and was scaled
        signal = signal * 1e6
    codes = np.rint(signal).astype(np.int64)
    if is_status:  # BioSemi's upper bits tell of the amplifier, and open inputs are 1
        codes &= 0xFFFF
        if (always := np.bitwise_and.reduce(codes)) in codes:
            codes &= ~always
    if np.count_nonzero(np.diff(codes)) > max(len(codes) / 5, 100):
        return mne.Annotations([], [], [])  # an analogue input
    return column_marks(pd.Series(codes), np.arange(len(codes)), sfreq)


def annotate_gaps(
    annotations: mne.Annotations, gaps: Array, sfreq: float, lost: Array | None = None
) -> None:
    """Mark gaps before these samples, with the seconds lost if known, and say so."""
    mark_gaps(annotations, gaps / sfreq, np.zeros(len(gaps)) if lost is None else lost)
    if len(gaps):
        note(
            f"Samples were lost at {counted(len(gaps), 'place')}, first after "
            f"{gaps[0] / sfreq:.1f} s. No filter or window crosses them."
        )


def annotate_filled_in(
    annotations: mne.Annotations, flags: Array, sfreq: float
) -> None:
    """Mark the samples that a device made up for lost ones."""
    starts, stops = true_runs(np.nan_to_num(flags) > 0).T / sfreq
    if len(starts):
        annotations.append(starts, stops - starts, "BAD_interpolated")
        note(f"Left out {np.sum(stops - starts):.2g} s that the device interpolated.")


def marker_name(value: object) -> str:
    """Spell 1.0 as 1, and keep control characters out."""
    text = normalize("NFC", str(value)).strip()
    try:
        number = float(text.replace(",", "."))
    except ValueError:
        return printable(text)
    return str(int(number)) if number.is_integer() and "_" not in text else text
