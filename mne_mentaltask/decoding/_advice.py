"""From other people's sums to axes and a map for one user's channels and tasks."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .._utils._typing import Array
from ._tally import Tally, pair_numbers

_SIDED = re.compile(r"([acfinopt]{1,3})(\d{1,2})(h?)")
_DOUBT = 1.0  # times what luck would add to a correlation
_UNLIKE = 0.5  # of the mean effect, to be expected along any axis of a new person
_MOST_AXES = 32  # which bounds the time


@dataclass(frozen=True)
class Advice:
    """Where tasks changed a band for other people, and how.

    Attributes
    ----------
    axes : array, shape (m, n_sites)
        The directions in whitened space along which people changed most, in any way.
    sizes : array, shape (m (m + 1) / 2,)
        How large an effect to expect in each entry of a tangent vector along them.
    coef : array, shape (m (m + 1) / 2, n_tasks)
        The map from such vectors, of unit spread, to a vote for each task.
    strength : float
        The part of that vote which follows the task in people whom it has not seen.
    merit : float
        The size of that vote.
    """

    axes: Array
    sizes: Array
    coef: Array
    strength: float
    merit: float


def advise(groups: Sequence[Tally], sites: list[str], tasks: list[str]) -> list[Advice]:
    """Find each band's axes, and a regularised discriminant weighed by its record.

    What is the same on both sides of the head is weighed apart from what is opposite.
    A task mostly shows in one of the two, so this leaves out half of the noise.
    """
    from pyriemann.geometry.tangentspace import upper

    own, mirrored = (
        [group.select(names, tasks) for group in groups]
        for names in (sites, _mirrored(sites, groups))
    )
    n_trials = np.sum([list(group.n_trials.values()) for group in own], axis=0)
    known, noise = n_trials > 0, _Noise(own, len(sites))
    direct, flipped = (
        _shares(each, known) / noise.size * noise.known for each in (own, mirrored)
    )
    people = np.array([group.n_effects.max() for group in own], float)
    apart = 1 - np.sum((people / people.sum()) ** 2)  # of all pairs of people
    n_tasks = known.sum()
    luck = np.sqrt(2 / (n_trials.sum() * (n_tasks - 1)))

    coef = np.zeros(direct.shape[1:])
    strength, merits = np.zeros((2, direct.shape[2]))
    for parts in ((direct + flipped) / 2, (direct - flipped) / 2):
        maps = noise.solve(parts)
        whole = maps.sum(axis=0)
        spread = np.sqrt(noise.variance(whole).sum(axis=0) / n_tasks) + 1e-12
        unit = spread * n_tasks * np.sqrt(n_tasks - 1)
        apparent = np.einsum("tbp,tbp->b", whole, parts.sum(axis=0)) / unit
        # Less each group's agreement with itself, what is left is held out.
        alone = np.einsum("gtbp,gtbp->b", maps, parts) / unit
        record = np.maximum((apparent - alone) / (apart or np.inf) - _DOUBT * luck, 0)
        merit = record**2 + 1e-6 * apparent**2  # the latter if nothing has a record
        coef += whole * (merit / spread)[:, np.newaxis]
        strength += merit * record
        merits += merit

    advice, numbers = [], pair_numbers(len(sites))
    # These undo upper(), much faster than unupper() does for so many matrices.
    factors = np.where(np.eye(len(sites)), 1, np.sqrt(0.5))
    for band in range(len(merits)):
        effects = np.concatenate([direct[:, :, band], flipped[:, :, band]])
        axes, sizes = _axes(effects.take(numbers, -1) * factors)
        along = upper(axes @ (coef[:, band, numbers] * factors) @ axes.T).T
        advice.append(Advice(axes, sizes, along, strength[band], merits[band]))
    return advice


def _axes(effects: Array) -> tuple[Array, Array]:
    """Square the effects, so that people add up even where they differ in sign."""
    rows = effects.reshape(-1, effects.shape[-1])
    values, vectors = np.linalg.eigh(rows.T @ rows)
    roots = np.sqrt(np.maximum(values[-_MOST_AXES:] / (values[-1] or 1.0), 0))
    sizes = np.outer(roots, roots)[np.triu_indices(len(roots))]
    return vectors[:, -_MOST_AXES:].T, sizes + _UNLIKE * sizes.mean()


class _Noise:
    """How entries vary within a task: the diagonal together, and the rest singly."""

    def __init__(self, groups: list[Tally], n_sites: int) -> None:
        n_people = np.sum([group.n_people for group in groups], axis=0, dtype=float)
        variances, powers = (
            np.sum([getattr(group, name) for group in groups], axis=0)
            / np.maximum(n_people, 1)
            for name in ("variances", "powers")
        )
        self.known = n_people > 0
        level = variances.sum(axis=1, keepdims=True) / max(self.known.sum(), 1) + 1e-9
        self.size = np.sqrt(level)
        numbers = pair_numbers(n_sites)
        self._diagonal = numbers.diagonal()
        self._variances = variances / level
        self._variances[:, self._diagonal] = 0
        # Means over different people need not make a covariance matrix.
        values, self._axes = np.linalg.eigh((powers / level)[:, numbers])
        self._values = np.maximum(values, 0)

    def solve(self, effects: Array) -> Array:
        """Divide by the noise, to which its mean variance is added."""
        maps = effects / (self._variances + 1)
        along = self._along_axes(effects) / (self._values + 1)
        maps[..., self._diagonal] = np.einsum("bij,...bj->...bi", self._axes, along)
        return maps

    def variance(self, maps: Array) -> Array:
        """Give the variance of each map's output."""
        together = np.sum(self._along_axes(maps) ** 2 * self._values, axis=-1)
        return together + np.sum(maps**2 * self._variances, axis=-1)

    def _along_axes(self, vectors: Array) -> Array:
        return np.einsum("...bi,bij->...bj", vectors[..., self._diagonal], self._axes)


def _shares(groups: list[Tally], known: Array) -> Array:
    """Give what each group adds to the mean effects, centred on the known tasks."""
    n_people = np.sum([group.n_effects for group in groups], axis=0, dtype=float)
    shares = np.array([group.effects for group in groups]) / np.maximum(n_people, 1)
    shares[:, known] -= shares[:, known].mean(axis=1, keepdims=True)
    return shares


def _mirrored(sites: list[str], groups: Sequence[Tally]) -> list[str]:
    """Give ``c4`` for ``c3``, and the site itself where the other is not known."""
    known = {name for group in groups for name in group.sites}

    def other(name: str) -> str:
        if not (found := _SIDED.fullmatch(name)):
            return name
        number = int(found[2])
        return f"{found[1]}{number + (1 if number % 2 else -1)}{found[3]}"

    return [other(name) if other(name) in known else name for name in sites]
