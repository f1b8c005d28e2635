"""The ``compare`` command."""

import json
import sys
import warnings
from argparse import Namespace
from contextlib import redirect_stdout
from pathlib import Path
from textwrap import fill

import mne
import numpy as np
import pandas as pd

from .._channels import pick_names
from .._windows import make_windows
from ..evaluation import compare_features, format_comparison
from ..preprocessing import remove_blinks
from ._sources import load


def compare(options: Namespace) -> None:
    """Load, clean, window and compare; print the result, and write the report."""
    if options.report is not None:
        _check_report_path(options.report)
    notes: list[str] = []
    # MNE logs to standard output, which is for the result alone.
    with (
        redirect_stdout(sys.stderr),
        mne.use_log_level("warning"),
        warnings.catch_warnings(record=True) as caught,
    ):
        warnings.simplefilter("always", RuntimeWarning)
        raw = load(options.sources, options.subject, options.session, notes)
        picks = pick_names(raw.info, options.picks)
        # Before the slow cleaning, so that a mistyped option is refused at once.
        epochs = make_windows(raw, options.window, options.step, tasks=options.tasks)
        cleaned = (
            raw if options.keep_blinks else _clean(raw, options.blink_channel, notes)
        )
        if cleaned is not raw:
            epochs = make_windows(
                cleaned, options.window, options.step, tasks=options.tasks
            )
        table = compare_features(
            epochs,
            picks=picks,
            n_folds=options.folds,
            n_jobs=options.n_jobs,
            progress=True,
        )
    notes += dict.fromkeys(_as_note(warning) for warning in caught)

    if options.json:
        for note in [*notes, *table.attrs["notes"]]:
            print(f"Note: {note}", file=sys.stderr)
        print(_as_json(table))
    else:
        print(_as_text(table, notes))
    if options.report is not None:
        import matplotlib

        matplotlib.use("Agg")
        from ..viz import make_report

        with mne.use_log_level("error"):
            report = make_report(
                table,
                epochs,
                notes=[f"From {' '.join(options.sources)}", *notes],
                blinks=None if cleaned is raw else (raw, cleaned),
            )
            report.save(options.report, open_browser=False, overwrite=True)
        print(f"Wrote {options.report}", file=sys.stderr)


def _check_report_path(file: Path) -> None:
    if file.suffix.lower() not in (".html", ".htm") or file.is_dir():
        raise ValueError(f"--report must name a file ending in .html, got {file}.")
    if not file.expanduser().parent.is_dir():
        raise FileNotFoundError(
            f"There is no folder {file.parent} for the report. Make it."
        )


def _clean(
    raw: mne.io.BaseRaw, ch_name: str | None, notes: list[str]
) -> mne.io.BaseRaw:
    """Return a copy with no blinks, or ``raw`` itself if there is nothing to remove."""
    if ch_name is None and not len(mne.pick_types(raw.info, eog=True)):
        return raw
    try:
        # Sorted, since Infomax starts from the order of the channels.
        ordered = raw.copy().reorder_channels(sorted(raw.ch_names))
        cleaned = remove_blinks(ordered, ch_name=ch_name).reorder_channels(raw.ch_names)
    except ValueError as error:
        if ch_name is not None:
            raise
        notes.append(f"Blinks were not removed. {error}")
        return raw
    if np.array_equal(cleaned.get_data(), raw.get_data(), equal_nan=True):
        notes.append("Found no blinks to remove.")
        return raw
    notes.append(
        "Removed blinks with an ICA of the whole recording, which sees no labels. "
        "--keep-blinks turns this off."
    )
    return cleaned


def _as_note(warning: warnings.WarningMessage) -> str:
    text = " ".join(str(warning.message).split())
    return text.replace("ch_name=", "--blink-channel ")


def _as_text(table: pd.DataFrame, notes: list[str]) -> str:
    summary, scores = format_comparison(table)
    width = max(map(len, ["features", *scores["features"]]))
    scores["features"] = scores["features"].str.ljust(width)
    scores = scores.rename(columns={"features": "features".ljust(width)})
    spacing = dict(zip(scores.columns[1:], (16, 7, 12), strict=False))
    remarks = [
        fill(
            note,
            88,
            initial_indent="- ",
            subsequent_indent="  ",
            break_on_hyphens=False,
        )
        for note in [*notes, *table.attrs["notes"]]
    ]
    parts = [
        fill(summary, 88),
        scores.to_string(index=False, col_space=spacing),
        "\n".join(remarks),
    ]
    return "\n\n".join(filter(None, parts))


def _as_json(table: pd.DataFrame) -> str:
    rows = table.astype(object).where(table.notna(), None).to_dict("records")
    for row in rows:
        for key in ("tasks", "channels", "n_windows", "n_flat", "decision_time"):
            row[key] = table.attrs[key]
        for key in ("confusion", "fold_accuracy", "accuracy_by_windows"):
            row[key] = table.attrs[key].get(row["features"])
    return json.dumps(rows, indent=1, allow_nan=False)
