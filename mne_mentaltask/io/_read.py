"""Read one recording, or several as one."""

import re
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import mne

from .._utils._checks import check_number
from .._utils._messages import collect_notes, counted, note, quiet
from .._utils._typing import PathArg, Verbose
from ..trials import is_trial, task_events
from ._files._bids import name_bids_tasks
from ._folders import Source, list_files
from ._formats import read_file
from ._reading import Choices


@mne.verbose
def read_recording(
    fname: PathArg,
    *,
    sfreq: float | None = None,
    unit: str | None = None,
    subject: int | str | None = None,
    events: PathArg | None = None,
    event_column: str | None = None,
    onset_column: str | None = None,
    stream: str | None = None,
    board: str | None = None,
    verbose: Verbose = None,
) -> mne.io.BaseRaw | mne.BaseEpochs:
    """Read a recording in any format of :ref:`recordings`.

    What is changed or left out on the way is logged, at the level of a warning.

    Parameters
    ----------
    fname : path-like
        A file, or a BIDS folder.
    sfreq : float | None
        The sampling rate of a table or an array that gives none, or a wrong one.
    unit : "V" | "mV" | "uV" | "nV" | None
        The unit of a table's numbers, or of those that MNE returns for a file. None
        takes the device's, or else judges by their size.
    subject : int | str | None
        The person, in a Purdue file (1 by default) or a BIDS folder of several.
    events : path-like | None
        A table of onsets, names and perhaps durations, as PsychoPy or a spreadsheet
        saves it. Its markers take the place of the recording's own.
    event_column : str | None
        The column that names the markers: in ``events``, or else in BIDS's
        ``events.tsv`` or in a table of samples. None goes by the columns' names.
    onset_column : str | None
        The column of onsets in ``events``. None goes by the columns' names.
    stream : str | None
        The stream of an XDF file, by its name or its number from 1. None takes the
        one that holds EEG.
    board : str | None
        BrainFlow's name for the board, such as ``"pieeg"``, where the file cannot tell.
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
    return read_recordings(
        [fname],
        sfreq=sfreq,
        unit=unit,
        subject=subject,
        events=events,
        event_column=event_column,
        onset_column=onset_column,
        stream=stream,
        board=board,
    )


@mne.verbose
def read_recordings(
    sources: Sequence[Source],
    *,
    sfreq: float | None = None,
    unit: str | None = None,
    subject: int | str | None = None,
    events: PathArg | Sequence[PathArg] | None = None,
    event_column: str | None = None,
    onset_column: str | None = None,
    stream: str | None = None,
    board: str | None = None,
    verbose: Verbose = None,
) -> mne.io.BaseRaw | mne.BaseEpochs:
    """Read recordings of one person, and join them on the channels that they share.

    Parameters
    ----------
    sources : list
        Each is a path, or ``(task, path)`` for a file that is one trial of a task. A
        folder stands for the recordings in it, in the order of their names.
    sfreq, unit, subject
        As for :func:`read_recording`.
    events : path-like | list of path-like | None
        A table of markers for each recording.
    event_column, onset_column, stream, board
        As for :func:`read_recording`.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    inst : mne.io.Raw | mne.Epochs
        In the order given; Epochs if all files hold epochs. Every marker has its file's
        ``run``, from 1. If the files have clocks that tell their order, it also has
        ``file_time``, and a new ``session`` after a break of six hours. Otherwise the
        order given is assumed to be that of recording.
    """
    files = list_files(sources, subject)
    choices = Choices(
        None if sfreq is None else check_number("sfreq", sfreq),
        unit,
        int(subject) if str(subject).isdigit() and subject is not None else 1,
        event_column,
        onset_column,
        None if stream is None else str(stream),
        board,
    )
    parts = _read_all(dict(zip(files, _tables(events, files), strict=True)), choices)
    unnamed = {file: part for file, part in parts.items() if files[file] is None}
    for file, task in (files | name_bids_tasks(unnamed)).items():
        if task:
            _make_one_task(parts[file], task)
    if len(parts) == 1:
        return next(iter(parts.values()))
    from ._join import join  # it needs pandas, and one file may not

    with quiet():
        return join(parts)


def _tables(
    events: PathArg | Sequence[PathArg] | None, files: dict[Path, str | None]
) -> Sequence[Path | None]:
    if events is None:
        return [None] * len(files)
    given = [events] if isinstance(events, str | PathLike) else events
    if any(files.values()):
        raise ValueError(
            "A file that is named as a task is one trial, and needs no table of "
            "events. Leave out the one or the other."
        )
    if len(given) != len(files):
        raise ValueError(
            f"Give a table of events for each recording, in their order; got "
            f"{len(given)} for {counted(len(files), 'recording')}."
        )
    return [Path(table).expanduser() for table in given]


def _read_all(files: dict[Path, Path | None], choices: Choices) -> dict[Path, Any]:
    """Read each file, and say once what differs between files only in its figures."""
    parts, said = {}, dict[str, dict[Path, str]]()
    for file, events in files.items():
        with collect_notes() as notes:
            parts[file] = read_file(file, choices, events)
        for text in notes:
            kind = re.sub(r"(?<![\w'])\d[\d.e+-]*(?![\w'])", "", text)
            said.setdefault(kind if len(files) > 1 else text, {})[file] = text
    for texts in said.values():
        (file, text), *others = texts.items()
        if len(texts) < len(files):
            more = f" and {counted(len(others), 'other file')}" * bool(others)
            text = f"In {file.name}{more}: {text}"
        note(text)
    return parts


def _make_one_task(inst: Any, task: str) -> None:
    if isinstance(inst, mne.BaseEpochs):
        from ..trials import completed_metadata

        inst.metadata = completed_metadata(inst).assign(task=task)
        inst.events, inst.event_id = task_events(inst.events[:, 0], [task] * len(inst))
        return
    # The file's own marks would overlap the one trial that it now is.
    marks = inst.annotations
    marks.delete([i for i, text in enumerate(marks.description) if is_trial(text)])
    marks.append(inst.first_time, inst.n_times / inst.info["sfreq"], task)
