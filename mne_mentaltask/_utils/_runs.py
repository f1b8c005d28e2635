"""Find stretches in a series."""

import numpy as np

from ._typing import Array


def true_runs(mask: Array) -> Array:
    """Give the start and stop of each stretch of True, with shape (n, 2)."""
    edges = np.diff(mask, prepend=False, append=False)
    return np.flatnonzero(edges).reshape(-1, 2)


def equal_runs(values: Array) -> Array:
    """Give the start and stop of each stretch of one value, with shape (n, 2)."""
    edges = np.flatnonzero(values[1:] != values[:-1]) + 1
    return np.column_stack([np.append(0, edges), np.append(edges, len(values))])
