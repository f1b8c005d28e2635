"""Sums over people of how their tasks move the band covariances."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._signal import Band, Spectra, tangent_vectors
from .._utils._typing import Array
from ._lens import LIGHT_LOADING, light_whiteners

PAIR_FIELDS = ("effects", "n_effects", "variances", "powers", "n_people")


@dataclass(frozen=True)
class Tally:
    """Tangent vectors at each person's own mean, in units of their own spread, summed.

    The last axis of an array is the upper triangle of the pairs of ``sites``. Whitening
    is symmetric, so an entry stays near its two electrodes, and the entries of some
    channels are close to what those channels alone would give.

    Attributes
    ----------
    effects : array, shape (n_tasks, n_bands, n_pairs)
        Each task's mean, less that of the person's tasks.
    n_effects : array, shape (n_tasks, 1, n_pairs)
        The people in those sums.
    variances : array, shape (n_bands, n_pairs)
        Of each entry within a task.
    powers : array, shape (n_bands, n_pairs)
        The covariance of two diagonal entries. Only these vary much together.
    n_people : array, shape (n_pairs,)
        The people in those two sums.
    """

    sites: list[str]
    n_trials: dict[str, int]
    effects: Array
    n_effects: Array
    variances: Array
    powers: Array
    n_people: Array

    @classmethod
    def of(
        cls,
        spectra: Spectra,
        y: Array,
        bands: list[Band],
        sites: list[str],
        n_trials: dict[str, int],
    ) -> "Tally":
        """Sum up one person. ``y`` counts through the tasks of ``n_trials``."""
        first, second = np.triu_indices(len(sites))
        effects, variances, powers = [], [], []
        whiteners = light_whiteners(spectra, bands)
        for band, whitener in zip(bands, whiteners, strict=True):
            matrices = spectra.covariances([band], loading=LIGHT_LOADING)[:, 0]
            vectors = tangent_vectors(matrices, whitener)
            vectors /= np.sqrt(vectors.var(axis=0).mean()) or 1.0
            means = np.array([vectors[y == k].mean(0) for k in range(len(n_trials))])
            vectors -= means[y]
            diagonals = vectors[:, first == second]
            effects.append(means - means.mean(axis=0))
            variances.append(np.mean(vectors**2, axis=0))
            powers.append((diagonals.T @ diagonals)[first, second] / len(y))
        arrays = (
            np.stack(effects, axis=1),
            np.ones((len(n_trials), 1, len(first))),
            variances,
            powers,
            np.ones(len(first)),
        )
        return cls(sites, n_trials, *(np.array(each, np.float32) for each in arrays))

    def select(self, sites: Sequence[str], tasks: Sequence[str]) -> "Tally":
        """Give these sites and tasks, with zeros for those that no one had."""
        rows, known = _positions(self.sites, sites)
        first, second = np.triu_indices(len(sites))
        pairs = pair_numbers(len(self.sites))[rows[first], rows[second]]
        effects, n_effects, *others = (
            getattr(self, name)[..., pairs] * (known[first] & known[second])
            for name in PAIR_FIELDS
        )
        order, done = _positions(list(self.n_trials), tasks)
        return Tally(
            list(sites),
            {task: self.n_trials.get(task, 0) for task in tasks},
            *(each[order] * done[:, None, None] for each in (effects, n_effects)),
            *others,
        )

    def __add__(self, other: "Tally") -> "Tally":
        sites = list(dict.fromkeys(self.sites + other.sites))
        tasks = list(self.n_trials | other.n_trials)
        one, two = self.select(sites, tasks), other.select(sites, tasks)
        return Tally(
            sites,
            {task: one.n_trials[task] + two.n_trials[task] for task in tasks},
            *(getattr(one, name) + getattr(two, name) for name in PAIR_FIELDS),
        )


def pair_numbers(n: int) -> Array:
    """Give the place of each entry of a symmetric matrix in its upper triangle."""
    numbers, upper = np.empty((n, n), int), np.triu_indices(n)
    numbers[upper] = numbers.T[upper] = np.arange(len(upper[0]))
    return numbers


def _positions(known: Sequence[str], wanted: Sequence[str]) -> tuple[Array, Array]:
    places = {name: place for place, name in enumerate(known)}
    found = np.array([places.get(name, -1) for name in wanted])
    return found, found >= 0
