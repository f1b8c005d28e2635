"""Figures of a comparison of features."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ._figure import add_legend, literal, new_axes


def plot_comparison(table: pd.DataFrame, *, axes: Axes | None = None) -> Figure:
    """Plot each feature set's accuracy, with its spread over folds.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`~mne_mentaltask.evaluation.compare_features`.
    axes : matplotlib.axes.Axes | None
        Where to draw. None makes a figure.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    rows = table.dropna(subset="accuracy").sort_values("accuracy")
    figure, axes = new_axes(axes, 7, 1.3 + 0.35 * len(rows))
    positions = np.arange(len(rows))
    axes.barh(positions, 100 * rows["accuracy"], xerr=100 * rows["accuracy_std"])
    axes.set_yticks(positions, [literal(label) for label in rows["features"]])
    chance = axes.axvline(100 * rows["chance"].iloc[0], color="k", linestyle="--")
    add_legend(axes, [chance], ["chance"])
    axes.set(
        xlim=(0, 100),
        xlabel="Balanced accuracy (%) ± SD over folds",
        title=f"Feature sets ({rows['data'].iloc[0]})",
    )
    return figure


def plot_decision_time(table: pd.DataFrame, *, axes: Axes | None = None) -> Figure:
    """Plot accuracy when the outputs of 1 to 20 consecutive windows are averaged.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`~mne_mentaltask.evaluation.compare_features`.
    axes : matplotlib.axes.Axes | None
        Where to draw. None makes a figure.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    figure, axes = new_axes(axes, 7, 4)
    labels = list(table.dropna(subset="accuracy")["features"])
    lines = []
    for label in labels:
        curve = 100 * np.array(table.attrs["accuracy_by_windows"][label])
        lines += axes.plot(table.attrs["decision_time"][: len(curve)], curve, ".-")
    lines.append(axes.axhline(100 * table["chance"].iloc[0], color="k", linestyle="--"))
    add_legend(axes, lines, [*labels, "chance"])
    axes.set(
        ylim=(0, 103),
        xlabel="Decision time (s)",
        ylabel="Balanced accuracy (%)",
        title=f"Averaging consecutive windows ({table['data'].iloc[0]})",
    )
    return figure


def plot_confusion(
    confusion: ArrayLike, tasks: Sequence[str], title: str, *, axes: Axes | None = None
) -> Figure:
    """Plot a confusion matrix, as percentages of each true task.

    Parameters
    ----------
    confusion : array, shape (n_tasks, n_tasks)
        Counts or percentages, with true tasks as rows.
    tasks : list of str
        The names of the tasks.
    title : str
        Say here whether the numbers are published, measured or simulated.
    axes : matplotlib.axes.Axes | None
        Where to draw. None makes a figure.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    counts = np.asarray(confusion, float)
    if counts.shape != (len(tasks),) * 2:
        raise ValueError(
            f"confusion must have a row and a column for each of {len(tasks)} tasks, "
            f"got shape {counts.shape}."
        )
    totals = counts.sum(axis=1, keepdims=True)
    percent = 100 * counts / np.where(totals, totals, 1)
    figure, axes = new_axes(axes, 2.7 + 0.45 * len(tasks), 2.3 + 0.45 * len(tasks))
    axes.imshow(percent, cmap="Blues", vmin=0, vmax=100)
    for (row, column), value in np.ndenumerate(percent):
        colour = "w" if value > 55 else "k"
        axes.text(column, row, f"{value:.0f}", ha="center", va="center", color=colour)
    names = [literal(task) for task in tasks]
    axes.set_xticks(range(len(names)), names, rotation=35, ha="right")
    axes.set_yticks(range(len(names)), names)
    axes.set(xlabel="Predicted task (% of row)", ylabel="True task")
    axes.set_title(literal(title), fontsize="medium")
    return figure
