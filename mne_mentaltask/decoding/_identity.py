"""Recognise a person from how their channels vary together."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import mne
import numpy as np
from scipy.linalg import helmert

from .._signal import Spectra
from .._utils._typing import Array
from ..trials import SIMULATED, data_origin
from ._tally import pair_numbers

BANDS = ((8.0, 13.0), (13.0, 20.0), (20.0, 30.0))  # which filters and blinks spare
# A distance in log power, times the root of the number of channels.
_NEAR, _NEAR_IF_ALONE = 0.13, 0.08
_NEARER = 0.45  # of the distance to the other people
_LOADING = 0.01
_ENOUGH_SITES = 8  # to use only their differences, in which the reference drops out


@dataclass(frozen=True)
class Identity:
    """A data set's name for a person, if any, and their mean covariance in each band.

    That mean is as good as a fingerprint: it changes little from run to run, and much
    from head to head. ``covariances`` holds upper triangles, as (n_bands, n_pairs).
    """

    source: str
    sites: list[str]
    covariances: Array
    _roots: dict[tuple[str, ...], Array] = field(default_factory=dict, init=False)

    @classmethod
    def of(
        cls, spectra: Spectra, sites: list[str], epochs: mne.BaseEpochs | None
    ) -> "Identity":
        """Take it from a person's windows."""
        values = spectra.values[:: 1 + len(spectra.values) // 256]
        parts = [values[..., slice(*spectra.freqs.searchsorted(b))] for b in BANDS]
        # Each window counts alike, so that an artefact does not count for all.
        power = sum(np.sum(np.abs(part) ** 2, axis=(1, 2)) for part in parts)
        scale = 1 / np.sqrt(np.where(power > 0, power, 1) * len(values))
        covariances, upper = [], np.triu_indices(len(sites))
        for part in parts:
            observed = np.hstack(list((part * scale[:, None, None]).view(float)))
            covariances.append((observed @ observed.T)[upper])
        return cls(_source(epochs), sites, np.array(covariances, np.float32))

    def distance(self, other: "Identity") -> tuple[float, int]:
        """Give the Riemannian distance but for the unit, and the channels in common."""
        theirs = set(other.sites)
        sites = [name for name in self.sites if name in theirs]
        bands = self.covariances.any(axis=1) & other.covariances.any(axis=1)
        if len(sites) < 2 or not bands.any():
            return np.inf, 0
        if (root := self._roots.get(key := tuple(sites))) is None:  # others share it
            root = np.linalg.inv(np.linalg.cholesky(self._matrices(sites)))
            self._roots[key] = root
        root, two = root[bands], other._matrices(sites)[bands]
        ratios = np.linalg.eigvalsh(root @ two @ root.swapaxes(1, 2))
        return float(np.log(ratios).std()), len(sites)

    def _matrices(self, sites: list[str]) -> Array:
        rows = [self.sites.index(name) for name in sites]
        pairs = pair_numbers(len(self.sites))[rows][:, rows]
        matrices = self.covariances[:, pairs].astype(float)
        if len(sites) >= _ENOUGH_SITES:
            differences = helmert(len(sites))
            matrices = differences @ matrices @ differences.T
        powers = np.einsum("bcc->bc", matrices)
        powers += _LOADING * powers.mean(axis=1, keepdims=True) + 1e-12
        return matrices


def recognise(person: Identity, known: Sequence[Identity]) -> int | None:
    """Find a person among others: by name, or as near, and far nearer than the rest."""
    for index, other in enumerate(known):
        if person.source and person.source == other.source:
            return index
    distances, n_sites = np.transpose([person.distance(other) for other in known])
    is_alone = np.isfinite(distances).sum() < 2
    # With under four channels, strangers look much alike.
    limits = np.minimum(np.sqrt(n_sites), n_sites / 2)
    near = distances < limits * (_NEAR_IF_ALONE if is_alone else _NEAR)
    if not near.any():
        return None
    nearest = int(np.where(near, distances, np.inf).argmin())
    others = np.delete(distances, nearest)
    if is_alone:  # then set it against channels of white noise
        white = np.eye(n := len(person.sites))[np.triu_indices(n)]
        noise = Identity("", person.sites, np.tile(white, (len(BANDS), 1)))
        others = np.array([person.distance(noise)[0]])
    usual = np.median(others[np.isfinite(others)])
    return nearest if distances[nearest] <= _NEARER * usual + 1e-4 else None


def _source(epochs: mne.BaseEpochs | None) -> str:
    """Give the description that a fetcher wrote, up to the person's number."""
    if epochs is None or data_origin(epochs) == SIMULATED:  # whose seed may differ
        return ""
    found = re.match(r".+, subject \d+", epochs.info["description"] or "")
    return found[0] if found else ""
