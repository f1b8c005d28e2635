"""Figures of what a decoder relies on."""

import matplotlib.pyplot as plt
import mne
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..decoding import TaskDecoder
from ..trials import data_origin
from ._figure import literal, new_axes

_N_BANDS, _LEAST_PLACED = 3, 4


def plot_band_weights(
    decoder: TaskDecoder, epochs: mne.BaseEpochs, *, axes: Axes | None = None
) -> Figure:
    """Plot each band's share of a decoder's vote.

    Parameters
    ----------
    decoder : TaskDecoder
        The fitted decoder.
    epochs : mne.Epochs
        The windows that it was fitted on, which say whether they are simulated.
    axes : matplotlib.axes.Axes | None
        Where to draw. None makes a figure.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    weights = decoder.band_weights_
    figure, axes = new_axes(axes, 7, 1.3 + 0.28 * len(weights))
    axes.barh(range(len(weights)), 100 * np.array(list(weights.values())))
    axes.set_yticks(range(len(weights)), [_spaced(band) for band in weights])
    axes.invert_yaxis()
    axes.set(
        xlabel="Share of the vote (%)",
        title=f"The decoder's bands ({data_origin(epochs)})",
    )
    return figure


def plot_patterns(decoder: TaskDecoder, epochs: mne.BaseEpochs) -> Figure:
    """Plot on the scalp how power changes with each task, in the weightiest bands.

    Parameters
    ----------
    decoder : TaskDecoder
        The fitted decoder.
    epochs : mne.Epochs
        The windows that it was fitted on, with at least four positions.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    placed = placed_channels(decoder, epochs.info)
    if not placed:
        raise ValueError(
            f"Patterns need the positions of {_LEAST_PLACED} EEG channels or more. Set "
            "a montage."
        )
    info = mne.pick_info(
        epochs.info, [epochs.ch_names.index(name) for name in placed], verbose=False
    )
    columns = [decoder.ch_names_.index(name) for name in placed]
    bands, weights = list(decoder.bands_), dict.fromkeys(decoder.bands_, 0.0)
    for voter, weight in decoder.band_weights_.items():
        if (band := voter.partition(",")[0]) in weights:
            weights[band] += weight
    shown = sorted(bands, key=lambda band: -weights[band])[:_N_BANDS]
    tasks = decoder.classes_
    figure, grid = plt.subplots(
        len(shown),
        len(tasks),
        figsize=(2.2 * len(tasks) + 1.8, 2 * len(shown) + 0.6),
        layout="constrained",
        squeeze=False,
    )
    decibels = (
        10
        / np.log(10)
        * decoder.patterns_[[bands.index(b) for b in shown]][..., columns]
    )
    limit = np.abs(decibels).max() or 1.0
    for row, band, patterns in zip(grid, shown, decibels, strict=True):
        for axes, pattern in zip(row, patterns, strict=True):
            image, _ = mne.viz.plot_topomap(
                pattern,
                info,
                axes=axes,
                vlim=(-limit, limit),
                cmap="RdBu_r",
                show=False,
            )
        row[0].set_ylabel(_spaced(band))
    for axes, task in zip(grid[0], tasks, strict=True):
        axes.set_title(literal(task))
    figure.colorbar(image, ax=grid, label="Power against its mean (dB)", shrink=0.6)
    figure.suptitle(f"Scalp patterns ({data_origin(epochs)})")
    return figure


def placed_channels(decoder: TaskDecoder, info: mne.Info) -> list[str]:
    """List the decoder's EEG channels that have distinct positions, if enough do."""
    eeg = [info["chs"][row] for row in mne.pick_types(info, eeg=True, exclude=())]
    placed = {
        tuple(channel["loc"][:3]): channel["ch_name"]
        for channel in eeg
        if channel["ch_name"] in decoder.ch_names_
        and np.nan_to_num(channel["loc"][:3]).any()
    }
    return list(placed.values()) if len(placed) >= _LEAST_PLACED else []


def _spaced(band: str) -> str:
    return literal(band).replace("Hz", " Hz")
