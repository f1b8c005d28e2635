"""The ``compare`` command."""

import json
import sys
from argparse import Namespace
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import mne
import pandas as pd

from .._utils._writing import check_target
from ..decoding import read_prior
from ..evaluation import (
    Prepared,
    compare_study,
    format_study,
    prepare_windows,
    study_notes,
)
from ._output import (
    bullets,
    columns,
    comparison_text,
    for_json,
    paragraph,
    print_notes,
    sections,
    working,
)
from ._sources import find_subjects, load_trials
from ._terminal import as_text


def run(options: Namespace) -> None:
    """Load, clean, window and compare; print the result, and write the report."""
    if options.no_filter and options.band:
        raise ValueError("--band and --no-filter contradict each other. Give one.")
    if (report := options.report) is not None:
        if report.suffix.lower() not in (".html", ".htm"):
            raise ValueError(
                f"--report must name a file ending in .html, got {report}."
            )
        options.report = check_target(report, True, "Give --report another name.")
    subject, *others = subjects = find_subjects(options)
    settings = {
        "n_folds": options.folds,
        "split": options.split,
        "recenter": options.recenter,
        "n_jobs": options.n_jobs,
        "progress": True,
        "prior": _read_prior(options.prior, is_study=bool(others)),
    }
    if others:
        _study(
            {each: partial(_prepare, options, each) for each in subjects},
            settings,
            options,
        )
        return
    with working() as notes:
        prepared = _prepare(options, subject)
        table = prepared.compare(**settings)
    if options.json:
        print_notes([*notes, *table.attrs["notes"]])
        print(
            json.dumps(
                _rows(table.drop(columns="verdict"), table.attrs),
                indent=1,
                allow_nan=False,
            )
        )
    else:
        print(comparison_text(table, [*notes, *table.attrs["notes"]]))
    notes.insert(0, as_text(f"Source: {' '.join(options.sources)}"))
    _write(
        options.report,
        lambda viz: viz.make_report(
            table, prepared.epochs, notes=notes, blinks=prepared.blinks
        ),
    )


def _read_prior(name: str | None, *, is_study: bool) -> Any:
    if name == "others" and not is_study:
        raise ValueError(
            "--prior others needs several people, as with --subject 1-12. For one, "
            "give a file from 'train --as-prior'."
        )
    return name if name in (None, "others") else read_prior(str(name))


def _prepare(options: Namespace, subject: Any) -> Prepared:
    return prepare_windows(
        load_trials(options, subject),
        options.window,
        options.step,
        picks=options.picks,
        band=None if options.no_filter else options.band or (1.0, 40.0),
        keep_blinks=options.keep_blinks,
        blink_channel=options.blink_channel,
    )


def _study(
    people: dict[Any, Any], settings: dict[str, Any], options: Namespace
) -> None:
    with working() as notes:
        table = compare_study(people, **settings)
    notes = [*study_notes(table), *notes]
    if options.json:
        print_notes(notes)
        details = table.attrs["people"]
        rows = [
            row
            for name in details
            for row in _rows(table[table["subject"] == name], details[name])
        ]
        print(json.dumps(rows, indent=1, allow_nan=False))
    else:
        summary, means, verdicts = format_study(table)
        print(
            sections(
                paragraph(summary), columns(verdicts), columns(means), bullets(notes)
            )
        )
    _write(options.report, lambda viz: viz.make_study_report(table))


def _rows(table: pd.DataFrame, details: dict[str, Any]) -> list[dict[str, Any]]:
    rows = table.to_dict("records")
    for row in rows:
        for key in ("tasks", "channels", "n_windows", "n_flat", "decision_time"):
            row[key] = details[key]
        for key in ("confusion", "fold_accuracy", "accuracy_by_windows"):
            row[key] = details[key].get(row["features"])
        for key in ("verdict", "reason", "controls", "n_trials"):
            row[key] = details[key]
        # Last, since programs may rely on the order of the others.
        for key in ("ci_low", "ci_high", "p_value", "day_to_day"):
            row[key] = row.pop(key)
        row["without"] = details["without"]
    return [for_json(row) for row in rows]


def _write(file: Path | None, make: Callable[[Any], mne.Report]) -> None:
    if file is None:
        return
    import matplotlib

    matplotlib.use("Agg")
    from .. import viz

    with working(), mne.use_log_level("error"):
        make(viz).save(file, open_browser=False, overwrite=True)
    print(f"Wrote {file}", file=sys.stderr)
