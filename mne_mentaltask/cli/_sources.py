"""Turn the command's sources into one annotated recording."""

from pathlib import Path

import mne
import numpy as np

from .. import datasets, simulation
from .._channels import mistyped_channels, pick_names, site
from .._checks import listing
from .._origin import SIMULATED, data_origin
from .._spans import is_trial

_DATA_SETS = ("simulated", "keirn", "bci2a")


def load(
    sources: list[str], subject: int | None, session: str | None, notes: list[str]
) -> mne.io.BaseRaw:
    """Load the sources, adding to ``notes`` whatever was changed on the way."""
    name = sources[0] if len(sources) == 1 else None
    if session is not None and name != "bci2a":
        raise ValueError("--session applies to bci2a only. Leave it out.")
    if name not in _DATA_SETS:
        if subject is not None:
            raise ValueError(
                f"--subject applies to {listing(_DATA_SETS)}. Leave it out."
            )
        return _load_files(sources, notes)
    subject = 1 if subject is None else subject
    if name == "simulated":
        return simulation.simulate_keirn(subject)
    if name == "keirn":
        return datasets.fetch_keirn(subject, verbose="info")
    return datasets.fetch_bci2a(subject, session or "train", verbose="info")


def _load_files(sources: list[str], notes: list[str]) -> mne.io.BaseRaw:
    raws: dict[Path, mne.io.BaseRaw] = {}
    for source in sources:
        task, file = _parse(source)
        if any(file.samefile(other) for other in raws):
            raise ValueError(f"{file} is given twice. Give each recording once.")
        raw = raws[file] = _read(file)
        if task is not None:
            # The file's own marks would overlap the one trial that it now is.
            marks = raw.annotations
            marks.delete(
                [i for i, text in enumerate(marks.description) if is_trial(text)]
            )
            marks.append(raw.first_time, raw.n_times / raw.info["sfreq"], task)
    raw = _join(raws, notes) if len(raws) > 1 else raw
    if retyped := mistyped_channels(raw.info):
        raw.set_channel_types(retyped, on_unit_change="ignore")
        notes += [
            f"Channel {name!r} is typed as EEG but named as {kind.upper()}: it is left "
            "out unless --picks names it."
            for name, kind in retyped.items()
        ]
    _annotate_nan(raw, notes)
    return raw


def _annotate_nan(raw: mne.io.BaseRaw, notes: list[str]) -> None:
    """Mark channels that are mostly NaN as bad, and annotate the gaps of the rest."""
    kinds = ["data", "eog"] if "eog" in raw else "data"
    names = np.array(pick_names(raw.info, kinds))
    missing = ~np.isfinite(raw.get_data(names))
    empty = missing.mean(axis=1) > 0.5
    if empty.any():
        raw.info["bads"] += names[empty].tolist()
        notes.append(f"Left out {listing(names[empty])}: mostly NaN.")
    edges = np.diff(missing[~empty].any(axis=0), prepend=False, append=False)
    starts, stops = np.flatnonzero(edges).reshape(-1, 2).T / raw.info["sfreq"]
    if len(starts):
        raw.annotations.append(raw.first_time + starts, stops - starts, "BAD_NAN")
        notes.append(f"Left out {np.sum(stops - starts):g} s that hold NaN.")


def _parse(source: str) -> tuple[str | None, Path]:
    task, equals, name = source.partition("=")
    if not equals or Path(source).exists():
        task, name = "", source
    elif not task or not is_trial(task):
        raise ValueError(
            f"{source!r} needs a task before '=', and one that does not start with BAD "
            "or EDGE, which MNE reserves."
        )
    file = Path(name).expanduser()
    if not name or not file.exists():
        raise FileNotFoundError(
            f"There is no file {name!r}. Give a FILE, TASK=FILE for each recording, or "
            f"just one of {listing(_DATA_SETS)}."
        )
    return task or None, file


def _read(file: Path) -> mne.io.BaseRaw:
    if file.suffix.lower() == ".mat":
        raise ValueError(
            f"{file} is a MATLAB file, which mne.io.read_raw cannot open. For a Purdue "
            "or 2a recording, set MNE_DATASETS_MENTALTASK_PATH to its folder and give "
            "keirn or bci2a as the source."
        )
    try:
        return mne.io.read_raw(file, preload=True)
    except Exception as error:  # MNE's many readers fail in many ways
        reason = str(error).strip().split("\n")[0] or type(error).__name__
        raise ValueError(
            f"Cannot read {file} ({reason}). Give a whole recording in a format that "
            "mne.io.read_raw opens, such as EDF, BDF, FIF or BrainVision."
        ) from error


def _join(raws: dict[Path, mne.io.BaseRaw], notes: list[str]) -> mne.io.BaseRaw:
    """Concatenate recordings on the channels that they share."""
    first = next(iter(raws.values()))
    if any(
        not np.isclose(raw.info["sfreq"], first.info["sfreq"]) for raw in raws.values()
    ):
        rates = ", ".join(
            f"{file} {raw.info['sfreq']:g} Hz" for file, raw in raws.items()
        )
        raise ValueError(
            f"The sampling rates differ ({rates}), which would itself tell the files "
            "apart. Low-pass and resample them alike first, with raw.filter and "
            "raw.resample."
        )
    for raw in raws.values():
        _adopt_names(raw, first.ch_names)
    everywhere = set.intersection(*(set(raw.ch_names) for raw in raws.values()))
    shared = [name for name in first.ch_names if name in everywhere]
    if not shared:
        raise ValueError(
            "The files have no channel in common. Give them the same names."
        )
    if extra := {name for raw in raws.values() for name in raw.ch_names} - everywhere:
        notes.append(f"Left out {listing(sorted(extra))}, which some files lack.")
    if len({(raw.info["highpass"], raw.info["lowpass"]) for raw in raws.values()}) > 1:
        notes.append(
            "The files were filtered differently: that can pass for a task effect."
        )

    # Fresh copies, since MNE will not join files that differ in gain or projectors.
    info = mne.create_info(shared, first.info["sfreq"], first.get_channel_types(shared))
    info["bads"] = sorted(
        {n for raw in raws.values() for n in raw.info["bads"]} & everywhere
    )
    origins = sorted(raws.values(), key=lambda raw: data_origin(raw) != SIMULATED)
    info["description"] = origins[0].info["description"]
    parts = []
    for raw in raws.values():
        marks = raw.annotations
        part = mne.io.RawArray(raw.get_data(shared), info)
        onsets = marks.onset - raw.first_time
        annotations = mne.Annotations(
            onsets, marks.duration, marks.description, extras=marks.extras
        )
        parts.append(part.set_annotations(annotations, emit_warning=False))
    return mne.concatenate_raws(parts)


def _adopt_names(raw: mne.io.BaseRaw, names: list[str]) -> None:
    """Respell channels as the first file does, where that is unambiguous."""
    theirs, ours = [site(name) for name in names], [site(name) for name in raw.ch_names]
    raw.rename_channels(
        {
            name: names[theirs.index(key)]
            for name, key in zip(raw.ch_names, ours, strict=True)
            if theirs.count(key) == ours.count(key) == 1
        }
    )
