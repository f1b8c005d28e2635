"""Score rows and controls on the folds of a comparison."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from joblib import cpu_count, effective_n_jobs

from .._utils._messages import collect_notes, note, quiet
from .._utils._typing import Array
from ._candidates import (
    Candidate,
    Outcome,
    describe_failure,
    is_ours,
    prepare,
    run_fold,
)
from ._controls import Control, Removal
from ._jobs import run_jobs
from ._splits import Fold, split_table
from ._tested import Score, Tested, day_to_day
from ._windows import Windows

# Each thread holds a fold in memory. On fewer samples they wait for each other.
_MOST_THREADS, _WORTH_THREADS = 4, 300_000


@dataclass(frozen=True)
class Rows:
    """By label: every row, and the results of those that ran or why they did not."""

    estimators: dict[str, Any]
    outcomes: dict[str, list[Outcome]]
    scores: dict[str, Score]
    day_to_day: dict[str, float]
    problems: dict[str, str]

    @property
    def best(self) -> Score:
        """The row with the highest accuracy."""
        return max(self.scores.values(), key=lambda score: score.accuracy)


class Scorer:
    """The windows and folds on which everything is scored. ``kind`` names the split."""

    def __init__(
        self,
        windows: Windows,
        kind: str,
        folds: list[Fold],
        n_jobs: int | None,
        progress: bool,
    ) -> None:
        self.windows, self.kind, self.folds = windows, kind, folds
        self.tested = Tested(windows.trials, windows.y, folds)
        self._n_jobs, self._progress = n_jobs, progress

    def score_rows(self, estimators: dict[str, Any]) -> Rows:
        """Score each row, also from day to day. One that fails leaves the others."""
        windows, n_folds, days = self.windows, len(self.folds), self._day_folds()
        candidates, problems = {}, {}
        for label, estimator in estimators.items():
            try:
                candidates[label] = prepare(
                    estimator, windows.epochs, windows.given.info
                )
            except Exception as error:
                problems[label] = describe_failure(error)
        folds = self.folds + days
        # The last rows are the slow ones. Begin there, so that threads end together.
        jobs = [(c, windows.y, *fold) for c in candidates.values() for fold in folds]
        done = self._run(run_fold, jobs[::-1], estimators.values(), "Comparing")[::-1]
        for text in (text for outcome in done for text in outcome.notes):
            note(text)

        outcomes, by_day = {}, {}
        across = self.folds if self.kind == "sessions" else days
        for index, label in enumerate(candidates):
            own = done[index * len(folds) : (index + 1) * len(folds)]
            if failures := [o.problem for o in own[:n_folds] if o.problem]:
                problems[label] = failures[0]
                continue
            outcomes[label] = own[:n_folds]
            if across:
                by_day[label] = day_to_day(own[-len(across) :], across, windows.y)
        for label, problem in problems.items():
            note(f"{label} is left out: {problem}")
        scores = {s.name: s for s in self.tested.test(outcomes, of_best=True)}
        return Rows(estimators, outcomes, scores, by_day, problems)

    def score_controls(self, controls: list[Control]) -> dict[Control, Score]:
        """Score the controls that apply."""
        outcomes, by_name = {}, {control.name: control for control in controls}
        for control in filter(lambda control: control.applies, controls):
            candidate = Candidate(control.classifier(), control.features())
            own = [run_fold(candidate, self.windows.y, *fold) for fold in self.folds]
            if problem := next((o.problem for o in own if o.problem), None):
                note(f"The control '{control.name}' could not run: {problem}")
            else:
                outcomes[control.name] = own
        return {by_name[s.name]: s for s in self.tested.test(outcomes, of_best=False)}

    def score_without(
        self, label: str, estimator: Any, removals: Sequence[Removal]
    ) -> Score | None:
        """Score a row with some causes removed, or give None if it then cannot run."""
        jobs = [(estimator, self.windows, removals, *fold) for fold in self.folds]
        done = self._run(_run_without, jobs, [estimator], "Checking")
        if problem := next((o.problem for o in done if o.problem), None):
            note(f"{label} cannot be scored without {removals[-1].without}: {problem}")
            return None
        return self.tested.test({label: done}, of_best=False)[0]

    def _run(
        self, function: Callable[..., Outcome], jobs: list[Any], rows: Any, title: str
    ) -> list[Outcome]:
        # Ours spend their time in LAPACK and kernels, where threads need no copies.
        threads, n_jobs = all(map(is_ours, rows)), self._n_jobs
        is_large = self.windows.recorded.size >= _WORTH_THREADS
        if n_jobs is None and threads and is_large and effective_n_jobs(None) == 1:
            n_jobs = min(cpu_count(), _MOST_THREADS)
        return run_jobs(
            function,
            jobs,
            n_jobs=n_jobs,
            progress=title if self._progress else None,
            prefer="threads" if threads else None,
        )

    def _day_folds(self) -> list[Fold]:
        """Give the folds that leave out a day, if there are such beside the others."""
        if self.kind not in ("sessions", "subjects"):
            with suppress(ValueError):
                return split_table(self.windows.trials, 5, "session")[1]
        return []


def _run_without(
    estimator: Any,
    windows: Windows,
    removals: Sequence[Removal],
    train: Array,
    test: Array,
) -> Outcome:
    with quiet(), collect_notes():
        try:
            for removal in removals:
                windows = removal.apply(windows, train)
            given = windows.given.info
            candidate = prepare(estimator, windows.epochs, given, lenient=True)
        except Exception as error:  # as a row that needs the channels that are gone
            return Outcome(np.empty(0), np.empty(0), [], describe_failure(error))
    return run_fold(candidate, windows.y, train, test)
