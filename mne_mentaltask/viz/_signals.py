"""Figures of the signals themselves."""

import mne
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .._utils._checks import check_number
from .._utils._typing import Picks
from ..trials import data_origin, pick_names, trial_table
from ._figure import add_legend, literal, new_axes

_MOST_TRACES = 7


def plot_task_spectra(
    epochs: mne.BaseEpochs,
    *,
    picks: Picks = None,
    axes: Axes | None = None,
    relative: bool = False,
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
    relative : bool
        Whether to show each task's difference from the mean of all, in dB. The spectra
        themselves often coincide.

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
        max(epochs.info["highpass"], 0.1),
        min(epochs.info["lowpass"], 100),
        data.shape[2],
        window="hann",
        verbose=False,
    )
    figure, axes = new_axes(axes, 7, 4)
    tasks = trial_table(epochs).groupby("task", observed=True).indices
    spectra = np.array([np.median(density[rows], 0).mean(0) for rows in tasks.values()])
    if relative:
        spectra = 10 * np.log10(np.maximum(spectra, 1e-300))
        spectra -= spectra.mean(axis=0)
        axes.axhline(0, color="0.8", zorder=0)
    add_legend(axes, axes.plot(freqs, spectra.T), list(tasks))
    axes.set(
        yscale="linear" if relative else "log",
        xlabel="Frequency (Hz)",
        ylabel="Power against the mean of all tasks (dB)"
        if relative
        else f"Power ({unit}²/Hz)",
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
