"""Leave out channels and windows that hold no EEG."""

from dataclasses import dataclass

import mne
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._utils._checks import listing
from .._utils._messages import note
from .._utils._typing import Array, Picks
from ..trials import describe_channels, loaded, non_eeg_channels, pick_names

# No live recording holds every channel still for this long.
_FROZEN_SECONDS, _FROZEN_SAMPLES = 0.04, 8


@dataclass(frozen=True)
class Screened:
    """The windows to score, their data as recorded, and their places among all."""

    epochs: mne.BaseEpochs
    unfiltered: Array
    kept: Array


def usable_channels(inst: mne.io.BaseRaw | mne.BaseEpochs) -> list[str]:
    """Name the good data channels, less those that are wrongly typed as EEG."""
    names = pick_names(inst.info, None)
    kinds = {
        name: kind for name, kind in non_eeg_channels(inst).items() if name in names
    }
    if len(kinds) == len(names):
        raise ValueError(
            f"No channel looks like EEG: {describe_channels(kinds)}. To use them all "
            "the same, name them as picks."
        )
    if kinds:
        note(f"Left out what is not EEG: {describe_channels(kinds)}.")
    return [name for name in names if name not in kinds]


def projected(epochs: mne.BaseEpochs) -> mne.BaseEpochs:
    """Give the epochs loaded and with their projectors applied, for reading only."""
    if not isinstance(epochs, mne.BaseEpochs):
        raise TypeError(
            f"epochs must be Epochs, got {type(epochs).__name__}. Use make_windows."
        )
    if all(projector["active"] for projector in epochs.info["projs"]):
        return loaded(epochs)
    return epochs.copy().load_data().apply_proj()


def screen_epochs(
    epochs: mne.BaseEpochs, picks: Picks, unfiltered: mne.BaseEpochs | None
) -> Screened:
    """Copy the usable channels and windows, with the projectors applied."""
    epochs = projected(epochs).copy()
    names = usable_channels(epochs) if picks is None else pick_names(epochs.info, picks)
    epochs.pick(names)
    data = epochs.get_data(copy=False)
    if not np.isfinite(data).all():
        epoch, channel = np.argwhere(~np.isfinite(data).all(axis=2))[0]
        raise ValueError(
            f"There is NaN or infinity in epoch {epoch}, channel "
            f"{epochs.ch_names[channel]!r}. Drop or repair it first."
        )

    if unfiltered is not None:  # where flat stretches are still flat
        unfiltered = loaded(unfiltered)
        same_events = np.array_equal(unfiltered.events[:, 0], epochs.events[:, 0])
        if not same_events or len(unfiltered.times) != len(epochs.times):
            raise ValueError(
                "unfiltered must hold the same windows as epochs. Cut both alike, from "
                "the recording before and after filtering."
            )
        data = unfiltered.get_data(
            [unfiltered.ch_names.index(n) for n in epochs.ch_names]
        )

    still = data[..., 1:] == data[..., :-1]
    flat = still.all(axis=2)
    dead = _dead_channels(flat, epochs.events[:, 2])
    if dead.any():
        gone = np.array(epochs.ch_names)[dead].tolist()
        note(f"Left out {listing(gone)}: flat in most windows of a task.")
        epochs.drop_channels(gone)
        data = data[:, ~dead]
    length = max(round(_FROZEN_SECONDS * epochs.info["sfreq"]), _FROZEN_SAMPLES)
    frozen = sliding_window_view(still.all(axis=1), min(length, still.shape[2]), axis=1)
    dropped = flat[:, ~dead].any(axis=1) | np.any(frozen.all(axis=2), axis=1)
    if dropped.all():
        raise ValueError("Every window is flat. Check the recording and the picks.")
    if dropped.any():
        note(f"Dropped {dropped.sum()} of {len(dropped)} windows as flat.")
        epochs.drop(dropped, reason="flat")
        data = data[~dropped]
    return Screened(epochs, data, np.flatnonzero(~dropped))


def _dead_channels(flat: Array, codes: Array) -> Array:
    """Find channels that are mostly flat, in some task, while others are not."""
    alive = ~flat.all(axis=1)
    shares = [flat[alive & (codes == code)].mean(axis=0) for code in set(codes[alive])]
    dead = np.max(shares, axis=0) > 0.5 if shares else np.zeros(flat.shape[1], bool)
    return dead & ~dead.all()
