"""What MNE's ICA does not offer in public: its projector, units and channel order."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import mne
import numpy as np
from mne.preprocessing import ICA

from .._utils._checks import listing
from .._utils._typing import Array


def active_projector(info: mne.Info) -> Array:
    """Return the matrix of the active projectors, as ICA applies them."""
    names = set(info.ch_names)
    active = [
        projector
        for projector in info["projs"]
        if projector["active"] and names & set(projector["data"]["col_names"])
    ]
    identity = np.eye(len(names))
    if not active:
        return identity
    blank = mne.create_info(info.ch_names, info["sfreq"], info.get_channel_types())
    probe = mne.EvokedArray(identity, blank, verbose=False)
    return probe.add_proj(active, verbose=False).apply_proj(verbose="error").data


def physical_patterns(ica: ICA) -> Array:
    """Return the mixing matrix in volts or tesla, of shape (n_channels, n)."""
    if ica.noise_cov is None and ica.pre_whitener_.shape[1] == 1:
        return ica.pre_whitener_ * ica.get_components()
    return np.linalg.pinv(ica.pre_whitener_, 1e-14) @ ica.get_components()


def physical_filters(ica: ICA) -> tuple[Array, Array]:
    """Return the matrix and the offsets that turn channels into sources."""
    unmixing = ica.unmixing_matrix_ @ ica.pca_components_[: ica.n_components_]
    whitener = ica.pre_whitener_
    if ica.noise_cov is None and whitener.shape[1] == 1:
        whitener = active_projector(ica.info) / whitener
    mean = np.zeros(len(whitener)) if ica.pca_mean_ is None else ica.pca_mean_
    return unmixing @ whitener, -unmixing @ mean


def check_channels(ica: ICA, inst: Any) -> None:
    """Require a fitted ICA, and data with all of its channels."""
    if not isinstance(ica, ICA):
        raise TypeError(f"ica must be an ICA, got {type(ica).__name__}.")
    if ica.current_fit == "unfitted":
        raise RuntimeError("The ICA is not fitted. Call its fit method first.")
    if missing := [name for name in ica.ch_names if name not in inst.ch_names]:
        raise ValueError(
            f"The data are missing channel {listing(missing)}, which the ICA was "
            "fitted on. Fit it on channels that the data have."
        )


@contextmanager
def in_fitted_order(ica: ICA, inst: Any) -> Iterator[None]:
    """Put the channels in the ICA's order for a while: ``ICA.apply`` assumes it."""
    check_channels(ica, inst)
    original = list(inst.ch_names)
    if [name for name in original if name in ica.ch_names] == ica.ch_names:
        yield
        return
    inst.reorder_channels(ica.ch_names + [n for n in original if n not in ica.ch_names])
    try:
        yield
    finally:
        inst.reorder_channels(original)
