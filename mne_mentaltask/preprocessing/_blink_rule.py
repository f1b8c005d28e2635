"""The eyeblink rule of Hosni et al."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np
from mne.preprocessing import ICA
from mne.utils import logger, warn

from .._channels import match_names
from .._checks import check_number, listing
from .._spans import good_spans
from .._typing import Array, Verbose
from ._ica_tools import check_channels, physical_patterns


@dataclass(frozen=True)
class Blinks:
    """The verdict of the rule, with the sources (n_epochs, n, n_times) behind it.

    ``verified`` (n_epochs, n) tells where each component is a blink. A Raw counts as
    one epoch. ``scores`` has a row for each ocular channel.
    """

    indices: list[int]
    scores: Array
    verified: Array
    sources: Array


@mne.verbose
def find_bads_blink(
    ica: ICA,
    inst: mne.io.BaseRaw | mne.BaseEpochs,
    *,
    ch_name: str | Sequence[str] | None = None,
    threshold: float = 100e-6,
    verbose: Verbose = None,
) -> tuple[list[int], Array | list[Array]]:
    """Find the components that are eyeblinks.

    A component is ocular when its largest absolute weight, in volts, is on an EOG
    channel. It is a blink when its projection on that channel exceeds ``threshold``.

    Parameters
    ----------
    ica : mne.preprocessing.ICA
        Any fitted ICA that includes the EOG, as with ``picks=["eeg", "eog"]``. Its
        ``labels_["blink"]`` is set, and its ``exclude`` is left alone.
    inst : mne.io.Raw | mne.Epochs
        The data, high-passed if they drift. BAD spans are not looked at.
    ch_name : str | list of str | None
        The channels on which blinks are largest. None takes the good EOG channels.
    threshold : float
        In volts, measured from the component's median.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    indices : list of int
        The blink components, largest first.
    scores : array, shape (n_components,) | list of array
        Each component's peak projection on the EOG channel, in volts. With several
        channels, a list with an array for each.
    """
    blinks = apply_rule(ica, inst, ch_name, threshold)
    ica.labels_["blink"] = list(blinks.indices)
    logger.info(f"Found blinks in components {blinks.indices}")
    scores = list(blinks.scores)
    return blinks.indices, scores[0] if len(scores) == 1 else scores


def apply_rule(
    ica: ICA, inst: Any, ch_name: str | Sequence[str] | None, threshold: float
) -> Blinks:
    """Test every component in every epoch."""
    threshold = check_number("threshold", threshold)
    ocular = ocular_channels(inst, ch_name)
    check_channels(ica, inst)
    rows = [ica.ch_names.index(name) for name in ocular if name in ica.ch_names]
    if not rows or (ch_name is not None and len(rows) < len(ocular)):
        missing = [name for name in ocular if name not in ica.ch_names]
        raise ValueError(
            f"The ICA was fitted without {listing(missing)}. Fit it with "
            'picks=["eeg", "eog"], so that the rule can see the eyes.'
        )
    sources = get_sources(ica, inst)
    seen = sources
    if isinstance(inst, mne.io.BaseRaw):
        seen = np.concatenate([sources[..., a:b] for a, b in good_spans(inst)], axis=2)
    if not np.isfinite(seen).all():
        raise ValueError(
            "The data hold NaN or infinity. Annotate those samples as BAD."
        )
    medians = np.median(seen, axis=(0, 2))
    peaks = np.maximum(seen.max(axis=2) - medians, medians - seen.min(axis=2))

    weights = np.abs(physical_patterns(ica))
    strongest = weights.argmax(axis=0)
    projections = peaks * weights.max(axis=0)
    verified = np.isin(strongest, rows) & (projections > threshold)
    by_size = np.argsort(-projections.max(axis=0), kind="stable")
    indices = [int(index) for index in by_size if verified[:, index].any()]
    scores = weights[rows] * peaks.max(axis=0)

    # A monopolar EOG can see less of a blink than a forehead electrode does.
    suspect = int(scores.max(axis=0).argmax())
    if strongest[suspect] not in rows and scores[:, suspect].max() > threshold:
        name = ica.ch_names[strongest[suspect]]
        warn(
            f"Component {suspect} looks like a blink, but is largest on {name} "
            f"({1e6 * projections[:, suspect].max():.0f} µV) and not on an EOG "
            f'channel, so the rule leaves it in. Pass ch_name="{name}" to find it.'
        )
    return Blinks(indices, scores, verified, sources)


def ocular_channels(inst: Any, ch_name: str | Sequence[str] | None) -> list[str]:
    """Name the channels that watch the eyes, and make sure that they hold a signal."""
    if not isinstance(inst, mne.io.BaseRaw | mne.BaseEpochs):
        raise TypeError(f"inst must be Raw or Epochs, got {type(inst).__name__}.")
    if ch_name is None:
        names = [inst.ch_names[i] for i in mne.pick_types(inst.info, eog=True)]
    else:
        wanted = [ch_name] if isinstance(ch_name, str) else ch_name
        names = match_names(inst.ch_names, wanted)
    if not names:
        raise ValueError(
            "There is no good EOG channel. Name a channel near the eyes, as in "
            'ch_name="Fp1", or type one with set_channel_types({name: "eog"}).'
        )
    if isinstance(inst, mne.io.BaseRaw) and not good_spans(inst):
        raise ValueError("The whole recording is annotated as BAD. Remove that mark.")
    for name in names:
        if not np.ptp(inst.get_data([name], verbose=False), axis=-1).any():
            raise ValueError(
                f"Channel {name!r} is flat, so it cannot show blinks. Mark it as bad, "
                "or name another channel near the eyes with ch_name."
            )
    return names


def get_sources(ica: ICA, inst: Any) -> Array:
    """Return the sources with shape (n_epochs, n, n_times); a Raw is one epoch."""
    with mne.use_log_level("warning"):
        sources = ica.get_sources(inst).get_data()
    return sources.reshape(-1, *sources.shape[-2:])
