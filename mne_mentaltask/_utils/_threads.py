"""Share work among threads of our own, and hold back those of BLAS."""

import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ContextDecorator
from functools import cache
from importlib import import_module
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
from joblib import cpu_count
from threadpoolctl import ThreadpoolController

from ._checks import check_int
from ._typing import Array


class one_blas_thread(ContextDecorator):
    """Keep BLAS to one thread, and restore its setting when the last user leaves.

    Our matrices are small. BLAS's threads gain little on them, and they spin while they
    wait for each other, which on a busy machine makes a fit ten times slower.
    """

    _lock: ClassVar = threading.Lock()
    _users: ClassVar[int] = 0
    _limit: ClassVar[Any] = None

    def __enter__(self) -> None:
        with one_blas_thread._lock:
            if not one_blas_thread._users:
                one_blas_thread._limit = _blas().limit(limits=1)
            one_blas_thread._users += 1

    def __exit__(self, *details: object) -> None:
        with one_blas_thread._lock:
            one_blas_thread._users -= 1
            if not one_blas_thread._users:
                one_blas_thread._limit.restore_original_limits()


@cache  # the search takes 20 ms, longer than a live decision
def _blas() -> ThreadpoolController:
    import_module("scipy.linalg")  # it brings a BLAS of its own
    return ThreadpoolController().select(user_api="blas")


def count_jobs(n_jobs: int | None) -> int:
    """Resolve ``n_jobs``: None is one, and -1 is all cores."""
    n_jobs = check_int("n_jobs", 1 if n_jobs is None else n_jobs, -(2**16))
    if n_jobs == 0:
        raise ValueError("n_jobs must be a number of jobs, or -1 for all cores, got 0.")
    return n_jobs if n_jobs > 0 else max(cpu_count() + 1 + n_jobs, 1)


def map_rows(function: Callable[[Array], Array], X: Array, n_jobs: int | None) -> Array:
    """Apply a function that releases the GIL to parts of ``X``, and join them."""
    n_parts = min(count_jobs(n_jobs), len(X))
    if n_parts <= 1:
        return function(X)
    edges = np.linspace(0, len(X), n_parts + 1, dtype=int)
    first, *others = (X[start:stop] for start, stop in pairwise(edges))
    # Not joblib, which polls its threads every 10 ms: as long as a kernel takes.
    with ThreadPoolExecutor(len(others)) as pool:
        pending = pool.map(function, others)
        return np.concatenate([function(first), *pending])
