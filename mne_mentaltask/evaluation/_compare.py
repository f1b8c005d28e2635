"""Compare feature sets on the same folds."""

import logging
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import mne
import numpy as np
import pandas as pd
from mne.utils import logger

from .._signal import Band
from .._utils._checks import listing
from .._utils._messages import collect_notes, note, quiet
from .._utils._runs import equal_runs
from .._utils._typing import Array, Picks, Verbose
from ..trials import data_origin, event_names, trial_table
from ._candidates import (
    Candidate,
    Estimators,
    Outcome,
    describe_failure,
    label_estimators,
    prepare,
    run_fold,
)
from ._controls import make_controls
from ._feature_sets import default_features, limited_band, spatial_rows
from ._jobs import run_jobs
from ._results import Tested, day_to_day, tabulate
from ._screening import screen_epochs
from ._splits import Fold, lone_trial_tasks, split_table

Splitter = Callable[[pd.DataFrame], tuple[str, list[Fold]]]


@mne.verbose
def compare_features(
    epochs: mne.BaseEpochs,
    features: Estimators | None = None,
    *,
    pipelines: Estimators = (),
    picks: Picks = None,
    n_folds: int = 5,
    n_jobs: int | None = None,
    progress: bool | None = None,
    split: str = "auto",
    unfiltered: mne.BaseEpochs | None = None,
    recenter: bool = False,
    verbose: Verbose = None,
) -> pd.DataFrame:
    """Find which features tell the tasks apart, and whether to believe it.

    Every row and control is scored on the folds of :func:`make_folds`, and whatever
    learns is fitted on the training part alone. See :ref:`evaluation`.

    Parameters
    ----------
    epochs : mne.Epochs
        Windows from :func:`~mne_mentaltask.make_windows`. In other Epochs, the event
        names the task and each epoch is a trial.
    features : list | dict | None
        Transformers, each to be followed by shrinkage LDA. A dict labels them. None
        takes :func:`default_features` for the band of ``epochs``, and adds two last
        rows: ``TaskDecoder``, and the paper's ``CSP+TDP``.
    pipelines : dict | list
        Complete classifiers, as further rows. One that starts with an estimator of
        this package gets Epochs. Any other gets an array of shape (n_epochs,
        n_channels, n_times), with the channels in alphabetical order.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels, less
        :func:`~mne_mentaltask.trials.non_eeg_channels`.
    n_folds : int
        The number of folds, lowered if a task has fewer trials.
    n_jobs : int | None
        Folds to run at once, through joblib. -1 uses all cores.
    progress : bool | None
        Whether to show a progress bar. None follows the logging level.
    split : "auto" | "trial" | "run" | "session" | "subject"
        What is left out; see :func:`make_folds`.
    unfiltered : mne.Epochs | None
        The same windows from before filtering, for the controls. None takes ``epochs``.
    recenter : bool
        Whether the default ``TaskDecoder`` centres on the unlabelled test windows.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    table : pandas.DataFrame
        A row for each feature set, in the order given.

        ``features``
            The class name, or the user's label.
        ``accuracy``, ``accuracy_std``
            Balanced accuracy from 0 to 1, and its standard deviation over folds.
        ``kappa``, ``chance``
            Cohen's kappa, and the accuracy of guessing.
        ``split``
            ``"trials"``, ``"runs"``, ``"sessions"``, ``"subjects"``, or ``"blocks"``
            if a task has only one trial.
        ``data``
            ``"simulated"`` or ``"real data"``.
        ``note``
            What to know before trusting the row. One that cannot run on these data
            has NaN scores, and the reason here.
        ``ci_low``, ``ci_high``, ``p_value``
            The 95 percent interval over trials, and how often the best of all rows
            would do as well by luck.
        ``day_to_day``
            The accuracy with a day left out, or NaN if there is only one.

        ``table.attrs`` holds the ``verdict`` (``"decodable"``, ``"confounded"`` or
        ``"unproven"``), its ``reason``, and the accuracy of the ``controls``, which is
        NaN for one that these data do not allow. It also holds ``tasks``,
        ``n_windows`` and ``n_trials`` (of each task), ``channels``, ``n_folds``,
        ``n_flat``, ``notes`` and ``decision_time`` (the seconds spanned by 1 to 20
        consecutive windows); and by label, ``confusion`` (counts, with true tasks as
        rows), ``fold_accuracy`` and ``accuracy_by_windows``.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=1)
    >>> windows = mt.make_windows(raw, 0.5, verbose=False)
    >>> table = mt.evaluation.compare_features(windows, [mt.features.AR()])
    >>> table.attrs["verdict"] == "decodable"  # not with one trial of each task
    False
    """
    if progress is None:
        progress = logger.isEnabledFor(logging.INFO)
    table = compare_on(
        lambda trials: split_table(trials, n_folds, split),
        epochs,
        features,
        pipelines=pipelines,
        picks=picks,
        unfiltered=unfiltered,
        recenter=recenter,
        n_jobs=n_jobs,
        progress=progress,
    )
    for text in table.attrs["notes"]:
        logger.info(text)
    logger.info(f"Verdict: {table.attrs['verdict']}. {table.attrs['reason']}")
    return table


