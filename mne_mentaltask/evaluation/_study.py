"""Compare features in many people, one at a time."""

import logging
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, Literal, TypeAlias

import mne
import numpy as np
import pandas as pd
from joblib import effective_n_jobs
from mne.utils import logger

from .._utils._checks import check_option
from .._utils._messages import collect_notes, note, quiet
from .._utils._typing import Picks, Verbose
from ..decoding import Prior, priors_of_others
from ._candidates import Estimators, describe_failure, label_estimators
from ._compare import check_prior, compare_on
from ._jobs import run_jobs
from ._pooling import misfits, pooled, share_of
from ._prepare import Prepared
from ._screening import screen_epochs
from ._splits import SPLITS, Fold, split_table

Loaded: TypeAlias = mne.BaseEpochs | Prepared
Person: TypeAlias = Loaded | Callable[[], Loaded]
_MOST_POOLED = 4000  # windows of all the others together


@mne.verbose
def compare_study(
    people: Mapping[Any, Person],
    features: Estimators | None = None,
    *,
    pipelines: Estimators = (),
    picks: Picks = None,
    n_folds: int = 5,
    split: str = "auto",
    recenter: bool = False,
    prior: Prior | Literal["others"] | None = None,
    n_jobs: int | None = None,
    progress: bool | None = None,
    verbose: Verbose = None,
) -> pd.DataFrame:
    """Run :func:`.compare_features` for each of many people.

    Each person is a joblib job that loads their data and returns only scores. So memory
    does not grow with their number, and any backend works, a Dask cluster included.

    Parameters
    ----------
    people : dict
        By name: Epochs, the result of :func:`prepare_windows`, or a function with no
        arguments that gives either. A person who cannot be scored is reported, and
        left out.
    features, pipelines, picks, n_folds, recenter
        As for :func:`compare_features`.
    split : "auto" | "trial" | "run" | "session" | "subject"
        What is left out. ``"subject"`` trains on the others, with the channels that
        all share, and with at most 4000 of their windows, evenly drawn.
    prior : mne_mentaltask.decoding.Prior | "others" | None
        As for :func:`compare_features`; whoever is in it is reported, and left out.
        ``"others"`` gives each person the prior of all the rest, and loads them twice.
    n_jobs : int | None
        People to run at once. -1 uses all cores. None takes one at a time, and shares
        their folds among the cores as :func:`compare_features` does.
    progress : bool | None
        Whether to show a progress bar. None follows the logging level.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    table : pandas.DataFrame
        A row for each person and feature set, with ``subject``, the columns of
        :func:`compare_features`, and the ``reason`` for that person's verdict.
        ``attrs["people"]`` has each one's other attrs, and ``attrs["failed"]`` the
        reason why any was left out.

    See Also
    --------
    summarize_study : The means, with their intervals over people.
    paired_tests : Whether rows differ.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> load = mt.simulation.simulate_keirn
    >>> people = {n: load(n, n_trials=2, return_epochs=True) for n in (1, 2)}
    >>> mt.evaluation.compare_study(people, [mt.features.AR()])["subject"].tolist()
    [1, 2]
    """
    if not isinstance(people, Mapping) or not people:
        raise TypeError(
            "people must be a dict of names to Epochs, or to functions that load them."
        )
    check_option("split", split, SPLITS)
    check_prior(prior, split, "others")
    if features is not None and prior is None:
        label_estimators(features, pipelines)  # a wrong argument is nobody's failure
    if progress is None:
        progress = logger.isEnabledFor(logging.INFO)
    failed: dict[Any, str] = {}

    def for_each(
        function: Callable[..., Any], title: str, *extra: Any
    ) -> dict[Any, Any]:
        jobs = [
            (function, name, each, *extra)
            for name, each in people.items()
            if name not in failed
        ]
        results = run_jobs(
            _attempt, jobs, n_jobs=n_jobs, progress=title if progress else None
        )
        failed.update(
            {name: result for name, result in results if isinstance(result, str)}
        )
        return {name: result for name, result in results if name not in failed}

    pool = None
    if split == "subject":
        pool = for_each(_share, "Loading", picks, max(_MOST_POOLED // len(people), 1))
        failed |= misfits(pool)
        pool = {name: share for name, share in pool.items() if name not in failed}
    priors: Mapping[Any, Any] = dict.fromkeys(people, prior)
    if prior == "others":
        priors = _priors_of_others(people, picks, failed)
    options: dict[str, Any] = {
        "features": features,
        "pipelines": pipelines,
        "recenter": recenter,
    }
    options["n_jobs"] = None if n_jobs is None and effective_n_jobs(None) == 1 else 1
    tables = for_each(
        _compare_one, "People", picks, n_folds, split, pool, priors, options
    )
    problems = [f"{name} is left out: {problem}" for name, problem in failed.items()]
    if not tables:
        raise ValueError(" ".join(["Nobody could be scored.", *problems[:3]]))
    for problem in problems:
        note(f"Subject {problem}")
    details = {name: table.attrs for name, table in tables.items()}
    for name, table in tables.items():
        table.attrs = {}
        table.insert(0, "subject", pd.Series([name] * len(table)))
        table["reason"] = details[name]["reason"]
    study = pd.DataFrame(pd.concat(tables.values(), ignore_index=True))
    study.attrs = {"people": details, "failed": failed}
    return study


def _attempt(
    function: Callable[..., Any], name: Any, person: Person, *extra: Any
) -> tuple[Any, Any]:
    """Load a person and do the work, or else say why that failed."""
    with quiet(), collect_notes() as notes:
        try:
            windows = _load(person)
            return name, function(
                name, replace(windows, notes=[*notes, *windows.notes]), *extra
            )
        except Exception as error:  # one person's files must not end a long run
            return name, describe_failure(error)


def _load(person: Person) -> Prepared:
    windows = person() if callable(person) else person
    return windows if isinstance(windows, Prepared) else Prepared(windows)


def _priors_of_others(
    people: Mapping[Any, Person], picks: Picks, failed: dict[Any, str]
) -> Mapping[Any, Prior]:
    """Give each person the rest as a prior, and add to ``failed`` who cannot serve."""
    begun = []

    def load(name: Any) -> mne.BaseEpochs:
        begun.append(name)
        own = _load(people[name])
        chosen = own.picks if picks is None else picks
        return screen_epochs(own.epochs, chosen, own.unfiltered).epochs

    while len(names := [name for name in people if name not in failed]) > 1:
        with quiet(), collect_notes():
            try:
                return priors_of_others({name: partial(load, name) for name in names})
            except Exception as error:  # one person's files must not end a long run
                if not begun or begun[-1] in failed:
                    raise
                failed[begun[-1]] = describe_failure(error.__cause__ or error)
    problems = [f"{name} is left out: {problem}" for name, problem in failed.items()]
    raise ValueError(
        " ".join(["A prior of the others needs two people or more.", *problems[:3]])
    )


def _share(name: Any, own: Prepared, picks: Picks, most: int) -> Prepared:
    return share_of(own, picks, most)


def _compare_one(
    name: Any,
    own: Prepared,
    picks: Picks,
    n_folds: int,
    split: str,
    pool: dict[Any, Prepared] | None,
    priors: Mapping[Any, Prior | None],
    options: dict[str, Any],
) -> pd.DataFrame:
    def splitter(trials: pd.DataFrame) -> tuple[str, list[Fold]]:
        if pool is None:
            return split_table(trials, n_folds, split)
        tested = trials["subject"].to_numpy() == 0
        return "subjects", [(np.flatnonzero(~tested), np.flatnonzero(tested))]

    data = replace(own, picks=own.picks if picks is None else picks)
    if pool is not None:
        others = [share for other, share in pool.items() if other != name]
        if not others:
            raise ValueError("There is nobody else to train on. Give several people.")
        data = pooled([share_of(own, picks, None), *others])
    table = compare_on(
        splitter,
        data.epochs,
        picks=data.picks,
        unfiltered=data.unfiltered,
        prior=priors[name],
        **options,
    )
    table.attrs["notes"] = [*own.notes, *table.attrs["notes"]]
    return table
