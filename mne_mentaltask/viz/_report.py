"""A comparison as one HTML page."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import mne
import pandas as pd
from matplotlib.figure import Figure

from ..evaluation import format_comparison
from ._comparison import plot_comparison, plot_confusion, plot_decision_time
from ._signals import plot_blink_removal, plot_task_spectra


def make_report(
    table: pd.DataFrame,
    epochs: mne.BaseEpochs,
    *,
    title: str = "Comparison of features",
    notes: Sequence[str] = (),
    blinks: tuple[mne.io.BaseRaw, mne.io.BaseRaw] | None = None,
) -> mne.Report:
    """Put a comparison and its figures into a report.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`~mne_mentaltask.evaluation.compare_features`.
    epochs : mne.Epochs
        The windows that were compared.
    title : str
        The title of the page.
    notes : list of str
        Sentences to show beside the table's own notes.
    blinks : tuple of mne.io.Raw | None
        The recording before and after blinks were removed.

    Returns
    -------
    report : mne.Report
        Its ``save`` method writes one self-contained file.
    """
    origin, details = table["data"].iloc[0], table.attrs
    report = mne.Report(title=f"{title} ({origin})", verbose=False)

    def add(figure: Figure, name: str, tag: str) -> None:
        # Not add_figure: MNE 1.13 shears a figure of some widths as it rescales it.
        with TemporaryDirectory() as folder:
            figure.savefig(Path(folder, "figure.png"), dpi=100)
            report.add_image(Path(folder, "figure.png"), name, tags=(tag,))
        plt.close(figure)

    summary, scores = format_comparison(table)
    items = "".join(f"<li>{escape(note)}</li>" for note in [*notes, *details["notes"]])
    report.add_html(
        f"<p>{escape(summary)}</p>"
        + scores.to_html(index=False, border=0, justify="left", classes="table w-auto")
        + f"<ul>{items}</ul>",
        "Scores",
        tags=("scores",),
    )
    add(plot_comparison(table), "Comparison", "scores")
    add(plot_decision_time(table), "Accuracy against decision time", "scores")
    add(_confusions(table), "Confusion matrices", "scores")
    add(
        plot_task_spectra(epochs, picks=details["channels"]),
        "Spectra by task",
        "signals",
    )
    if blinks is not None:
        add(plot_blink_removal(*blinks), "Blinks, before and after", "signals")
    return report


def _confusions(table: pd.DataFrame) -> Figure:
    tasks, matrices = table.attrs["tasks"], table.attrs["confusion"]
    n_columns = min(len(matrices), 3 if len(tasks) < 7 else 1)
    n_rows, side = -(-len(matrices) // n_columns), 2.4 + 0.25 * len(tasks)
    figure = plt.figure(
        figsize=(side * n_columns, side * n_rows * 0.9), layout="constrained"
    )
    for position, (label, counts) in enumerate(matrices.items(), 1):
        axes = figure.add_subplot(n_rows, n_columns, position)
        plot_confusion(counts, tasks, f"{label}\n({table['data'].iloc[0]})", axes=axes)
    return figure
