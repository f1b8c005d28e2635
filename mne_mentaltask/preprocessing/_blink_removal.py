"""Remove eyeblinks in one call."""

from collections.abc import Sequence
from typing import Any, TypeVar

import mne
import numpy as np
from mne.preprocessing import ICA
from mne.utils import logger, warn

from .._utils._checks import check_option, listing
from .._utils._messages import quiet
from .._utils._threads import one_blas_thread
from .._utils._typing import Array, Verbose
from ..trials import (
    annotation_samples,
    good_spans,
    is_trial,
    loaded,
    pick_names,
    typical_size,
)
from ._band import filter_band
from ._blink_rule import apply_rule, ocular_channels
from ._covariance import Segment, moments
from ._ica_tools import physical_patterns
from ._segments import raw_segments
from ._separation import principal_axes
from ._sobi import SOBI

_Inst = TypeVar("_Inst", bound=mne.io.BaseRaw | mne.BaseEpochs)

_FIT_ABOVE = 1.0  # Hz
_EMPTY = 0.3  # of a channel's size between blinks
_MOST_COMPONENTS = 40  # blinks are among the largest, and Infomax is slow with many
_SAMPLES_A_WEIGHT, _LEAST_SAMPLES = 50, 20_000


@mne.verbose
def remove_blinks(
    inst: _Inst,
    ica: ICA | None = None,
    *,
    ch_name: str | Sequence[str] | None = None,
    threshold: float = 100e-6,
    per_epoch: bool = True,
    random_state: int = 0,
    method: str = "infomax",
    verbose: Verbose = None,
) -> _Inst:
    """Subtract the components that :func:`.find_bads_blink` finds.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        The data, in volts. They are not changed.
    ica : mne.preprocessing.ICA | None
        A fitted ICA that includes the EOG; its ``exclude`` is ignored. None fits
        one to a copy of the data high-passed at 1 Hz.
    ch_name : str | list of str | None
        The channels on which blinks are largest. None takes the good EOG channels.
    threshold : float
        The size in volts that a blink exceeds on that channel.
    per_epoch : bool
        For Epochs: whether to subtract a component only from the epochs in which it
        exceeds the threshold, as Hosni et al. do, or else from all.
    random_state : int
        The seed of Infomax.
    method : "infomax" | "sobi"
        The ICA to fit: extended Infomax, or :class:`SOBI`, which is much quicker.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    cleaned : mne.io.Raw | mne.Epochs
        A copy with no filter applied, cleaned in every channel of the ICA, the EOG
        included. Offsets and drift stay. With no blinks it equals ``inst``.

    References
    ----------
    Hosni, Gadallah, Bahgat and AbdelWahab, "Classification of EEG signals using
    different feature extraction techniques for mental-task BCI".

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=1)
    >>> cleaned = mt.preprocessing.remove_blinks(raw, method="sobi", verbose=False)
    >>> print(cleaned.get_data("eog").max() < raw.get_data("eog").max() / 3)
    True
    """
    ocular = ocular_channels(inst, ch_name, threshold)
    check_option("method", method, ("infomax", "sobi"))
    with quiet():
        if ica is None:
            names = pick_names(inst.info, None)
            names += [name for name in ocular if name not in names]
            ica = _fit(_high_passed(inst, names), method, random_state)
        cleaned = inst.copy().load_data()
    blinks = apply_rule(ica, cleaned, ch_name, threshold)
    if not blinks.indices:
        logger.info(f"No blink exceeds {1e6 * threshold:g} µV: the data are unchanged")
        return cleaned

    where = blinks.verified[..., np.newaxis] | (not per_epoch)
    sources = np.where(where, np.nan_to_num(blinks.sources), 0)
    patterns = physical_patterns(ica)[:, blinks.indices]
    emptied = [
        name
        for name, pattern in zip(ica.ch_names, patterns, strict=True)
        if _subtract(cleaned, name, pattern @ sources) < _EMPTY
        and cleaned.get_channel_types([name]) == ["eeg"]
    ]
    if emptied:
        warn(
            f"With only {len(ica.ch_names)} channels, removing the blinks takes nearly "
            f"all of {listing(emptied)} with them. Leave that channel out afterwards, "
            "or keep the blinks."
        )
    extent = "the recording"
    if isinstance(inst, mne.BaseEpochs):
        extent = f"{where.any(axis=1).sum()} of {len(where)} epochs"
    logger.info(
        f"Removed blink components {blinks.indices}, which reach "
        f"{1e6 * blinks.scores[:, blinks.indices].max():.0f} µV, from {extent}"
    )
    return cleaned


