"""Read one recording, or several as one."""

from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any, TypeAlias

import mne

from .._utils._checks import listing
from .._utils._messages import quiet
from .._utils._typing import PathArg, Verbose
from ..trials import completed_metadata, is_trial, task_events
from ._files._bids import bids_task, find_bids_recordings
from ._formats import read_file
from ._join import join

Source: TypeAlias = PathArg | tuple[str, PathArg]


@mne.verbose
def read_recording(
    fname: PathArg,
    *,
    sfreq: float | None = None,
    unit: str | None = None,
    subject: int | str | None = None,
    verbose: Verbose = None,
) -> mne.io.BaseRaw | mne.BaseEpochs:
    """Read a recording in any format of :ref:`recordings`.

    What is changed or left out on the way is logged, at the level of a warning.

    Parameters
    ----------
    fname : path-like
        A file, or a BIDS folder.
    sfreq : float | None
        The sampling rate of a table that gives none, or a wrong one.
    unit : "V" | "mV" | "uV" | "nV" | None
        The unit of a table's numbers, or of those that MNE returns for a file. None
        takes the device's, or else judges by their size.
    subject : int | str | None
        The person, in a Purdue file (1 by default) or a BIDS folder of several.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    inst : mne.io.Raw | mne.Epochs
        Epochs if the file holds epochs. It is in volts, and only EEG is typed as EEG.
        Railed channels are marked bad, known electrodes have positions, every marker
        is an annotation, and lost samples are joins.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.io.read_recording("session.xdf")  # doctest: +SKIP
    """
    return read_recordings([fname], sfreq=sfreq, unit=unit, subject=subject)


@mne.verbose
def read_recordings(
    sources: Sequence[Source],
    *,
    sfreq: float | None = None,
    unit: str | None = None,
    subject: int | str | None = None,
    verbose: Verbose = None,
) -> mne.io.BaseRaw | mne.BaseEpochs:
    """Read recordings of one person, and join them on the channels that they share.

    Parameters
    ----------
    sources : list
        Each is a path, or ``(task, path)`` for a file that is one trial of a task.
    sfreq, unit, subject
        As for :func:`read_recording`.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    inst : mne.io.Raw | mne.Epochs
        In the order given; Epochs if all files hold epochs. Every marker has its file's
        ``run``, from 1. If the files have clocks that tell their order, it also has
        ``file_time``, and a new ``session`` after a break of six hours.
    """
    files = _list_files(sources, subject)
    number = int(subject) if str(subject).isdigit() and subject is not None else 1
    parts = {file: read_file(file, sfreq, unit, number) for file in files}
    # In BIDS, a task can be a whole file with no events.
    named = {file: bids_task(file) for file in files}
    unmarked = all(not any(map(is_trial, _texts(part))) for part in parts.values())
    by_name = unmarked and len(set(named.values())) > 1
    for file, task in files.items():
        if task := task or (named[file] if by_name else None):
            _make_one_task(parts[file], task)
    with quiet():
        return join(parts) if len(parts) > 1 else next(iter(parts.values()))


def choose_people(people: Sequence[str], wanted: Sequence[int | str]) -> list[str]:
    """Find people by their labels, so that 1 also finds "01"."""
    labels = {label.lstrip("0"): label for label in people} | {p: p for p in people}
    keys = [str(each).removeprefix("sub-") for each in wanted]
    if missing := [key for key in keys if key not in labels]:
        raise ValueError(
            f"There is no subject {listing(missing)}. Choose from {listing(people)}."
        )
    return [labels[key] for key in keys]


def _list_files(
    sources: Sequence[Source], subject: int | str | None
) -> dict[Path, str | None]:
    if isinstance(sources, str | PathLike) or not len(sources):
        raise ValueError(
            f"sources must be a list of one path or more, got {sources!r}."
        )
    files: dict[Path, str | None] = {}
    for source in sources:
        task, fname = (None, source) if isinstance(source, str | PathLike) else source
        if task is not None and not (task and is_trial(task)):
            raise ValueError(
                f"{fname} needs a task with a name, and one that does not start with "
                "BAD or EDGE, which MNE reserves."
            )
        found = [path := Path(fname).expanduser()]
        if path.is_dir() and (people := find_bids_recordings(path)):
            if subject is None and len(people) > 1:
                raise ValueError(
                    f"{path} holds subjects {listing(people)}. Choose one."
                )
            found = people[
                choose_people(list(people), [subject or next(iter(people))])[0]
            ]
        elif path.is_dir() and not path.suffix:
            raise ValueError(f"{path} is a folder with no EEG in BIDS. Give its files.")
        for file in found:
            if file.exists() and any(
                other.exists() and file.samefile(other) for other in files
            ):
                raise ValueError(f"{file} is given twice. Give each recording once.")
            files[file] = task
    return files


def _texts(inst: Any) -> list[str]:
    return list(
        inst.event_id
        if isinstance(inst, mne.BaseEpochs)
        else inst.annotations.description
    )


def _make_one_task(inst: Any, task: str) -> None:
    if isinstance(inst, mne.BaseEpochs):
        inst.metadata = completed_metadata(inst).assign(task=task)
        inst.events, inst.event_id = task_events(inst.events[:, 0], [task] * len(inst))
        return
    # The file's own marks would overlap the one trial that it now is.
    marks = inst.annotations
    marks.delete([i for i, text in enumerate(marks.description) if is_trial(text)])
    marks.append(inst.first_time, inst.n_times / inst.info["sfreq"], task)
