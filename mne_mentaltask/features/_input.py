"""Read Epochs, a list of Epochs or an array into one form."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import mne
import numpy as np

from .._signal import as_real, screen
from .._utils._checks import listing
from .._utils._messages import quiet
from .._utils._typing import Array, Picks
from ..trials import loaded, pick_indices, pick_names


@dataclass(frozen=True)
class Batch:
    """Picked data of shape (n_epochs, n_channels, n_times), with what is known of it.

    An array comes with no ``sfreq`` or ``tmin``.
    """

    data: Array
    ch_names: list[str]
    sfreq: float | None = None
    tmin: float | None = None

    def screened(self, n_jobs: int | None = None) -> tuple["Batch", Array]:
        """Refuse NaN and infinity; also return each series' size, zero if flat."""
        data, sizes = screen(
            self.data,
            lambda at: f"epoch {at[0]}, channel {self.ch_names[at[1]]!r}",
            n_jobs,
        )
        return replace(self, data=data), sizes


def as_epochs_list(X: Any) -> Sequence[mne.BaseEpochs] | None:
    """Return ``X`` as a list of Epochs, or None if it is something else."""
    if isinstance(X, np.ndarray):
        return None
    if isinstance(X, mne.BaseEpochs):
        return [X]
    if isinstance(X, mne.io.BaseRaw):
        raise TypeError("Expected Epochs or an array, got Raw. Use make_windows first.")
    if isinstance(X, list | tuple) and X:
        return X if all(isinstance(item, mne.BaseEpochs) for item in X) else None
    return None


def read_epochs(
    items: Sequence[mne.BaseEpochs], picks: Picks, fitted_names: list[str] | None = None
) -> Batch:
    """Stack the channels that ``fitted_names`` lists, or else those of ``picks``."""
    first = items[0]
    names = fitted_names or pick_names(first.info, picks)
    sfreq = first.info["sfreq"]
    parts: list[Array] = []
    layout: list[str] = []
    for epochs in items:
        if epochs.info["sfreq"] != sfreq or len(epochs.times) != len(first.times):
            raise ValueError(
                "Epochs in a list must share one sampling rate and length, got "
                f"{len(first.times)} samples at {sfreq:g} Hz and {len(epochs.times)} "
                f"at {epochs.info['sfreq']:g} Hz. Resample or crop them."
            )
        if epochs.ch_names != layout:
            layout = epochs.ch_names
            if missing := [name for name in names if name not in layout]:
                raise ValueError(
                    f"The epochs are missing channel {listing(missing)}. Fit with "
                    "picks that all the data have."
                )
            rows = [layout.index(name) for name in names]
        data = _signal(epochs)
        parts.append(data if rows == list(range(len(layout))) else data.take(rows, 1))
    data = _as_3d(parts[0] if len(parts) == 1 else np.concatenate(parts))
    return Batch(data, names, sfreq, float(first.tmin))


def read_array(X: Any, picks: Picks) -> Batch:
    """Pick channels of an array by index, and name them ``ch0``, ``ch1`` and so on."""
    data = _as_3d(X)
    rows: Sequence[int] = range(data.shape[1])
    if picks is not None:
        rows = pick_indices(data.shape[1], picks)
        data = as_real(data.take(rows, 1))
    return Batch(data, [f"ch{row}" for row in rows])


def _signal(epochs: mne.BaseEpochs) -> Array:
    """Give the data with their projectors applied, as they are once saved and read."""
    if not all(projector["active"] for projector in epochs.info["projs"]):
        with quiet():
            epochs = epochs.copy().load_data().apply_proj()
    return loaded(epochs).get_data(copy=False)


def _as_3d(X: Any) -> Array:
    data = as_real(X)
    if data.ndim != 3 or data.size == 0:
        raise ValueError(
            "Expected Epochs or a non-empty array of shape (n_epochs, n_channels, "
            f"n_times), got shape {data.shape}. For one epoch, pass X[np.newaxis]."
        )
    return data
