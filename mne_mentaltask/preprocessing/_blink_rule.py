"""The eyeblink rule of Hosni et al."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np
from mne.preprocessing import ICA
from mne.utils import logger, warn

from .._utils._checks import check_number, listing
from .._utils._threads import one_blas_thread
from .._utils._typing import Array, Verbose
from ..trials import good_spans, inside_spans, loaded, match_names, typical_size
from ._baseline import Baseline
from ._ica_tools import check_channels, physical_filters, physical_patterns

_CHUNK = 2**12  # samples
_NEGLIGIBLE = 0.25  # of the threshold


@dataclass(frozen=True)
class Blinks:
    """The verdict of the rule, with the blinks' sources, (n_epochs, n_blinks, n_times).

    ``verified`` (n_epochs, n_blinks) tells where each is a blink. A Raw counts as one
    epoch. ``scores`` has shape (n_ocular_channels, n_components).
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
        The data, in volts. BAD spans are not looked at.
    ch_name : str | list of str | None
        The channels on which blinks are largest. None takes the good EOG channels.
    threshold : float
        In volts, measured from the component's slowly moving baseline.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    indices : list of int
        The blink components, largest first.
    scores : array, shape (n_components,) | list of array
        Each component's peak projection on the EOG channel, in volts. With several
        channels, a list with an array for each.

    References
    ----------
    Hosni, Gadallah, Bahgat and AbdelWahab, "Classification of EEG signals using
    different feature extraction techniques for mental-task BCI".

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=1)
    >>> ica = mt.preprocessing.SOBI().fit(raw, picks=["eeg", "eog"])
    >>> ica.exclude, scores = mt.preprocessing.find_bads_blink(ica, raw)
    >>> len(ica.exclude)
    1
    """
    ocular_channels(inst, ch_name, threshold)
    blinks = apply_rule(ica, inst, ch_name, threshold)
    ica.labels_["blink"] = list(blinks.indices)
    logger.info(f"Found blinks in components {blinks.indices}")
    scores = list(blinks.scores)
    return blinks.indices, scores[0] if len(scores) == 1 else scores


@one_blas_thread()
def apply_rule(
    ica: ICA, inst: Any, ch_name: str | Sequence[str] | None, threshold: float
) -> Blinks:
    """Test every component in every epoch."""
    ocular = _name_ocular(inst, ch_name)
    check_channels(ica, inst)
    rows = [ica.ch_names.index(name) for name in ocular if name in ica.ch_names]
    if not rows or (ch_name is not None and len(rows) < len(ocular)):
        missing = [name for name in ocular if name not in ica.ch_names]
        raise ValueError(
            f"The ICA was fitted without {listing(missing)}. Fit it with "
            'picks=["eeg", "eog"], so that the rule can see the eyes.'
        )
    weights = np.abs(physical_patterns(ica))
    sources, baseline = get_sources(ica, inst), Baseline(inst)
    seen = np.ones(sources.shape[2], bool)
    if isinstance(inst, mne.io.BaseRaw):
        seen = inside_spans(np.arange(len(seen)), 1, good_spans(inst))
    peaks = np.empty(sources.shape[:2])
    for index, source in enumerate(sources.swapaxes(0, 1)):
        if not np.isfinite(source[:, seen]).all():
            raise ValueError(
                "The data hold NaN or infinity. Annotate those samples as BAD."
            )
        level = baseline(source)
        peaks[:, index] = np.abs(source - level)[:, seen].max(axis=1)
        # High-passed data have no baseline to keep, and are cleaned as ICA.apply does.
        largest = np.abs(level).max() * weights[:, index].max()
        if inst.info["highpass"] < 1 or largest > _NEGLIGIBLE * threshold:
            source -= level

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
    return Blinks(indices, scores, verified[:, indices], sources[:, indices])


def ocular_channels(
    inst: Any, ch_name: str | Sequence[str] | None, threshold: float
) -> list[str]:
    """Name the channels that watch the eyes, and check that they can show blinks."""
    if not isinstance(inst, mne.io.BaseRaw | mne.BaseEpochs):
        raise TypeError(f"inst must be Raw or Epochs, got {type(inst).__name__}.")
    threshold = check_number("threshold", threshold)
    names = _name_ocular(inst, ch_name)
    if isinstance(inst, mne.io.BaseRaw) and not good_spans(inst):
        raise ValueError("The whole recording is annotated as BAD. Remove that mark.")
    for name in names:
        data = inst.get_data([name], verbose=False)
        if not np.ptp(data, axis=-1).any():
            raise ValueError(
                f"Channel {name!r} is flat, so it cannot show blinks. Mark it as bad, "
                "or name another channel near the eyes with ch_name."
            )
        size = typical_size(data)
        if size > max(20 * threshold, 1e-3) or 0 < size < 1e-5 * threshold:
            raise ValueError(
                f"Channel {name!r} varies by {size:.2g} V, so its unit cannot be "
                f"volts, and the threshold of {threshold:g} V means nothing. Rescale "
                "the data, as io.read_recording does."
            )
    return names


def _name_ocular(inst: Any, ch_name: str | Sequence[str] | None) -> list[str]:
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
    return names


def get_sources(ica: ICA, inst: Any) -> Array:
    """Return the sources with shape (n_epochs, n, n_times); a Raw is one epoch."""
    filters, offsets = physical_filters(ica)
    rows = [inst.ch_names.index(name) for name in ica.ch_names]
    if isinstance(inst, mne.BaseEpochs):
        sources = filters @ loaded(inst).get_data(copy=False)[:, rows]
    else:
        sources = np.empty((1, len(filters), inst.n_times))
        for start in range(0, inst.n_times, _CHUNK):
            stop = min(start + _CHUNK, inst.n_times)
            sources[0, :, start:stop] = filters @ inst.get_data(rows, start, stop)
    sources += offsets[:, np.newaxis]
    return sources
