"""Bring any recording to one form: volts, true types, bad channels and annotations."""

from functools import partial
from typing import Any

import mne
import numpy as np

from .._utils._checks import listing
from .._utils._messages import note
from .._utils._runs import true_runs
from ..trials import (
    COUNTER,
    add_positions,
    channel_type,
    describe_channels,
    excerpts,
    is_railed,
    non_eeg_channels,
)
from ._clock import read_clock
from ._marks import annotate_filled_in, annotate_gaps, trigger_marks
from ._units import check_size, guess_scale, usual_size

_VOLTAGES = ("eeg", "eog", "ecg", "emg")


def tidy(inst: Any, scale: float | None, *, is_typed: bool = False) -> None:
    """Change a loaded Raw or Epochs in place. With no ``scale``, judge it by size."""
    if kinds := {} if is_typed else non_eeg_channels(inst):
        types = {name: channel_type(kind) for name, kind in kinds.items()}
        inst.set_channel_types(types, on_unit_change="ignore")
        note(f"Left out what is not EEG: {describe_channels(kinds)}.")
    if names := _names(inst, "eeg"):
        pieces = excerpts(inst, names)
        bad = _mark_bad(inst, names, pieces)
        live = pieces if bad.all() else pieces[~bad]
        scale = scale or guess_scale(live) or 1.0
        check_size(scale * usual_size(live))
        if scale != 1:
            in_place = partial(_scaled, scale=scale)
            inst.apply_function(in_place, _names(inst, *_VOLTAGES))
        add_positions(inst.info)
    if isinstance(inst, mne.io.BaseRaw):
        _annotate(inst, [name for name, kind in kinds.items() if kind == COUNTER])


def _scaled(signal: np.ndarray, scale: float) -> np.ndarray:
    return np.multiply(signal, scale, out=signal)


def _names(inst: Any, *types: str) -> list[str]:
    pairs = zip(inst.ch_names, inst.get_channel_types(), strict=True)
    return [name for name, kind in pairs if kind in types]


def _mark_bad(inst: Any, names: list[str], pieces: np.ndarray) -> np.ndarray:
    empty = np.isfinite(pieces).mean(axis=(1, 2)) < 0.5
    railed = np.array([is_railed(each) for each in pieces]) & ~empty
    for problem, bad in (("mostly NaN", empty), ("railed or flat", railed)):
        if new := [
            n for n in np.array(names)[bad].tolist() if n not in inst.info["bads"]
        ]:
            inst.info["bads"] += new
            note(f"Marked {listing(new)} as bad: {problem}.")
    return np.isin(names, inst.info["bads"])


def _whole_counts(counter: np.ndarray) -> np.ndarray:
    """Undo the scale and the rounding that a format such as EDF puts on a counter."""
    steps = np.diff(counter)
    usual = np.median(np.abs(steps))
    alike = np.abs(steps - usual) < 0.7 * usual
    step = steps[alike].mean() if alike.any() else 1.0
    return np.rint((counter - np.nanmin(counter)) / step)


def _annotate(raw: mne.io.BaseRaw, counters: list[str]) -> None:
    """Add what triggers, counters and NaN say."""
    sfreq, new = raw.info["sfreq"], mne.Annotations([], [], [])
    triggers = _names(raw, "stim")
    # Neuromag's single lines only repeat what their sum says.
    summed = [name for name in triggers if name in ("STI 014", "STI101")]
    for name in summed or triggers:
        is_status = name.lower() == "status"
        new += trigger_marks(raw.get_data([name])[0], sfreq, is_status=is_status)
    # Some readers have made annotations of the triggers already.
    there = raw.annotations
    taken = set(
        zip(
            np.rint((there.onset - raw.first_time) * sfreq),
            there.description,
            strict=True,
        )
    )
    marks = zip(np.rint(new.onset * sfreq), new.description, strict=True)
    new.delete([index for index, mark in enumerate(marks) if mark in taken])

    for name in counters[:1]:
        counter = raw.get_data([name])[0]
        timing = read_clock(None, sfreq, counter=_whole_counts(counter))
        annotate_gaps(new, timing.gaps, sfreq)
    for name in raw.ch_names:
        if name.lower() in ("interpolated", "interpolate"):
            annotate_filled_in(new, raw.get_data([name])[0] > 5e-7, sfreq)
    missing = np.zeros(raw.n_times, bool)
    for row in mne.pick_types(raw.info, meg=True, eeg=True, eog=True):
        gaps = ~np.isfinite(raw.get_data([row])[0])
        if np.count_nonzero(gaps) > len(gaps) / 2:
            raw.info["bads"] += [raw.ch_names[row]]
        else:
            missing |= gaps
    starts, stops = true_runs(missing).T / sfreq
    if len(starts):
        new.append(starts, stops - starts, "BAD_NAN")
        note(f"Left out {np.sum(stops - starts):g} s that hold NaN.")
    there.append(raw.first_time + new.onset, new.duration, new.description)
