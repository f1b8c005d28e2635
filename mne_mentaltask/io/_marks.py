"""Turn markers, triggers and lost samples into annotations."""

from functools import cache
from unicodedata import normalize

import mne
import numpy as np
from numpy.typing import ArrayLike

from .._utils._messages import counted, note, printable
from .._utils._runs import true_runs
from .._utils._typing import Array
from ..trials import mark_gaps
from ._clock import Timing

_HELD = 1.0  # seconds: a marker held this long lasts, and a shorter one is a pulse
_LABELLED = 0.25
_NEAR = 0.5  # seconds from any sample, beyond which a marker is left out


def column_marks(
    values: ArrayLike, samples: Array, sfreq: float, *, are_labels: bool = False
) -> mne.Annotations:
    """Annotate each stretch of one value. ``samples`` gives each row's sample.

    Empty cells mark nothing, and neither does 0 unless it is a label like the others.
    """
    cells = np.asarray(values)
    empty = cells != cells
    moves = (cells[1:] != cells[:-1]) & ~(empty[1:] & empty[:-1])
    starts = np.append(0, np.flatnonzero(moves) + 1)
    spell = cache(marker_name)
    texts = np.array(
        ["" if c != c else spell(c) for c in cells[starts].tolist()], object
    )
    # 1 and "1.0" are one marker.
    differs = np.append(True, texts[1:] != texts[:-1])
    starts, texts = starts[differs], texts[differs]
    stops = np.append(starts[1:], len(cells))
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
    return column_marks(codes, np.arange(len(codes)), sfreq)


def place_marks(
    timing: Timing, at: Array, durations: Array, names: list[str], source: object
) -> mne.Annotations:
    """Annotate the samples at these times, and say if some fall outside the EEG."""
    times, sfreq = timing.times, timing.sfreq
    starts, stops = timing.locate(at), timing.locate(at + durations)
    # What happens in a gap belongs to the samples after it.
    starts += np.isin(starts + 1, timing.gaps) & (at > times[starts] + 1 / sfreq)
    stops += at + durations > times[stops] + 0.5 / sfreq
    lengths = np.maximum(stops - starts, 0) * (durations > 0)
    near = np.where((at < times[0]) | (at > times[-1]), 0.1, _NEAR)
    inside = (np.abs(times[starts] - at) < near) | (lengths > 1)
    if not inside.all():
        note(
            f"{np.sum(~inside)} of the {len(at)} markers of {source} lie outside the "
            "EEG, and are left out."
        )
    texts = list(np.array(names, object)[inside])
    return mne.Annotations(starts[inside] / sfreq, lengths[inside] / sfreq, texts)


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
