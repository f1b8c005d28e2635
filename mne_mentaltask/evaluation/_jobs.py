"""Run jobs through joblib, with a progress bar."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import mne
from mne.utils import ProgressBar
from sklearn.utils.parallel import Parallel, delayed

_Result = TypeVar("_Result")


def run_jobs(
    function: Callable[..., _Result],
    arguments: Iterable[tuple[Any, ...]],
    *,
    n_jobs: int | None = None,
    progress: str | None = None,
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

    Returns
    -------
    results : list
        In the order of ``arguments``.
    """
    jobs = [delayed(function)(*each) for each in arguments]
    if progress is None:
        return list(Parallel(n_jobs)(jobs))
    # Before the bar is drawn, so that an error about n_jobs stands alone.
    pending = Parallel(n_jobs, return_as="generator")(jobs)
    with mne.use_log_level("info"):  # at other levels MNE makes a bar that is hidden
        bar = ProgressBar(len(jobs), mesg=progress, which_tqdm="tqdm", mininterval=0.5)
    results = []
    for result in pending:
        results.append(result)
        bar.update(len(results))
    return results
