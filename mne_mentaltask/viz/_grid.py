"""A table of scores as a heat map."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from ._figure import literal, new_axes

_MOST_NUMBERED = 12  # columns


def plot_grid(scores: pd.DataFrame, title: str, *, axes: Axes | None = None) -> Figure:
    """Plot a table of accuracies as a heat map, with a frame around the highest.

    Parameters
    ----------
    scores : pandas.DataFrame
        In percent. The names of its index and columns label the axes. With over twelve
        columns, a colour bar takes the place of the numbers.
    title : str
        Say here whether the numbers are published, measured or simulated.
    axes : matplotlib.axes.Axes | None
        Where to draw. None makes a figure.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    values = scores.to_numpy(float)
    figure, axes = new_axes(axes, 7, 1.5 + 0.3 * min(len(values), _MOST_NUMBERED))
    image = axes.imshow(values, cmap="Blues", aspect="auto")
    every = 1 + (values.shape[1] - 1) // _MOST_NUMBERED
    if every > 1:
        figure.colorbar(image, ax=axes, label="Accuracy (%)")
    else:
        dark = 0.4 * np.nanmin(values) + 0.6 * np.nanmax(values)
        for (row, column), value in np.ndenumerate(values):
            colour = "w" if value > dark else "k"
            axes.text(column, row, f"{value:.0f}", ha="center", va="center", c=colour)
    best = np.argwhere(values == np.nanmax(values))[0]
    axes.add_patch(Rectangle(best[::-1] - 0.5, 1, 1, fill=False, ec="C1", lw=3))
    for axis, names in ((axes.xaxis, scores.columns), (axes.yaxis, scores.index)):
        axis.set_ticks(range(0, len(names), every), map(literal, names[::every]))
        axis.set_label_text(literal(names.name or ""))
    axes.set_title(literal(title), fontsize="medium")
    return figure
