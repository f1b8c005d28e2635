"""Compare feature sets on the same folds."""

import logging
from collections.abc import Callable

import mne
import pandas as pd
from mne.utils import logger

from .._utils._checks import listing
from .._utils._messages import collect_notes, note, quiet
from .._utils._threads import one_blas_thread
from .._utils._typing import Picks, Verbose
from ..decoding import Prior
from ._candidates import Estimators
from ._comparison import Comparison, tabulate
from ._controls import read_controls
from ._design import Design, note_design
from ._evidence import gather_evidence
from ._feature_sets import choose_rows, limited_band
from ._scoring import Scorer
from ._splits import Fold, split_table
from ._verdict import judge
from ._windows import Windows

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
    prior: Prior | None = None,
    verbose: Verbose = None,
) -> Comparison:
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
        Folds to run at once, through joblib. -1 uses all cores. None uses up to four
        for large data, unless a row comes from another library.
    progress : bool | None
        Whether to show a progress bar. None follows the logging level.
    split : "auto" | "trial" | "run" | "session" | "subject"
        What is left out; see :func:`make_folds`.
    unfiltered : mne.Epochs | None
        The same windows from before filtering, for the controls. None takes ``epochs``.
    recenter : bool
        Whether the default ``TaskDecoder`` centres on the unlabelled test windows.
    prior : mne_mentaltask.decoding.Prior | None
        Other people's recordings. The rows ``TaskDecoder`` and ``TaskDecoder+prior``
        then give the score without and with them. A person who is in it is refused.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    table : Comparison
        A DataFrame that prints its verdict first, with a row for each feature set in
        the order given.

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
        ``verdict``
            That of the whole comparison, so that a saved table keeps it.

        ``table.attrs`` holds the ``verdict`` (``"decodable"``, ``"confounded"`` or
        ``"unproven"``), its ``reason``, and the accuracy of the ``controls``, which is
        NaN for one that these data do not allow. It also holds ``tasks``,
        ``n_windows`` and ``n_trials`` (of each task), ``channels``, ``n_folds``,
        ``n_flat``, ``notes`` and ``decision_time`` (the seconds spanned by 1 to 20
        consecutive windows); and by label, ``confusion`` (counts, with true tasks as
        rows), ``fold_accuracy`` and ``accuracy_by_windows``. By control, ``without``
        has the best row's accuracy once that cause is removed, and ``scalp`` the share
        of each channel's variance that the tasks explain, for those under suspicion.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=1)
    >>> windows = mt.make_windows(raw, 0.5, verbose=False)
    >>> table = mt.evaluation.compare_features(windows, [mt.features.AR()])
    >>> table.attrs["verdict"] == "decodable"  # not with one trial of each task
    False
    """
    check_prior(prior, split)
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
        prior=prior,
        n_jobs=n_jobs,
        progress=progress,
    )
    for text in table.attrs["notes"]:
        logger.info(text)
    logger.info(f"Verdict: {table.attrs['verdict']}. {table.attrs['reason']}")
    return table


def check_prior(prior: object, split: str, *words: str) -> None:
    """Refuse what is no prior, and a split that gives it nobody to help."""
    if not isinstance(prior, Prior | None) and prior not in words:
        allowed = " or ".join(["a Prior", *map(repr, words)])
        raise TypeError(
            f"prior must be {allowed}, got {prior!r}. Use fit_prior or read_prior."
        )
    if prior is not None and split == "subject":
        raise ValueError(
            "A prior adds to a person's own training trials, and a split by subject "
            "leaves none. Use another split, or no prior."
        )


def compare_on(
    splitter: Splitter,
    epochs: mne.BaseEpochs,
    features: Estimators | None = None,
    *,
    pipelines: Estimators = (),
    picks: Picks = None,
    unfiltered: mne.BaseEpochs | None = None,
    recenter: bool = False,
    prior: Prior | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> Comparison:
    """Compare on the folds that ``splitter`` makes of the table of trials."""
    with quiet(), one_blas_thread(), collect_notes() as notes:
        windows = Windows.of(epochs, picks, unfiltered)
        if len(windows.tasks) < 2:
            raise ValueError(
                " ".join([*notes, f"There is only one task, {listing(windows.tasks)}."])
                + " A comparison needs windows of two or more."
            )
        for text in [] if prior is None else prior.check(windows.epochs):
            note(text)

        kind, folds = splitter(windows.trials)
        caveat = note_design(windows, kind)
        scorer = Scorer(windows, kind, folds, n_jobs, progress)

        controls = read_controls(windows)
        for control in controls:
            if control.blind:
                note(control.blind)

        band = limited_band(windows.epochs.info, unfiltered is not None)
        rows = scorer.score_rows(
            choose_rows(features, pipelines, windows.epochs.info, band, recenter, prior)
        )
        if not rows.outcomes:
            raise ValueError(
                " ".join(["No feature set can run on these data.", *notes])
            )

        design = Design.of(scorer.tested, rows.outcomes, caveat)
        evidence = gather_evidence(rows, controls, design, scorer)
        verdict = judge(evidence)
        return tabulate(scorer, rows, evidence, verdict, notes)
