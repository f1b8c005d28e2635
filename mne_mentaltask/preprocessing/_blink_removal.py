"""Remove eyeblinks in one call."""

from collections.abc import Sequence
from typing import Any, TypeVar

import mne
import numpy as np
from mne.preprocessing import ICA
from mne.utils import check_version, logger
from scipy.signal import butter, sosfiltfilt

from .._channels import pick_names
from .._spans import good_spans
from .._typing import Array, Verbose
from ._blink_rule import apply_rule, get_sources, ocular_channels
from ._covariance import Segment, moments
from ._ica_tools import physical_patterns
from ._segments import raw_segments
from ._separation import principal_axes

_Inst = TypeVar("_Inst", bound=mne.io.BaseRaw | mne.BaseEpochs)

# Hz. The rule needs less filtering than the fit: 1 Hz would shrink a blink by a third.
_FIT_ABOVE, _JUDGE_ABOVE = 1.0, 0.3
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
    verbose: Verbose = None,
) -> _Inst:
    """Subtract the components that :func:`find_bads_blink` finds.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        The data. They are not changed.
    ica : mne.preprocessing.ICA | None
        A fitted ICA that includes the EOG; its ``exclude`` is ignored. None fits
        extended Infomax to a copy of the data high-passed at 1 Hz, and keeps drift
        below 0.3 Hz out of the rule.
    ch_name : str | list of str | None
        The channels on which blinks are largest. None takes the good EOG channels.
    threshold : float
        The size in volts that a blink exceeds on that channel.
    per_epoch : bool
        For Epochs: whether to subtract a component only from the epochs in which it
        exceeds the threshold, as Hosni et al. do, or else from all.
    random_state : int
        The seed of Infomax.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    cleaned : mne.io.Raw | mne.Epochs
        A copy with no filter applied, cleaned in every channel of the ICA, the EOG
        included. With no blinks it equals ``inst``.
    """
    ocular = ocular_channels(inst, ch_name)
    with mne.use_log_level("warning"):
        cleaned = judged = inst.copy().load_data()
        if ica is None:
            names = pick_names(inst.info, None)
            names += [name for name in ocular if name not in names]
            ica = _fit_infomax(_high_passed(cleaned, names, _FIT_ABOVE), random_state)
            judged = _high_passed(cleaned, names, _JUDGE_ABOVE)
    blinks = apply_rule(ica, judged, ch_name, threshold)
    if not blinks.indices:
        logger.info(f"No blink exceeds {1e6 * threshold:g} µV: the data are unchanged")
        return cleaned

    if judged is cleaned:
        sources = blinks.sources[:, blinks.indices]
    else:
        # The fit never saw the channels' offsets, and would take them for a blink.
        sources = get_sources(ica, cleaned)[:, blinks.indices]
        sources -= np.nanmedian(sources, axis=(0, 2), keepdims=True)
    where = blinks.verified[:, blinks.indices, np.newaxis] | (not per_epoch)
    sources = np.where(where, np.nan_to_num(sources), 0)
    artifact = physical_patterns(ica)[:, blinks.indices] @ sources
    cleaned.apply_function(
        lambda data: data - artifact.reshape(data.shape),
        picks=ica.ch_names,
        channel_wise=False,
        verbose=False,
    )
    extent = "the recording"
    if isinstance(inst, mne.BaseEpochs):
        extent = f"{where.any(axis=1).sum()} of {len(where)} epochs"
    logger.info(
        f"Removed blink components {blinks.indices}, which reach "
        f"{1e6 * blinks.scores[:, blinks.indices].max():.0f} µV, from {extent}"
    )
    return cleaned


def _high_passed(inst: Any, names: list[str], cutoff: float) -> Any:
    copy = inst.copy().pick(names)
    if copy.info["highpass"] >= cutoff:
        return copy
    is_raw = isinstance(copy, mne.io.BaseRaw)
    spans = good_spans(copy) if is_raw else [(0, len(copy.times))]
    # An IIR filter also suits epochs and spans shorter than an FIR filter would be.
    sections = butter(4, cutoff, "highpass", fs=copy.info["sfreq"], output="sos")

    def high_pass(data: Array) -> Array:
        for start, stop in spans:
            span = data[..., start:stop]
            padding = min(round(copy.info["sfreq"] / cutoff), stop - start - 1)
            span[:] = sosfiltfilt(sections, span, padtype="even", padlen=padding)
        return data

    return copy.apply_function(high_pass, picks="all", channel_wise=False)


def _fit_infomax(inst: Any, random_state: int) -> ICA:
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
    # Infomax ignores the order of samples, so a long recording can be thinned.
    enough = max(_SAMPLES_A_WEIGHT * n_components**2, _LEAST_SAMPLES)
    decim = max(sum(segment.length for segment in segments) // enough, 1)
    seed = {"rng" if check_version("mne", "1.13") else "random_state": random_state}
    # Measuring the kurtosis after every block, the default, takes most of the time.
    settings = {"extended": True, "ext_blocks": 20}
    ica = ICA(n_components, method="infomax", fit_params=settings, max_iter=100, **seed)
    # MNE's advice on filters and baselines concerns the private copy, not the user.
    return ica.fit(inst, picks=rows, decim=decim, verbose="error")
