"""Fit the voters of a decoder, and merge them into its panels."""

from dataclasses import dataclass, field

import numpy as np

from .._signal import Band, Spectra, mean_covariance, tangent_vectors, whitener
from .._utils._typing import Array
from ._labels import MOST_VALUES
from ._panel import Panel, central_whitener, log_powers
from ._vote import Training, fit_ridge


@dataclass(frozen=True)
class Voter:
    """A linear map from some of a panel's features.

    ``target`` is the part of the panel's map to which ``coef`` belongs.
    """

    target: Array
    coef: Array
    intercept: Array
    held_out: Array


@dataclass
class Election:
    """The training data, and the panels and voters so far."""

    spectra: Spectra
    training: Training
    domains: Array
    panels: list[Panel] = field(default_factory=list)
    voters: dict[str, Voter] = field(default_factory=dict)

    def add_panel(self, rows: Array, bands: dict[str, Band], across: bool) -> None:
        """Add a voter for each band and, with ``across``, two that see all bands."""
        n_rows, n, n_tasks = len(self.domains), len(rows), self.training.y.max() + 1
        panel = Panel(
            rows,
            list(bands.values()),
            np.empty((len(bands), n, n)),
            np.zeros((len(bands), n * (n + 1) // 2, n_tasks)),
            np.zeros((len(bands), n, n_tasks)),
        )
        self.panels.append(panel)
        across &= len(bands) > 1
        together = across and n_rows * panel.coef[..., 0].size <= MOST_VALUES
        tangents = np.empty((n_rows * together, *panel.coef.shape[:2]))
        sizes, powers = np.ones((len(bands), 1, 1)), []
        for index, (name, band) in enumerate(bands.items()):
            matrices = self.spectra.covariances([band], rows)[:, 0]
            panel.whiteners[index], vectors = self._tangents(matrices)
            self._add_voter(name, vectors, panel.coef[index])
            if across:
                powers.append(self._centred(log_powers(matrices)))
            if together:  # each band counts alike
                sizes[index] = max(np.sqrt(vectors.var(axis=0).sum()), 1e-9)
                np.divide(vectors, sizes[index], out=tangents[:, index])
        if together:
            self._add_voter("all bands", tangents, panel.coef, sizes)
        if across:
            self._add_voter(
                "all bands, power only", np.stack(powers, 1), panel.power_coef
            )

    def held_out(self) -> Array:
        """Give each voter's outputs."""
        return np.array([voter.held_out for voter in self.voters.values()])

    def merge(self, factors: Array) -> Array:
        """Add each voter to its panel with its factor, and return the intercept."""
        for voter, factor in zip(self.voters.values(), factors, strict=True):
            voter.target[:] += factor * voter.coef
        return factors @ np.array([voter.intercept for voter in self.voters.values()])

    def _add_voter(
        self, name: str, X: Array, target: Array, sizes: Array | float = 1.0
    ) -> None:
        """Fit features that were divided by ``sizes``, and map those that are not."""
        coef, *rest = fit_ridge(X.reshape(len(X), -1), self.training)
        coef = coef.reshape(target.shape) / sizes
        self.voters[name] = Voter(target, coef, *rest)

    def _tangents(self, matrices: Array) -> tuple[Array, Array]:
        """Give the common whitener, and the vectors at each domain's own mean."""
        common = central_whitener(matrices)
        if np.all(self.domains == self.domains[0]):
            return common, tangent_vectors(matrices, common)
        n = len(common)
        vectors = np.empty((len(matrices), n * (n + 1) // 2))
        for domain in np.unique(self.domains):
            rows = self.domains == domain
            own = whitener(mean_covariance(matrices[rows]))
            vectors[rows] = tangent_vectors(matrices[rows], own)
        return common, vectors

    def _centred(self, X: Array) -> Array:
        """Move each domain to the mean of all."""
        mean = X.mean(axis=0)
        for domain in np.unique(self.domains):
            rows = self.domains == domain
            X[rows] += mean - X[rows].mean(axis=0)
        return X
