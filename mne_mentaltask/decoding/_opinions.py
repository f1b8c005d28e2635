"""Fit a prior's voter to a user."""

from dataclasses import dataclass

import numpy as np

from .._signal import Band, Spectra
from .._utils._typing import Array
from ._advice import Advice
from ._lens import Lens, light_whiteners
from ._vote import Training, centre, fit_ridge

_MOST_BANDS, _MOST_FEATURES = 4, 600  # which bound the time
_LEAST_RECORD = 0.1  # so that a band without a record can be learnt from the user


@dataclass(frozen=True)
class Opinions:
    """Two maps through one lens: first the user's own, and then the other people's.

    Of the latter's output, a part of size ``strength`` is expected to follow the task.
    """

    lens: Lens
    coef: Array
    intercept: Array
    held_out: Array
    strength: float

    def merge(self, factors: Array) -> Array:
        """Put both maps into the lens with their factors, and return the intercept."""
        self.lens.coef.flat[:] = np.tensordot(factors, self.coef, 1)
        return factors @ self.intercept


def form_opinions(
    given: dict[Band, Advice], spectra: Spectra, training: Training, domains: Array
) -> Opinions | None:
    """Look at a user in the bands and along the axes that served other people best."""
    if not (bands := sorted(given, key=lambda band: -given[band].merit)[:_MOST_BANDS]):
        return None
    axes, sizes, theirs, strengths = (
        np.array([getattr(given[band], name) for band in bands])
        for name in ("axes", "sizes", "coef", "strength")
    )
    lens = Lens(bands, light_whiteners(spectra, bands), axes, np.zeros(theirs.shape))
    vectors = _vectors(lens, spectra, domains)
    variances = vectors.var(axis=0) + 1e-18
    theirs /= np.sqrt(variances.mean(axis=1))[:, np.newaxis, np.newaxis]
    # A ridge shrinks a small feature most, so scaling tells it what to expect.
    spreads = np.sqrt(np.sum(variances * sizes**2, axis=1)) + 1e-18
    sizes *= ((np.cbrt(strengths) + _LEAST_RECORD) / spreads)[:, np.newaxis]

    X, theirs = vectors.reshape(len(vectors), -1), np.concatenate(theirs)
    their_intercept, their_outputs = centre(X @ theirs, training)
    sizes, coef = sizes.ravel(), np.zeros(theirs.shape)
    used = np.argsort(-sizes, kind="stable")[:_MOST_FEATURES]
    coef[used], intercept, outputs = fit_ridge(X[:, used] * sizes[used], training)
    return Opinions(
        lens,
        np.array([coef * sizes[:, np.newaxis], theirs]),
        np.array([intercept, their_intercept]),
        np.array([outputs, their_outputs]),
        strengths.sum(),
    )


def _vectors(lens: Lens, spectra: Spectra, domains: Array) -> Array:
    """Measure each domain from its own mean."""
    if np.all(domains == domains[0]):
        return lens.vectors(spectra)
    vectors = np.empty((len(domains), *lens.coef.shape[:2]))
    for domain in np.unique(domains):
        own = spectra[rows := domains == domain]
        vectors[rows] = lens.centred_on(own).vectors(own)
        vectors[rows] -= vectors[rows].mean(axis=0)
    return vectors
