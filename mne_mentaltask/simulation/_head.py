"""Scalp patterns of dipoles in a spherical head."""

import mne
import numpy as np

from .._utils._typing import Array


def fit_sphere(info: mne.Info) -> mne.bem.ConductorModel:
    """Fit MNE's four-layer sphere to the electrodes."""
    return mne.make_sphere_model("auto", "auto", info, verbose="error")


def dipole_patterns(
    info: mne.Info, sphere: mne.bem.ConductorModel, offsets: Array, directions: Array
) -> Array:
    """Give each dipole's EEG pattern, a column with a largest absolute value of 1.

    ``offsets`` are metres from the sphere's centre, a row a dipole.
    """
    directions = directions / np.linalg.norm(directions, axis=1, keepdims=True)
    points = {"rr": sphere["r0"] + offsets, "nn": directions}
    sources = mne.setup_volume_source_space(pos=points, verbose=False)
    forward = mne.make_forward_solution(
        info, None, sources, sphere, meg=False, verbose=False
    )
    gain = forward["sol"]["data"].reshape(-1, len(offsets), 3)
    patterns = np.einsum("cdk,dk->cd", gain, directions)
    return patterns / np.abs(patterns).max(axis=0)


def random_patterns(
    rng: np.random.Generator, info: mne.Info, sphere: mne.bem.ConductorModel, n: int
) -> Array:
    """Give the patterns of dipoles scattered through the upper brain."""
    offsets = rng.standard_normal((n, 3))
    offsets[:, 2] = np.abs(offsets[:, 2])
    offsets /= np.linalg.norm(offsets, axis=1, keepdims=True)
    offsets *= sphere.radius * rng.uniform(0.4, 0.75, (n, 1))
    return dipole_patterns(info, sphere, offsets, rng.standard_normal((n, 3)))


def blink_pattern(info: mne.Info) -> Array:
    """Give a pattern over the EEG that is 1 at the eyes and fades with distance."""
    picks = mne.pick_types(info, eeg=True)
    positions = np.array([info["chs"][pick]["loc"][:3] for pick in picks])
    return np.exp(-np.linalg.norm(positions - (0.0, 0.1, 0.02), axis=1) / 0.06)
