"""The one table of who did which task, and when."""

import mne
import numpy as np
import pandas as pd
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from .._utils._typing import Array
from ._epochs import event_rate, loaded
from ._order import end_to_end, event_starts, find_recordings, order_is_known

_ORIGIN = ["subject", "session", "run"]


def trial_table(epochs: mne.BaseEpochs) -> pd.DataFrame:
    """Say whose each window is, when it was recorded, and of which trial and task.

    Splits, controls and scores read this table and nothing else. It stays true when
    windows are cropped, resampled, dropped, shuffled, concatenated or saved.

    Parameters
    ----------
    epochs : mne.Epochs
        Windows from :func:`~mne_mentaltask.make_windows`, or any Epochs. Where the
        metadata do not say otherwise, the event names the task, each epoch is a
        trial, and there is one subject, session and run.

    Returns
    -------
    table : pandas.DataFrame
        A row for each window, with ``subject``, ``session``, ``run``, ``trial``
        (numbered from 0, and unique over all of these), ``task``, ``start`` and
        ``end``. The last two are seconds on one axis, on which separate recordings
        follow each other. ``attrs["ordered"]`` is False if the order of the trials
        is not known to be that of recording.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=1)
    >>> windows = mt.make_windows(raw, 2, verbose=False)
    >>> mt.trials.trial_table(windows)[["trial", "start", "end"]][4:6]
       trial  start   end
    4      0    8.0  10.0
    5      1   10.0  12.0
    """
    epochs = loaded(epochs)
    if not len(epochs):
        raise ValueError("There are no epochs. Check what was dropped or selected.")
    rows = completed_metadata(epochs)
    length, rate = len(epochs.times) / epochs.info["sfreq"], event_rate(epochs)
    recording = np.zeros(len(rows), int)
    if are_windows(epochs):
        starts = (rows["onset"] + rows.get("first_time", 0.0)).to_numpy() + epochs.tmin
        recording = find_recordings(epochs, starts, rate, codes(rows, _ORIGIN))
    else:
        starts = event_starts(epochs, rate)
    rows = rows.assign(recording=recording, start=starts, end=starts + length)

    # Files go by their own clocks if all have one, and else by the order given.
    timed = "file_time" in rows and rows["file_time"].notna().all()
    blocks = codes(rows, ["recording", "file_time"]) if timed else recording
    starts = end_to_end(starts, length, blocks, rows["file_time"] if timed else blocks)
    runs = rows.get("run", codes(rows, ["recording", "segment"]) + 1)
    table = pd.DataFrame(
        {
            "subject": rows.get("subject", 1),
            "session": rows["session"],
            "run": runs,
            "trial": _number_trials(rows),
            "task": rows["task"],
            "start": starts,
            "end": starts + length,
        }
    )
    table.attrs["ordered"] = order_is_known(epochs)
    return table


def completed_metadata(epochs: mne.BaseEpochs) -> pd.DataFrame:
    """Return the metadata, completed with ``task``, ``session`` and ``trial``."""
    named = event_names(epochs)
    rows = pd.DataFrame({"task": named, "session": 1, "trial": np.arange(len(named))})
    if epochs.metadata is not None:
        for column, values in epochs.metadata.reset_index(drop=True).items():
            rows[column] = values
    if rows[["task", "trial"]].isna().any(axis=None):
        raise ValueError(
            "The metadata lack a task or a trial for some epochs. Fill these in, or "
            "drop those epochs."
        )
    # Events start out equal to the tasks, so fewer events mean that they were merged.
    n_pairs = len(set(zip(named, rows["task"], strict=True)))
    if are_windows(epochs) and 1 < len(set(named)) < rows["task"].nunique() == n_pairs:
        rows["task"] = named
    return rows


def event_names(epochs: mne.BaseEpochs) -> list[str]:
    """Name the event of each epoch."""
    names = {code: name for name, code in epochs.event_id.items()}
    return [names.get(code, str(code)) for code in epochs.events[:, 2].tolist()]


def are_windows(epochs: mne.BaseEpochs) -> bool:
    """Tell whether the metadata are those of ``make_windows``."""
    metadata = epochs.metadata
    return (
        metadata is not None
        and {"trial", "window", "onset"} <= set(metadata)
        and pd.api.types.is_numeric_dtype(metadata["onset"])
    )


def codes(rows: pd.DataFrame, columns: list[str]) -> Array:
    """Give a number to each combination of those ``columns`` that exist."""
    present = [column for column in columns if column in rows]
    if not present:
        return np.zeros(len(rows), int)
    groups = rows.groupby(present, sort=False, dropna=False, observed=True)
    return groups.ngroup().to_numpy()


def _number_trials(rows: pd.DataFrame) -> Array:
    trials = codes(rows, [*_ORIGIN, "recording", "first_time", "trial"])
    if "latency" not in rows or not codes(rows, ["first_time"]).any():
        return trials
    # Crops of one recording number their trials anew, and may cut one in two.
    pieces = (
        rows.assign(
            begin=rows["start"] - rows["latency"],
            reach=2 * rows["end"] - rows["start"],  # a window may be missing
            source=codes(rows, [*_ORIGIN, "recording", "task"]),
        )
        .groupby(trials)
        .agg({"begin": "min", "reach": "max", "source": "first", "first_time": "first"})
    )
    links = []
    for _, alike in pieces.groupby("source"):
        begin, reach, _, crop = alike.to_numpy().T
        touch = (begin[:, None] <= begin) & (begin < reach[:, None])
        links.append(
            alike.index.to_numpy()[np.argwhere(touch & (crop[:, None] != crop))]
        )
    one, other = np.concatenate(links).T
    graph = coo_array((np.ones(len(one)), (one, other)), shape=(len(pieces),) * 2)
    return connected_components(graph, directed=False)[1][trials]
