"""Figures of a comparison of features."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from .._utils._messages import counted
from ..evaluation import summarize_study
from ._figure import add_legend, literal, new_axes

_MARKS = {"decodable": "C0o", "confounded": "C3x"}


def plot_comparison(table: pd.DataFrame, *, axes: Axes | None = None) -> Figure:
    """Plot each feature set's accuracy with its interval, and the controls beneath.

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
    controls = pd.Series(table.attrs["controls"]).dropna()
    figure, axes = new_axes(axes, 7.5, 1.5 + 0.32 * (len(rows) + len(controls)))
    above, below = np.arange(len(rows)), -1.5 - np.arange(len(controls))
    reach = 100 * np.abs(
        rows[["ci_low", "ci_high"]].to_numpy().T - rows["accuracy"].to_numpy()
    )
    handles = [
        axes.barh(above, 100 * rows["accuracy"], xerr=reach),
        axes.barh(below, 100 * controls, color="0.7"),
        axes.axvline(100 * rows["chance"].iloc[0], color="k", linestyle="--"),
    ]
    labels = ["features", "controls", "chance"]
    if rows["day_to_day"].notna().any():
        handles += axes.plot(100 * rows["day_to_day"], above, "D", color="C1")
        labels.append("on a new day")
    if without := table.attrs.get("without"):
        heights = below[controls.index.get_indexer(list(without))]
        scores = 100 * np.array(list(without.values()))
        handles += axes.plot(scores, heights, "o", color="C0")
        labels.append("the best row\nwithout that cause")
    axes.set_yticks(
        [*above, *below], map(literal, [*rows["features"], *controls.index])
    )
    add_legend(axes, handles, labels)
    axes.set(
        xlim=(0, 100),
        xlabel="Balanced accuracy (%), with its 95 % interval",
        title=f"Verdict: {table.attrs['verdict']} ({rows['data'].iloc[0]})",
    )
    return figure


def plot_study(table: pd.DataFrame, *, axes: Axes | None = None) -> Figure:
    """Plot each person with their verdict, and each row's mean with its interval.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`~mne_mentaltask.evaluation.compare_study`.
    axes : matplotlib.axes.Axes | None
        Where to draw. None makes a figure.

    Returns
    -------
    figure : matplotlib.figure.Figure
        The figure.
    """
    means = summarize_study(table).dropna(subset="accuracy").sort_values("accuracy")
    figure, axes = new_axes(axes, 7.5, 1.5 + 0.45 * len(means))
    verdicts, marks = table.get("verdict", pd.Series("", table.index)), {}
    for height, row in enumerate(means.itertuples()):
        scores = 100 * table["accuracy"][rows := table["features"] == row.features]
        heights = height + np.linspace(-0.25, 0.25, len(scores) + 2)[1:-1]
        (marks["a person"],) = axes.plot(scores, heights, "o", color="0.7", ms=4)
        for word, style in _MARKS.items():
            if (own := verdicts[rows].to_numpy() == word).any():
                (marks[word],) = axes.plot(scores[own], heights[own], style, ms=5)
        axes.plot([100 * row.ci_low, 100 * row.ci_high], [height] * 2, "k")
        (mean,) = axes.plot(100 * row.accuracy, height, "kD-")
    for level in table["chance"].unique():
        chance = axes.axvline(100 * level, color="k", linestyle="--")
    axes.set_yticks(range(len(means)), map(literal, means["features"]))
    add_legend(
        axes,
        [*marks.values(), mean, chance],
        [*marks, "mean, with its\n95 % interval", "chance"],
    )
    axes.set(
        xlim=(0, 101),
        xlabel="Balanced accuracy (%)",
        title=f"{counted(table['subject'].nunique(), 'subject')} "
        f"({' and '.join(table['data'].unique())})",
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
        title=f"Averaging consecutive windows ({table['data'].iloc[0]}; "
        f"{table.attrs['verdict']})",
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
