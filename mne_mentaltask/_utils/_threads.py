"""Share the rows of an array among threads."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
from joblib import cpu_count

from ._checks import check_int
from ._typing import Array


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
