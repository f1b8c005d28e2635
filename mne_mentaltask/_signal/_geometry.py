"""Means and tangent spaces of covariance matrices, some of which may be flat."""

import numpy as np

from .._utils._typing import Array

_MOST_FOR_MEAN = 256  # more matrices hardly move their mean
_CHUNK_VALUES = 2**17  # temporaries of this size stay in the processor's cache


def mean_covariance(matrices: Array) -> Array:
    """Give the log-Euclidean mean of the matrices that are not all zeros."""
    from pyriemann.geometry.mean import mean_logeuclid  # it takes a second to import

    live = np.flatnonzero(matrices[:, 0, 0] > 0)
    if not len(live):
        return np.eye(matrices.shape[-1])
    chosen = np.linspace(0, len(live) - 1, min(len(live), _MOST_FOR_MEAN), dtype=int)
    return mean_logeuclid(matrices[live[chosen]])


def whitener(reference: Array) -> Array:
    """Give the matrices that turn each ``reference`` into the identity."""
    from pyriemann.geometry.base import invsqrtm

    return invsqrtm(reference)


def tangent_matrices(matrices: Array, whitening: Array) -> Array:
    """Map matrices to the tangent space at a reference. A flat window gives zeros."""
    from pyriemann.geometry.base import logm

    if matrices.ndim > whitening.ndim and matrices[1:].size > _CHUNK_VALUES:
        logs = np.empty(matrices.shape)
        step = max(_CHUNK_VALUES // matrices[0].size, 1)
        for first in range(0, len(logs), step):
            rows = slice(first, first + step)
            logs[rows] = tangent_matrices(matrices[rows], whitening)
        return logs
    white = whitening @ matrices @ whitening
    if (flat := matrices[..., 0, 0] == 0).any():
        white[flat] = np.eye(matrices.shape[-1])
    return logm(white)


def tangent_vectors(matrices: Array, whitening: Array) -> Array:
    """Give the upper triangles of :func:`tangent_matrices`, of the same norm."""
    from pyriemann.geometry.tangentspace import upper

    return upper(tangent_matrices(matrices, whitening))