def compare_on(
    splitter: Splitter,
    epochs: mne.BaseEpochs,
    features: Estimators | None = None,
    *,
    pipelines: Estimators = (),
    picks: Picks = None,
    unfiltered: mne.BaseEpochs | None = None,
    recenter: bool = False,
    n_jobs: int | None = None,
    progress: bool = False,
) -> pd.DataFrame:
    """Compare on the folds that ``splitter`` makes of the table of trials."""
    with quiet(), collect_notes() as notes:
        screened = screen_epochs(epochs, picks, unfiltered)
        windows, trials = screened.epochs, trial_table(screened.epochs)
        tasks, y = np.unique(trials["task"].to_numpy(), return_inverse=True)
        if len(tasks) < 2:
            raise ValueError(
                " ".join([*notes, f"There is only one task, {listing(tasks)}."])
                + " A comparison needs windows of two or more."
            )
        kind, folds = splitter(trials)
        caveat = _note_design(windows, trials, y, kind)

        band = limited_band(windows.info, unfiltered is not None)
        estimators = _rows(features, pipelines, windows.info, band, recenter)
        rows, problems = {}, {}
        for label, estimator in estimators.items():
            try:
                rows[label] = prepare(estimator, windows, epochs.info)
            except Exception as error:  # the other rows are still scored
                problems[label] = describe_failure(error)
        controls = make_controls(screened.unfiltered, windows.info, trials)
        days = _day_folds(trials, kind)
        work = [(each, folds + days) for each in rows.values()]
        outcomes = _run(
            [*work, *((c, folds) for c in controls.values())], y, n_jobs, progress
        )
        by_row = dict(zip(rows, outcomes, strict=False))
        by_control = dict(zip(controls, outcomes[len(rows) :], strict=True))
        for label, each in list(by_row.items()):
            if failures := [o.problem for o in each[: len(folds)] if o.problem]:
                problems[label] = failures[0]
                del by_row[label]
        for label, problem in problems.items():
            note(f"{label} is left out: {problem}")
        if not by_row:
            raise ValueError(
                " ".join(["No feature set can run on these data.", *notes])
            )
        remarks = {label: _remark(label, estimators[label], caveat) for label in by_row}

    remarks |= {label: f"Left out: {problem}" for label, problem in problems.items()}
    result = tabulate(
        Tested(trials, y, folds),
        {label: remarks[label] for label in estimators},
        {label: each[: len(folds)] for label, each in by_row.items()},
        {
            name: each
            for name, each in by_control.items()
            if not any(o.problem for o in each)
        },
    )
    if days or kind == "sessions":
        across = days or folds
        scores = {
            k: day_to_day(each[-len(across) :], across, y) for k, each in by_row.items()
        }
        result["day_to_day"] = result["features"].map(scores).astype(float)
    result["split"], result["data"] = kind, data_origin(windows)
    # Plain lists and dicts: pandas compares attrs when it joins tables.
    result.attrs |= {
        "tasks": [str(task) for task in tasks],
        "channels": sorted(windows.ch_names),
        "n_flat": screened.n_flat,
        "notes": notes,
    }
    return result


def _rows(
    features: Estimators | None,
    pipelines: Estimators,
    info: mne.Info,
    band: Band | None,
    recenter: bool,
) -> dict[str, Any]:
    if features is not None:
        return label_estimators(features, pipelines)
    defaults = default_features(info["nchan"], band=band, sfreq=info["sfreq"])
    estimators = label_estimators(defaults, pipelines)
    for label, row in spatial_rows(info, band, recenter).items():
        estimators.setdefault(label, row)
    return estimators


def _run(
    work: list[tuple[Candidate, list[Fold]]],
    y: Array,
    n_jobs: int | None,
    progress: bool,
) -> list[list[Outcome]]:
    jobs = [(candidate, y, *fold) for candidate, folds in work for fold in folds]
    title = "Comparing" if progress else None
    outcomes = run_jobs(run_fold, jobs, n_jobs=n_jobs, progress=title)
    for outcome in outcomes:
        for text in outcome.notes:
            note(text)
    in_turn = iter(outcomes)
    return [[next(in_turn) for _ in folds] for _, folds in work]


def _day_folds(trials: pd.DataFrame, kind: str) -> list[Fold]:
    """Give the folds that leave out a day, if there are such beside the main ones."""
    if kind not in ("sessions", "subjects"):
        with suppress(ValueError):
            return split_table(trials, 5, "session")[1]
    return []


def _note_design(
    epochs: mne.BaseEpochs, trials: pd.DataFrame, y: Array, kind: str
) -> str:
    """Note what weakens any score, and return what every row should repeat."""
    events = event_names(epochs)
    if 1 < len(set(events)) < len(set(zip(events, y.tolist(), strict=True))) or (
        len(set(events)) > y.max() + 1
    ):
        note(
            "The events and metadata['task'] disagree. The metadata were taken as the "
            "tasks."
        )
    caveat = ""
    if kind == "blocks":
        caveat = (
            f"With one trial of {listing(lone_trial_tasks(trials))}, the folds are "
            "contiguous blocks: drift over time can pass for a task effect."
        )
    elif trials.attrs["ordered"]:
        in_turn = y[np.argsort(trials["start"].to_numpy(), kind="stable")]
        if len(equal_runs(in_turn)) == y.max() + 1:
            caveat = (
                "Each task is one stretch of time: drift can pass for a task effect."
            )
    if caveat:
        note(caveat)
    if not trials.attrs["ordered"]:
        note(
            "The order in which these trials were recorded is not known, so there is "
            "no time control, and drift cannot be ruled out."
        )
    return caveat


def _remark(label: str, estimator: Any, caveat: str) -> str:
    settings = estimator.get_params().items()
    if not any(key.split("__")[-1] == "recenter" and value for key, value in settings):
        return caveat
    note(text := f"{label} was re-centred on the test windows, without their labels.")
    return f"{caveat} {text}".strip()
