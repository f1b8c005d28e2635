"""Second-order blind identification (SOBI) of arrays."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from mne.utils import warn
from numpy.typing import ArrayLike

from .._utils._checks import check_int, check_memory, check_number
from .._utils._threads import one_blas_thread
from .._utils._typing import Array
from ._covariance import Segment, lagged_covariances, moments
from ._jacobi import joint_diagonalise

TOL, MAX_ITER = 1e-3, 1000


@dataclass(frozen=True)
class Separation:
    """A solution, in the principal axes (rows) of the pre-whitened channels."""

    axes: Array
    variances: Array
    unmixing: Array
    mixing: Array
    convergence: Array


@one_blas_thread()
def sobi(
    X: ArrayLike,
    lags: int | ArrayLike,
    n_components: int | float | None = None,
    *,
    tol: float = TOL,
    max_iter: int = MAX_ITER,
) -> tuple[Array, Array]:
    """Separate sources that have different spectra.

    Parameters
    ----------
    X : array, shape ([n_epochs, ]n_channels, n_times)
        Channels in one unit. No lagged product crosses an epoch's edge.
    lags : int | array of int
        Lags in samples. A single number n stands for 1 to n.
    n_components : int | float | None
        The principal components to keep, or the fraction of variance that they
        must explain. None keeps as many as the rank of the data.
    tol : float
        Stop when every rotation of a sweep has a sine below this.
    max_iter : int
        The most sweeps.

    Returns
    -------
    unmixing : array, shape (n_components, n_channels)
        Turns the channels, less their means, into sources of unit variance, sorted
        by the variance that they explain.
    mixing : array, shape (n_channels, n_components)
        The pattern of each source.
    """
    data = np.asarray(X)
    if data.ndim not in (2, 3) or data.dtype.kind not in "iuf" or not data.size:
        raise ValueError(
            "X must be a real array of shape ([n_epochs, ]n_channels, n_times), got "
            f"{data.dtype} of shape {data.shape}."
        )
    n_components, tol, max_iter = check_settings(n_components, tol, max_iter)
    segments = [Segment.of(epoch) for epoch in data.reshape(-1, *data.shape[-2:])]
    lags = np.array(check_lags(lags))
    n_channels = data.shape[-2]
    check_size(segments, n_channels, lags)
    mean, covariance = moments(segments, [str(row) for row in range(n_channels)])
    found = separate(
        segments,
        mean,
        covariance,
        np.eye(n_channels),
        lags,
        n_components,
        tol,
        max_iter,
    )
    axes = found.axes[: len(found.unmixing)]
    return found.unmixing @ axes, axes.T @ found.mixing


def separate(
    segments: Sequence[Segment],
    mean: Array,
    covariance: Array,
    pre_whitener: Array,
    lags: Array,
    n_components: int | float | None,
    tol: float,
    max_iter: int,
) -> Separation:
    """Whiten, then jointly diagonalise the lagged covariances."""
    axes, variances, rank = principal_axes(mean, covariance, pre_whitener)
    n = _count_components(n_components, variances, rank)
    sizes = np.sqrt(variances[:n])
    whitener = axes[:n] / sizes[:, np.newaxis] @ pre_whitener
    matrices = lagged_covariances(segments, mean, whitener, lags)
    rotation, convergence = joint_diagonalise(matrices, tol, max_iter)
    if convergence[-1] >= tol:
        warn(
            f"SOBI did not converge in {max_iter} sweeps: the largest sine is still "
            f"{convergence[-1]:.2g}, against tol={tol:g}. Raise max_iter or tol, or "
            "lower n_components."
        )
    explained = rotation**2 @ variances[:n]
    rotation = rotation[np.argsort(-explained, kind="stable")]
    rotation *= _peak_signs((rotation * sizes) @ axes[:n])
    return Separation(
        axes, variances, rotation / sizes, (rotation * sizes).T, convergence
    )


def principal_axes(
    mean: Array, covariance: Array, pre_whitener: Array
) -> tuple[Array, Array, int]:
    """Return the axes (rows) and variances, largest first, and the rank."""
    variances, vectors = np.linalg.eigh(pre_whitener @ covariance @ pre_whitener.T)
    variances, axes = np.maximum(variances[::-1], 0), vectors.T[::-1]
    # Data have often been through float32, whose rounding grows with a channel's
    # size, offset included. An axis with no more variance than that is empty.
    mean_squares = np.diag(covariance) + mean**2
    rounding = (2 * float(np.finfo(np.float32).eps)) ** 2 * mean_squares
    floor = (axes @ pre_whitener) ** 2 @ rounding + 1e-14 * variances[0]
    rank = int(np.cumprod(variances > floor).sum())
    return axes * _peak_signs(axes), variances, rank


def check_settings(
    n_components: int | float | None, tol: float, max_iter: int
) -> tuple[int | float | None, float, int]:
    """Return the settings as plain Python numbers."""
    if isinstance(n_components, Integral):
        n_components = check_int("n_components", n_components)
    elif n_components is not None:
        n_components = check_number("As a fraction, n_components", n_components, 0, 1)
    return n_components, check_number("tol", tol, 0, 1), check_int("max_iter", max_iter)


def check_lags(lags: int | ArrayLike) -> list[int]:
    """Return distinct lags in order, as plain integers."""
    array = np.asarray(lags)
    whole = array.dtype.kind in "iuf" and np.all(np.isfinite(array) & (array >= 1))
    if not whole or array.ndim > 1 or not array.size or np.any(array % 1):
        raise ValueError(
            f"lags must be whole numbers of samples from 1 up, got {lags!r}."
        )
    if array.ndim == 0:
        check_memory(5 * float(array), "The lags", "Use fewer.")
        return list(range(1, int(array) + 1))
    return sorted({int(lag) for lag in array})


def check_size(segments: Sequence[Segment], n_channels: int, lags: Array) -> None:
    """Refuse too few samples, lags that do not fit, and what memory cannot hold."""
    lengths = [segment.length for segment in segments]
    if sum(lengths) <= n_channels:
        raise ValueError(
            f"SOBI needs more samples than channels, got {sum(lengths)} samples of "
            f"{n_channels} channels. Pass more data, with time on the last axis."
        )
    if lags.max() >= max(lengths):
        raise ValueError(
            f"A lag of {lags.max()} samples does not fit in the longest unbroken "
            f"segment, of {max(lengths)}. Use shorter lags."
        )
    n_values = len(lags) * (4 * n_channels**2 + 8 * int(lags.max()))
    check_memory(n_values, f"The covariances at {len(lags)} lags", "Use fewer lags.")


def _count_components(
    n_components: int | float | None, variances: Array, rank: int
) -> int:
    if rank == 0:
        raise ValueError("Every channel is flat. Pick channels that hold a signal.")
    if n_components is None:
        return rank
    if isinstance(n_components, float):
        explained = np.cumsum(variances) / variances.sum()
        return min(
            int(np.searchsorted(explained, n_components, side="right")) + 1, rank
        )
    if n_components > rank:
        raise ValueError(
            f"n_components={n_components} exceeds the rank of the data, which is "
            f"{rank}. Use at most {rank}, or None."
        )
    return n_components


def _peak_signs(rows: Array) -> Array:
    """Give the column of signs that makes each row's largest entry positive."""
    peaks = np.take_along_axis(rows, np.abs(rows).argmax(axis=1, keepdims=True), axis=1)
    return np.where(peaks < 0, -1.0, 1.0)
