"""Joint diagonalisation of symmetric matrices by Jacobi rotations."""

import math

import numpy as np

from .._utils._jit import kernel
from .._utils._typing import Array


def joint_diagonalise(
    matrices: Array, tol: float, max_iter: int
) -> tuple[Array, Array]:
    """Rotate ``matrices``, of shape (n, n, n_matrices), towards diagonal.

    Returns the rotation, a row a component, and each sweep's largest sine.
    """
    n, _, n_matrices = matrices.shape
    # Matrices of zeros change nothing, and fill the last vector of each loop.
    work = np.zeros((n, n, -(-n_matrices // 4) * 4))
    work[..., :n_matrices] = matrices
    rotation = np.eye(n)
    curve = [_sweep(work, rotation, tol)]
    while curve[-1] >= tol and len(curve) < max_iter:
        curve.append(_sweep(work, rotation, tol))
    return rotation, np.array(curve)


@kernel
def _sweep(M: Array, rotation: Array, tol: float) -> float:
    """Turn each pair of components once, keeping the upper triangle of ``M``."""
    n, _, n_matrices = M.shape
    largest = 0.0
    for p in range(n - 1):
        for q in range(p + 1, n):
            # The best angle, in the closed form of Cardoso and Souloumiac.
            on = off = 0.0
            for k in range(n_matrices):
                gap, coupling = M[p, p, k] - M[q, q, k], 2 * M[p, q, k]
                on += gap * gap - coupling * coupling
                off += 2 * gap * coupling
            if math.hypot(on, off) < 1e-24:  # only rounding error would choose it
                continue
            angle = 0.25 * math.atan2(off, on)
            cos, sin = math.cos(angle), math.sin(angle)
            largest = max(largest, abs(sin))
            if abs(sin) < tol:
                continue
            for i in range(n):
                if i != p and i != q:
                    one, other = M[min(i, p), max(i, p)], M[min(i, q), max(i, q)]
                    for k in range(n_matrices):
                        a, b = one[k], other[k]
                        one[k], other[k] = cos * a + sin * b, cos * b - sin * a
            for k in range(n_matrices):
                pp, qq, pq = M[p, p, k], M[q, q, k], M[p, q, k]
                moved = sin * (sin * (qq - pp) + 2 * cos * pq)
                M[p, p, k], M[q, q, k] = pp + moved, qq - moved
                M[p, q, k] = cos * sin * (qq - pp) + (cos * cos - sin * sin) * pq
            for i in range(n):
                a, b = rotation[p, i], rotation[q, i]
                rotation[p, i], rotation[q, i] = cos * a + sin * b, cos * b - sin * a
    return largest
