"""Join the recordings of several files."""

from pathlib import Path
from typing import Any

import mne
import numpy as np
import pandas as pd

from .._utils._checks import listing
from .._utils._messages import note
from ..trials import (
    SIMULATED,
    TrialEpochs,
    completed_metadata,
    data_origin,
    epochable,
    event_rate,
    is_trial,
    mark_joins,
    set_origin,
    site,
    task_events,
)
from ._clock import NEAR, usual_rate

_NEW_DAY = 6 * 3600  # seconds between recordings


def join(parts: dict[Path, Any]) -> Any:
    """Concatenate recordings on the channels that they share, with a run for each."""
    info, labels = _shared_info(parts), _label_runs(list(parts.values()))
    if "file_time" not in labels[0]:
        note(
            "The files have no clocks that tell their order, so the order in which "
            "they were given is assumed to be that of recording."
        )
    if all(isinstance(part, mne.BaseEpochs) for part in parts.values()):
        return _join_epochs(list(parts.values()), info, labels)
    if any(isinstance(part, mne.BaseEpochs) for part in parts.values()):
        raise ValueError(
            "Some files hold epochs and others do not. Give files of one kind."
        )
    sfreq, start = info["sfreq"], 0
    onsets, durations, texts, pieces = [], [], [], []
    extras: list[dict[str, Any]] = []
    for raw, label in zip(parts.values(), labels, strict=True):
        marks, stretch = raw.annotations, raw.info["sfreq"] / sfreq
        extras += [
            _labelled(dict(own), label) if is_trial(text) else {}
            for own, text in zip(marks.extras, marks.description, strict=True)
        ]
        onsets += list((marks.onset - raw.first_time) * stretch + start / sfreq)
        durations += list(marks.duration * stretch)
        texts += list(marks.description)
        pieces.append(raw.get_data(info.ch_names))
        start += raw.n_times
    joined = mne.Annotations(onsets, durations, texts, extras=extras)
    mark_joins(joined, np.cumsum([piece.shape[1] for piece in pieces[:-1]]) / sfreq)
    # A fresh Raw, since MNE will not join files that differ in gain or projectors.
    raw = mne.io.RawArray(np.concatenate(pieces, axis=1), info)
    return raw.set_annotations(epochable(joined), emit_warning=False)


def _labelled(own: Any, label: dict[str, Any]) -> Any:
    """Add a file's labels to extras or metadata. The file's own session stands."""
    for key, value in label.items():
        if key == "run" and "run" in own:
            own["run_in_file"] = own["run"]
        if key != "session" or "session" not in own:
            own[key] = value
    return own


def _label_runs(parts: list[Any]) -> list[dict[str, Any]]:
    labels: list[dict[str, Any]] = [{"run": run} for run in range(1, len(parts) + 1)]
    if any(part.info["meas_date"] is None for part in parts):
        return labels
    starts = np.array(
        [p.info["meas_date"].timestamp() + getattr(p, "first_time", 0.0) for p in parts]
    )
    order = np.argsort(starts)
    breaks = np.diff(starts[order]) - [parts[i].times[-1] for i in order[:-1]]
    if np.all(breaks > -2) and np.all(
        np.diff(starts[order]) > 0
    ):  # else they are made up
        days = np.cumsum([1, *(breaks > _NEW_DAY)]).tolist()
        for index, day in zip(order, days, strict=True):
            labels[index] |= {"session": day, "file_time": float(starts[index])}
    return labels


