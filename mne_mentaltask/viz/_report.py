"""A comparison or a study as one HTML page."""

from collections.abc import Sequence
from html import escape
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import mne
import pandas as pd
from matplotlib.figure import Figure

from ..evaluation import (
    fit_default_decoder,
    format_comparison,
    format_controls,
    format_study,
    paired_tests,
    study_notes,
)
from ._comparison import plot_comparison, plot_confusion, plot_decision_time, plot_study
from ._confounds import plot_confounds
from ._decoder import placed_channels, plot_band_weights, plot_patterns
from ._signals import plot_blink_removal, plot_task_spectra

_COLOURS = {"decodable": "success", "confounded": "danger", "unproven": "warning"}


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

    summary, scores = format_comparison(table)
    verdict = details["verdict"]
    report.add_html(
        f'<div class="alert alert-{_COLOURS[verdict]}"><strong>{verdict.capitalize()}.'
        f"</strong> {escape(details['reason'])}</div>",
        "Verdict",
        tags=("scores",),
    )
    _add_figure(report, plot_comparison(table), "Comparison", "scores")
    if details.get("scalp"):
        where = plot_confounds(table, epochs)
        _add_figure(report, where, "Where the suspected causes lie", "scores")
    parts = [summary, scores, format_controls(table), [*notes, *details["notes"]]]
    report.add_html(_html(*parts), "Scores", tags=("scores",))
    if max(map(len, details["accuracy_by_windows"].values())) > 1:
        curves = plot_decision_time(table)
        _add_figure(report, curves, "Accuracy against decision time", "scores")
    _add_figure(report, _confusions(table), "Confusion matrices", "scores")
    if "TaskDecoder" in details["confusion"]:
        _add_decoder(report, epochs, details["channels"])
    spectra = plot_task_spectra(epochs, picks=details["channels"], relative=True)
    _add_figure(report, spectra, "Spectra by task", "signals")
    if blinks is not None:
        _add_figure(
            report, plot_blink_removal(*blinks), "Blinks, before and after", "signals"
        )
    return report


def make_study_report(table: pd.DataFrame, *, title: str = "Study") -> mne.Report:
    """Put a study of many people into a report.

    Parameters
    ----------
    table : pandas.DataFrame
        From :func:`~mne_mentaltask.evaluation.compare_study`.
    title : str
        The title of the page.

    Returns
    -------
    report : mne.Report
        Its ``save`` method writes one self-contained file.
    """
    report = mne.Report(title=f"{title} ({table['data'].iloc[0]})", verbose=False)
    summary, means, people = format_study(table)
    report.add_html(
        _html(summary, people, study_notes(table)), "Verdicts", tags=("scores",)
    )
    _add_figure(report, plot_study(table), "Every person", "scores")
    tests = paired_tests(table).round(3)
    report.add_html(
        _html(means, "All pairs:", tests), "Means and paired tests", tags=("scores",)
    )
    reasons = [
        f"{name}: {own['reason']}" for name, own in table.attrs["people"].items()
    ]
    report.add_html(_html(reasons), "Reasons", tags=("scores",))
    return report


def _html(*parts: str | list[str] | pd.DataFrame) -> str:
    """Write paragraphs, lists and tables, with all their text escaped."""
    pieces = []
    for part in parts:
        if isinstance(part, str):
            pieces.append(f"<p>{escape(part)}</p>")
        elif isinstance(part, list):
            pieces.append(
                f"<ul>{''.join(f'<li>{escape(item)}</li>' for item in part)}</ul>"
            )
        else:
            pieces.append(
                part.to_html(
                    index=False, border=0, justify="left", classes="table w-auto"
                )
            )
    return "".join(pieces)


def _add_figure(
    report: mne.Report, figure: Figure, name: str, tag: str, caption: str | None = None
) -> None:
    # Not add_figure: MNE 1.13 shears a figure of some widths as it rescales it.
    with TemporaryDirectory() as folder:
        figure.savefig(Path(folder, "figure.png"), dpi=100)
        report.add_image(Path(folder, "figure.png"), name, caption=caption, tags=(tag,))
    plt.close(figure)


def _add_decoder(
    report: mne.Report, epochs: mne.BaseEpochs, channels: list[str]
) -> None:
    decoder, windows = fit_default_decoder(epochs, channels)
    caption = "Fitted on all windows. It means little unless the verdict is decodable."
    _add_figure(
        report,
        plot_band_weights(decoder, windows),
        "What the decoder relies on",
        "decoder",
        caption,
    )
    if placed_channels(decoder, windows.info):
        _add_figure(
            report,
            plot_patterns(decoder, windows),
            "Scalp patterns",
            "decoder",
            caption,
        )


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
