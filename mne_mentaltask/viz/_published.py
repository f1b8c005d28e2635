"""Set measured scores beside published ones."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ._figure import add_legend, literal, new_axes


def plot_published(
    scores: pd.DataFrame,
    origin: str,
    *,
    ylabel: str = "Accuracy (%)",
    chance: float | Sequence[float] | None = None,
    axes: Axes | None = None,
) -> Figure:
    """Plot a paper's scores in grey, beside those obtained here.

    Parameters
    ----------
    scores : pandas.DataFrame
        A row for each condition. The column ``published`` holds the paper's scores,
        and each other column a protocol that was run. The columns that
        :func:`~mne_mentaltask.evaluation.against_published` adds are left out.
    origin : str
        What those protocols were run on, from :func:`~mne_mentaltask.data_origin`.
    ylabel : str
        The score and its unit.
    chance : float | list of float | None
        The level of guessing, or one for each row.
    axes : matplotlib.axes.Axes | None
        Where to draw. None makes a figure.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    if "published" not in scores:
        raise ValueError(f"scores needs a column 'published', got {list(scores)}.")
    if "outcome" in scores:
        scores = scores.drop(columns=["difference", "outcome"], errors="ignore")
    figure, axes = new_axes(axes, 9, 4)
    positions, width = np.arange(len(scores)), 0.8 / scores.shape[1]
    handles: list[object] = []
    labels = []
    for index, (name, values) in enumerate(scores.items()):
        published = name == "published"
        colour = "0.6" if published else None
        handles.append(axes.bar(positions + index * width, values, width, color=colour))
        labels.append(name if published else f"{name}\n({origin})")
    if chance is not None:
        starts, levels = positions - 0.1 - width / 2, chance + 0.0 * positions
        handles.append(axes.hlines(levels, starts, starts + 1, "k", "--"))
        labels.append("chance")
    add_legend(axes, handles, labels)
    names = [" ".join(map(literal, np.atleast_1d(key))) for key in scores.index]
    axes.set_xticks(positions + 0.4 - width / 2, names, rotation=25, ha="right")
    axes.set(
        ylabel=literal(ylabel), title=f"Published scores, and scores on {_data(origin)}"
    )
    return figure


def _data(origin: str) -> str:
    return literal(origin if origin.endswith("data") else f"{origin} data")
