"""Hold out one trial to validate on, and another to test on."""

from collections.abc import Iterator
from itertools import permutations

import numpy as np
from numpy.typing import ArrayLike

from .._utils._typing import Array


def trial_partitions(groups: ArrayLike) -> Iterator[tuple[Array, Array, Array]]:
    """Hold out each ordered pair of groups: one to validate on, and one to test on.

    Parameters
    ----------
    groups : array, shape (n_epochs,)
        The group of each window. Six groups give the 30 partitions of Hosni et al.

    Yields
    ------
    train, validation, test : array of int
        Indices into ``groups``.
    """
    labels, codes = np.unique(groups, return_inverse=True)
    if len(labels) < 3:
        raise ValueError(f"Partitions need at least 3 groups, got {len(labels)}.")
    for test, validation in permutations(range(len(labels)), 2):
        parts = ~np.isin(codes, (validation, test)), codes == validation, codes == test
        yield parts[0].nonzero()[0], parts[1].nonzero()[0], parts[2].nonzero()[0]
