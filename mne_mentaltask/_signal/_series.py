"""Prepare arrays of time series for the kernels."""

from collections.abc import Callable, Iterator
from math import prod

import numpy as np
from numpy.typing import ArrayLike

from .._utils._checks import check_memory, check_option
from .._utils._jit import kernel
from .._utils._threads import map_rows
from .._utils._typing import Array

# A recursion cannot use vector instructions along time, so its kernel steps this
# many series together: enough to fill the vectors, few enough to stay in cache.
LANES = 64
TINY = float(np.finfo(float).tiny)


class _Screened(np.ndarray):
    """Marks data already found finite, so that they are not read twice."""


def as_real(X: ArrayLike) -> Array:
    """View or copy ``X`` as read-only, contiguous doubles: one compiled signature."""
    array = np.asarray(X)
    if array.dtype.kind not in "iuf" or array.ndim == 0:
        raise TypeError(
            f"Expected an array of real numbers, got {type(X).__name__} with dtype "
            f"{array.dtype} and shape {array.shape}."
        )
    array = np.ascontiguousarray(array, dtype=float).view()
    array.flags.writeable = False
    return array


def screen(
    X: Array, describe: Callable[[tuple[int, ...]], str], n_jobs: int | None = None
) -> tuple[Array, Array]:
    """Refuse NaN and infinity; return the marked data and the size of each series.

    The size is the mean distance from the first sample, and zero if it is flat.
    """
    spread = map_rows(_spread, X.reshape(-1, X.shape[-1]), n_jobs).reshape(X.shape[:-1])
    if not np.isfinite(spread).all():
        where = tuple(np.argwhere(~np.isfinite(spread))[0].tolist())
        raise ValueError(
            f"There is NaN or infinity in {describe(where)}. Drop or repair it first."
        )
    return X.view(_Screened), spread / X.shape[-1]


def as_series(X: ArrayLike, needed: int, method: str) -> tuple[Array, tuple[int, ...]]:
    """Check an array function's input; return it as rows, and its leading shape."""
    array = as_real(X)
    check_length(array.shape[-1], needed, method)
    if not isinstance(X, _Screened):
        screen(array, lambda where: f"X{list(where) or ''}")
    return array.reshape(-1, array.shape[-1]), array.shape[:-1]


def check_length(n_times: int, needed: int, method: str) -> None:
    """Require enough samples."""
    if n_times < needed:
        raise ValueError(
            f"{method} needs at least {needed} samples, got {n_times}. "
            "Use longer windows."
        )


def lane_blocks(series: Array) -> Iterator[tuple[slice, Array]]:
    """Yield the rows of ``series`` in blocks of shape (n_times, n_lanes)."""
    for first in range(0, len(series), LANES):
        rows = slice(first, first + LANES)
        yield rows, series[rows].T.copy()


def run_recursion(
    series: Array,
    n_features: int,
    reduce: str | None,
    recursion: Callable[[slice, Array, Array], None],
) -> Array:
    """Collect a recursion's last value, its mean or its time course.

    ``recursion(rows, block, out)`` fills ``out``, of shape (n_features, n_kept,
    n_lanes), where ``n_kept`` is 1 if only the last sample is wanted.
    """
    check_option("reduce", reduce, ("last", "mean", None))
    n_series, n_times = series.shape
    n_kept = 1 if reduce == "last" else n_times
    shape = (n_series, n_features, *([n_times] if reduce is None else []))
    check_memory(
        prod(shape) + n_features * n_kept * min(LANES, n_series),
        f"Features of shape {shape}",
        'Use reduce="last", a lower order or fewer epochs at a time.',
    )
    result = np.empty(shape)
    for rows, block in lane_blocks(series):
        out = np.empty((n_features, n_kept, block.shape[1]))
        recursion(rows, block, out)
        result[rows] = out.transpose(2, 0, 1) if reduce is None else out.mean(axis=1).T
    return result


def log_power(power: Array) -> Array:
    """Take the logarithm in place, finite where a flat channel gives zero."""
    return np.log(np.maximum(power, TINY, out=power), out=power)


@kernel
def _spread(series: Array) -> Array:
    """Sum |x - x[0]|: zero if flat, not finite if any sample is not."""
    spread = np.empty(len(series))
    for row in range(len(series)):
        x = series[row]
        total = 0.0
        for t in range(len(x)):
            total += abs(x[t] - x[0])
        spread[row] = total
    return spread
