"""A few spatial filters for each band, through which a prior looks at a user."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._signal import Band, Spectra, tangent_vectors, whitener
from .._utils._typing import Array
from ._panel import explain_lost

# A tenth of a panel's. Other people say which weak sources matter, so they can be kept.
LIGHT_LOADING = 0.01
_FOR_MEAN = 128  # pieces


@dataclass(frozen=True)
class Lens:
    """Axes in the whitened space of the channels, and a map to log odds from them.

    ``whiteners`` is (n_bands, n, n), ``axes`` (n_bands, m, n), and ``coef`` (n_bands,
    m (m + 1) / 2, n_tasks).
    """

    bands: list[Band]
    whiteners: Array
    axes: Array
    coef: Array

    def vectors(self, spectra: Spectra, lost: Array | None = None) -> Array:
        """Give tangent vectors along the axes, less the channels marked ``lost``."""
        if lost is not None and lost.any():
            matrices = self._filled_in(spectra, np.flatnonzero(lost))
        else:
            matrices = spectra.covariances(self.bands, filters=self._filters)
        return tangent_vectors(matrices, np.eye(self.axes.shape[1]))

    def votes(self, spectra: Spectra, lost: Array | None = None) -> Array:
        """Give the output for each piece."""
        return np.tensordot(self.vectors(spectra, lost), self.coef, 2)

    def centred_on(self, spectra: Spectra) -> Self:
        """Whiten for these pieces."""
        return replace(self, whiteners=light_whiteners(spectra, self.bands))

    def _filled_in(self, spectra: Spectra, lost: Array) -> Array:
        """Give covariances, with what the others said of lost channels in training."""
        regression, unexplained = explain_lost(self.whiteners, lost)
        theirs = self._filters[..., lost]
        filters = self._filters + theirs @ regression
        filters[..., lost] = 0
        matrices = spectra.covariances(self.bands, filters=filters)
        return matrices + theirs @ unexplained @ theirs.swapaxes(1, 2)

    @cached_property
    def _filters(self) -> Array:
        return self.axes @ self.whiteners


def light_whiteners(spectra: Spectra, bands: list[Band]) -> Array:
    """Whiten at the mean of the pieces, each of which counts alike, however loud."""
    few = spectra[:: 1 + len(spectra.values) // _FOR_MEAN]
    means = []
    for band in bands:
        matrices = few.covariances([band], loading=LIGHT_LOADING)[:, 0]
        powers = np.einsum("pcc->p", matrices)
        if (live := powers > 0).any():
            weights = np.median(powers[live]) / powers[live] / live.sum()
            means.append(np.tensordot(weights, matrices[live], 1))
        else:
            means.append(np.eye(matrices.shape[1]))
    return whitener(np.array(means))
