"""Figures of the signals themselves."""

import mne
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._channels import pick_names
from .._checks import check_number
from .._metadata import trial_table
from .._origin import data_origin
from .._typing import Picks
from ._figure import add_legend, literal, new_axes

_MOST_TRACES = 7


def plot_task_spectra(
    epochs: mne.BaseEpochs, *, picks: Picks = None, axes: Axes | None = None
) -> Figure:
    """Plot each task's spectrum: the median over windows, averaged over channels.

    Parameters
    ----------
    epochs : mne.Epochs
        The windows.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels. If they
        are of several types, those of the first are shown.
    axes : matplotlib.axes.Axes | None
        Where to draw. None makes a figure.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    names = pick_names(epochs.info, picks)
    types = epochs.get_channel_types(names)
    names = [name for name, kind in zip(names, types, strict=True) if kind == types[0]]
    scale, unit = {"mag": (1e15, "fT"), "grad": (1e13, "(fT/cm)")}.get(
        types[0], (1e6, "µV")
    )
    data = scale * epochs.get_data(names, verbose=False)
    density, freqs = mne.time_frequency.psd_array_welch(
        data,
        epochs.info["sfreq"],
        0.1,
        100,
        data.shape[2],
        window="hann",
        verbose=False,
    )
    figure, axes = new_axes(axes, 7, 4)
    lines = {}
    for task, rows in trial_table(epochs).groupby("task", observed=True):
        (lines[task],) = axes.plot(freqs, np.median(density[rows.index], 0).mean(0))
    add_legend(axes, list(lines.values()), list(lines))
    axes.set(
        yscale="log",
        xlabel="Frequency (Hz)",
        ylabel=f"Power ({unit}²/Hz)",
        title=f"Spectra by task ({data_origin(epochs)})",
    )
    return figure


def plot_blink_removal(
    before: mne.io.BaseRaw,
    after: mne.io.BaseRaw,
    *,
    duration: float = 6.0,
    axes: Axes | None = None,
) -> Figure:
    """Plot the channels that changed most, around the largest change.

    Parameters
    ----------
    before, after : mne.io.Raw
        The recording, and the result of
        :func:`~mne_mentaltask.preprocessing.remove_blinks`.
    duration : float
        The seconds to show.
    axes : matplotlib.axes.Axes | None
        Where to draw. None makes a figure.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    length = max(round(check_number("duration", duration) * before.info["sfreq"]), 2)
    names = pick_names(before.info, ["eeg", "eog"])
    old, new = (1e6 * raw.get_data(names) for raw in (before, after))
    change = np.nan_to_num(old - new)
    change = np.abs(change - np.median(change, axis=1, keepdims=True))
    rows = np.argsort(-change.max(axis=1), kind="stable")[:_MOST_TRACES]
    start = max(min(change[rows[0]].argmax() - length // 2, before.n_times - length), 0)
    shown = slice(start, start + length)
    gap = max(float(f"{np.nanmax(np.ptp(old[rows, shown], axis=1)) / 3:.1g}"), 10)
    levels = -gap * np.arange(len(rows))

    figure, axes = new_axes(axes, 7, 4.5)
    lines = []
    for data, colour in ((old, "tab:red"), (new, "k")):
        traces = data[rows, shown].T - np.median(data[rows, shown], axis=1) + levels
        lines.append(axes.plot(before.times[shown], traces, colour, linewidth=0.7)[0])
    add_legend(axes, lines, ["before", "after"])
    axes.set_yticks(levels, [literal(names[row]) for row in rows])
    axes.set(
        xlabel="Time (s)",
        ylabel=f"Channels, {gap:g} µV apart",
        title=f"Blink removal ({data_origin(before)})",
    )
    return figure