def _join_epochs(parts: list[Any], info: mne.Info, labels: list[dict[str, Any]]) -> Any:
    if any(
        len(p.times) != len(parts[0].times)
        or abs(p.tmin - parts[0].tmin) > 0.5 / info["sfreq"]
        for p in parts
    ):
        raise ValueError(
            "The files' epochs differ in their times. Crop them alike first."
        )
    tables, samples, end, sfreq = [], [], 0, info["sfreq"]
    for epochs, label in zip(parts, labels, strict=True):
        rows = completed_metadata(epochs)
        if epochs.metadata is None or "session" not in epochs.metadata:
            rows["session"] = label.get("session", 1)
        tables.append(_labelled(rows, label))
        own = np.rint(
            epochs.events[:, 0] * max(sfreq / event_rate(epochs), 1e-9)
        ).astype(int)
        own = own if len(set(own)) == len(own) else epochs.events[:, 0]
        samples.append(end + own)
        end = samples[-1].max() + len(epochs.times) + round(10 * sfreq)
    metadata = pd.concat(tables, ignore_index=True)
    events, event_id = task_events(
        np.concatenate(samples), list(map(str, metadata["task"]))
    )
    data = np.concatenate([epochs.get_data(info.ch_names) for epochs in parts])
    return TrialEpochs(data, info, events, parts[0].tmin, event_id, metadata=metadata)


def _shared_rate(parts: dict[Path, Any]) -> float:
    """Give one rate for files whose rates differ only as measures of it do."""
    rates = {part.info["sfreq"]: file for file, part in parts.items()}
    if max(rates) > min(rates) * (1 + NEAR):
        listed = ", ".join(f"{file} {rate:g} Hz" for rate, file in rates.items())
        raise ValueError(
            f"The sampling rates differ ({listed}), which would itself tell the files "
            "apart. Low-pass and resample them alike first, with raw.filter and "
            "raw.resample."
        )
    if np.isclose(min(rates), max(rates)):
        return float(next(iter(rates)))
    rate = float(usual_rate(np.mean(list(rates))))
    note(
        f"The files' rates, {min(rates):g} to {max(rates):g} Hz, were all taken as "
        f"{rate:g} Hz."
    )
    return rate


def _shared_info(parts: dict[Path, Any]) -> mne.Info:
    first, *_ = all_parts = list(parts.values())
    sfreq = _shared_rate(parts)
    for part in all_parts:
        if part.info["projs"]:
            part.apply_proj()
        _adopt_names(part, first.ch_names)
    everywhere = set.intersection(*(set(part.ch_names) for part in all_parts))
    shared = [name for name in first.ch_names if name in everywhere]
    if not shared:
        raise ValueError(
            "The files have no channel in common. Give them the same names."
        )
    if extra := {name for part in all_parts for name in part.ch_names} - everywhere:
        note(f"Left out {listing(sorted(extra))}, which some files lack.")
    highs, lows = (
        {part.info[key] for part in all_parts} for key in ("highpass", "lowpass")
    )
    if len(highs) > 1 or max(lows) > min(lows) * (1 + NEAR):
        note("The files were filtered differently: that can pass for a task effect.")

    # A channel that any file shows to be no EEG is none.
    kinds = zip(*(part.get_channel_types(shared) for part in all_parts), strict=True)
    types = [min(each, key=lambda kind: kind == "eeg") for each in kinds]
    plain = mne.create_info(shared, sfreq, types)
    info = mne.Info(
        {**plain, "highpass": min(highs), "lowpass": min(max(lows), sfreq / 2)}
    )
    info["bads"] = sorted(
        {n for part in all_parts for n in part.info["bads"]} & everywhere
    )
    simulated_first = sorted(all_parts, key=lambda part: data_origin(part) != SIMULATED)
    set_origin(
        info, simulated_first[0].info["description"], *(p.info for p in all_parts)
    )
    info["line_freq"] = first.info["line_freq"]
    if "eeg" in types and (montage := first.get_montage()) is not None:
        info.set_montage(montage, on_missing="ignore", verbose="error")
    return info


def _adopt_names(inst: Any, names: list[str]) -> None:
    """Respell channels as the first file does, where that is unambiguous."""
    theirs = [site(name) for name in names]
    ours = [site(name) for name in inst.ch_names]
    inst.rename_channels(
        {
            name: names[theirs.index(key)]
            for name, key in zip(inst.ch_names, ours, strict=True)
            if theirs.count(key) == ours.count(key) == 1
        }
    )