def _subtract(inst: Any, name: str, artifact: Array) -> float:
    """Clean one channel in place, and give the share of its usual size that is left."""
    row = inst.ch_names.index(name)
    if isinstance(inst, mne.BaseEpochs):
        before = inst.get_data(copy=False)[:, row].copy()
        inst.get_data(copy=False)[:, row] = before - artifact
    else:
        before = inst.get_data([row])
        inst[row, :] = before - artifact
    size = typical_size(before)
    return typical_size(before - artifact) / size if size else 1.0


def _high_passed(inst: Any, names: list[str]) -> Any:
    """Copy channels, less projectors: ICA would apply them anew to fewer channels."""
    sfreq = inst.info["sfreq"]
    info = mne.create_info(names, sfreq, inst.get_channel_types(names))
    rows = [inst.ch_names.index(name) for name in names]
    if isinstance(inst, mne.BaseEpochs):
        data = loaded(inst).get_data(rows)
        data = filter_band(data.reshape(-1, data.shape[2]), sfreq, _FIT_ABOVE, None)
        return mne.EpochsArray(data.reshape(-1, len(rows), data.shape[1]), info)
    data = inst.get_data(rows)
    for start, stop in good_spans(inst):
        filter_band(data[:, start:stop], sfreq, _FIT_ABOVE, None)
    raw = mne.io.RawArray(data, info)
    marks = inst.annotations
    breaks = annotation_samples(inst)[[not is_trial(d) for d in marks.description]]
    starts, stops = breaks.T / sfreq
    return raw.set_annotations(
        mne.Annotations(starts, stops - starts, "BAD"), emit_warning=False
    )


@one_blas_thread()
def _fit(inst: Any, method: str, random_state: int) -> ICA:
    rows = list(range(len(inst.ch_names)))
    if isinstance(inst, mne.io.BaseRaw):
        segments = raw_segments(inst, rows, good_spans(inst))
    else:
        segments = [Segment.of(epoch) for epoch in inst.get_data(copy=False)]
    mean, covariance = moments(segments, inst.ch_names)
    sizes = np.sqrt(np.diag(covariance))
    *_, rank = principal_axes(mean, covariance, np.diag(1 / np.where(sizes, sizes, 1)))
    if rank < 2:
        raise ValueError(
            "Removing blinks needs an EEG channel beside the one that watches the "
            "eyes. Keep more channels."
        )
    n_components = min(rank, _MOST_COMPONENTS)
    if method == "sobi":
        return SOBI(n_components).fit(inst, picks=rows)
    # Infomax ignores the order of samples, so a long recording can be thinned.
    enough = max(_SAMPLES_A_WEIGHT * n_components**2, _LEAST_SAMPLES)
    decim = max(sum(segment.length for segment in segments) // enough, 1)
    # Measuring the kurtosis after every block, the default, takes most of the time.
    settings = {"extended": True, "ext_blocks": 20}
    ica = ICA(
        n_components,
        method="infomax",
        fit_params=settings,
        max_iter=100,
        rng=random_state,
    )
    # MNE's advice on filters and baselines concerns the private copy, not the user.
    return ica.fit(inst, picks=rows, decim=decim, verbose="error")
