"""Run jobs through joblib, with a progress bar."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, TypeVar

import mne
from joblib import effective_n_jobs
from mne.utils import ProgressBar, logger
from sklearn.utils.parallel import Parallel, delayed

_Result = TypeVar("_Result")


def run_jobs(
    function: Callable[..., _Result],
    arguments: Iterable[tuple[Any, ...]],
    *,
    n_jobs: int | None = None,
    progress: str | None = None,
    prefer: str | None = None,
) -> list[_Result]:
    """Call a function once for each tuple of arguments.

    Parameters
    ----------
    function : callable
        The work.
    arguments : iterable of tuple
        The positional arguments of each call.
    n_jobs : int | None
        Calls to run at once, on joblib's current backend. -1 uses all cores.
    progress : str | None
        The title of a progress bar on standard error. None shows none.
    prefer : "threads" | "processes" | None
        What to use where no backend has been chosen. None gives processes.

    Returns
    -------
    results : list
        In the order of ``arguments``.
    """
    jobs = [delayed(function)(*each) for each in arguments]
    # Threads share MNE's logging level, and restore each other's.
    with mne.use_log_level(logger.level):
        if progress is None:
            return list(Parallel(n_jobs, prefer=prefer)(jobs))
        # Before the bar is drawn, so that an error about n_jobs stands alone.
        size = 4 * effective_n_jobs(n_jobs)
        with mne.use_log_level("info"):  # at other levels MNE makes a hidden bar
            bar = ProgressBar(
                len(jobs), mesg=progress, which_tqdm="tqdm", mininterval=0.5
            )
        results = []
        for result in _as_they_come(jobs, n_jobs, prefer, size):
            results.append(result)
            bar.update(len(results))
    return results


def _as_they_come(
    jobs: list[Any], n_jobs: int | None, prefer: str | None, size: int
) -> Iterator[Any]:
    try:
        streaming = Parallel(n_jobs, prefer=prefer, return_as="generator")
    except ValueError:  # the "multiprocessing" backend can only return lists
        with Parallel(n_jobs) as parallel:
            for first in range(0, len(jobs), size):
                yield from parallel(jobs[first : first + size])
    else:
        yield from streaming(jobs)
