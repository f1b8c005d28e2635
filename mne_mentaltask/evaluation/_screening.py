"""Leave out channels and windows that hold no EEG."""

from dataclasses import dataclass

import mne
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._channels import mistyped_channels, pick_names
from .._checks import listing
from .._typing import Array, Picks

# No live recording holds every channel still for this long.
_FROZEN_SECONDS, _FROZEN_SAMPLES = 0.04, 8


@dataclass(frozen=True)
class Screened:
    """The windows to score, how many were flat, and what to tell the user."""

    epochs: mne.BaseEpochs
    n_flat: int
    notes: list[str]


def screen_epochs(epochs: mne.BaseEpochs, picks: Picks) -> Screened:
    """Copy the usable channels and windows, the channels in alphabetical order."""
    names, notes = pick_names(epochs.info, picks), []
    if picks is None:
        for name, kind in mistyped_channels(epochs.info).items():
            if name in names and len(names) > 1:
                names.remove(name)
                notes.append(
                    f"Left out {name!r}, which its name marks as {kind.upper()}."
                )
    # Sorted, so that the order in a file cannot change the result.
    epochs = epochs.copy().load_data().pick(sorted(names))
    data = epochs.get_data(copy=False)
    if not np.isfinite(data).all():
        epoch, channel = np.argwhere(~np.isfinite(data).all(axis=2))[0]
        raise ValueError(
            f"There is NaN or infinity in epoch {epoch}, channel "
            f"{epochs.ch_names[channel]!r}. Drop or repair it first."
        )

    still = data[..., 1:] == data[..., :-1]
    flat = still.all(axis=2)
    dead = _dead_channels(flat, epochs.events[:, 2])
    if dead.any():
        gone = [
            name for name, is_dead in zip(epochs.ch_names, dead, strict=True) if is_dead
        ]
        notes.append(f"Left out {listing(gone)}: flat in most windows of a task.")
        epochs.drop_channels(gone)
    length = max(round(_FROZEN_SECONDS * epochs.info["sfreq"]), _FROZEN_SAMPLES)
    frozen = sliding_window_view(still.all(axis=1), min(length, still.shape[2]), axis=1)
    dropped = flat[:, ~dead].any(axis=1) | np.any(frozen.all(axis=2), axis=1)
    if dropped.all():
        raise ValueError("Every window is flat. Check the recording and the picks.")
    if dropped.any():
        notes.append(f"Dropped {dropped.sum()} of {len(dropped)} windows as flat.")
        epochs.drop(dropped, reason="flat")
    return Screened(epochs, int(dropped.sum()), notes)


def _dead_channels(flat: Array, codes: Array) -> Array:
    """Find channels that are mostly flat, in some task, while others are not."""
    alive = ~flat.all(axis=1)
    shares = [flat[alive & (codes == code)].mean(axis=0) for code in set(codes[alive])]
    dead = np.max(shares, axis=0) > 0.5 if shares else np.zeros(flat.shape[1], bool)
    return dead & ~dead.all()
