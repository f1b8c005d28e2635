"""Keep the band of the EEG, and nothing else."""

from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

import mne
import numpy as np
from scipy.signal import butter, iirdesign, sosfiltfilt

from .._utils._checks import check_number
from .._utils._messages import quiet
from .._utils._runs import true_runs
from .._utils._typing import Array, Picks, Verbose
from ..trials import good_spans, pick_names

_Inst = TypeVar("_Inst", bound=mne.io.BaseRaw | mne.BaseEpochs)

STOP_RATIO = 1.125  # the low-pass has closed by 45 Hz if it is open up to 40
_LOSS, _STOP_DB = 0.1, 60.0  # of each of the two passes
_MAINS = (50.0, 100.0, 150.0, 200.0, 250.0, 60.0, 120.0, 180.0, 240.0)
_EDGE, _DEAD = 0.5, 0.1  # seconds: to fit an edge on; that no live channel is still
_BATCH_VALUES = 2**18


@mne.verbose
def limit_band(
    inst: _Inst,
    l_freq: float | None = 1.0,
    h_freq: float | None = 40.0,
    *,
    picks: Picks = None,
    verbose: Verbose = None,
) -> _Inst:
    """Remove offsets, drift, mains and the converter's noise.

    An ordinary filter leaves a thousandth of what lies outside its band, and features
    that take logarithms or fit models can still read that. This one leaves a millionth.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        The data. They are not changed. Filter a Raw where you can: each epoch is
        filtered alone, and a short one is mostly edge.
    l_freq : float | None
        The lower edge in Hz, where the amplitude is halved. None keeps offsets.
    h_freq : float | None
        The highest frequency that passes whole. By 1.125 times this, 120 dB are gone.
        None, or half the sampling rate or more, applies no low-pass.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the data channels, bad ones too,
        and the EOG.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    limited : mne.io.Raw | mne.Epochs
        A copy, filtered with no delay, whose ``info`` gives the band.

    Notes
    -----
    Nothing crosses a join, NaN, or a stretch in which a channel is dead or railed.
    NaN stays NaN, and flat stays flat.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.preprocessing.limit_band(mt.simulation.simulate_keirn(n_trials=1))
    >>> raw.info["highpass"], raw.info["lowpass"]
    (1.0, 40.0)
    """
    if not isinstance(inst, mne.io.BaseRaw | mne.BaseEpochs):
        raise TypeError(f"inst must be Raw or Epochs, got {type(inst).__name__}.")
    sfreq = inst.info["sfreq"]
    low = None if l_freq in (None, 0) else check_number("l_freq", l_freq, 0, sfreq / 2)
    high = None if h_freq is None else check_number("h_freq", h_freq, low or 0)
    high = high if high and high < sfreq / 2 else None
    with quiet():
        limited = inst.copy().load_data()
    if picks is None:
        info = inst.info.copy()
        info["bads"] = []
        picks = pick_names(info, ["data", "eog"])
    rows = [inst.ch_names.index(name) for name in pick_names(inst.info, picks)]
    if isinstance(limited, mne.BaseEpochs):
        data = limited.get_data(copy=False)
        for row in rows:
            _filter_live(data[:, row], sfreq, low, high)
    else:
        edges = np.unique([0, *np.ravel(good_spans(limited, skip_bad=False))])
        for start, stop in pairwise(edges.tolist()):
            part = limited.get_data(rows, start, stop)
            _filter_live(part, sfreq, low, high)
            limited[rows, start:stop] = part
    band = {
        "highpass": max(low or 0.0, inst.info["highpass"]),
        "lowpass": min(high or np.inf, inst.info["lowpass"]),
    }
    limited.info = mne.Info({**limited.info, **band})  # the public way to state a band
    return limited


def filter_band(
    data: Array, sfreq: float, low: float | None, high: float | None
) -> Array:
    """Filter unbroken rows in place."""
    n_times = data.shape[1]
    if (low is None and high is None) or not data.size:
        return data
    sections = _design(sfreq, low, high)
    n_pad = round(sfreq * max(3 / low if low else 0, 60 / high if high else 0))
    ramp = np.linspace(-1, 1, n_times)
    step = max(_BATCH_VALUES // (n_times + 2 * n_pad), 1)
    for first in range(0, len(data), step):
        rows = data[first : first + step]
        # Less their first sample, an offset costs no precision and flat stays zero.
        trend = rows[:, :1] + np.zeros(n_times)
        trend += np.outer((rows - trend) @ ramp / (ramp @ ramp), ramp)
        x = rows - trend
        before = _continuation(x[:, ::-1], n_pad, sfreq)[:, ::-1]
        padded = np.hstack([before, x, _continuation(x, n_pad, sfreq)])
        rows[:] = sosfiltfilt(sections, padded, padlen=0)[:, n_pad : n_pad + n_times]
        if low is None:
            rows += trend
    return data


def _filter_live(
    data: Array, sfreq: float, low: float | None, high: float | None
) -> None:
    """Filter each row in place, between the stretches where it holds no signal."""
    least = max(round(_DEAD * sfreq), 16)
    whole = np.ones(len(data), bool)
    for index, row in enumerate(data):
        live = np.isfinite(row)
        still = true_runs(row[1:] == row[:-1])
        for start, stop in still[np.diff(still)[:, 0] >= least]:
            live[start : stop + 1] = False
        if not live.all():
            whole[index] = False
            if low is not None:
                row[~live & np.isfinite(row)] = 0
            for start, stop in true_runs(live):
                filter_band(row[np.newaxis, start:stop], sfreq, low, high)
    data[whole] = filter_band(data[whole], sfreq, low, high)


@lru_cache(maxsize=32)
def _design(sfreq: float, low: float | None, high: float | None) -> Array:
    sections = []
    if low is not None:
        sections.append(butter(4, low, "highpass", fs=sfreq, output="sos"))
    if high is not None:
        stop = min(STOP_RATIO * high, (high + 9 * sfreq / 2) / 10)
        sections.append(
            iirdesign(
                high, stop, _LOSS, _STOP_DB, ftype="cheby2", output="sos", fs=sfreq
            )
        )
    return np.vstack(sections)


def _continuation(x: Array, n_pad: int, sfreq: float) -> Array:
    """Mirror rows past their end, but let the mains run on in phase.

    Mirrored, it would kink at the edge, and a kink reaches into every band.
    """
    n_times = x.shape[1]
    mirrored = np.pad(np.arange(n_times), (0, n_pad), "reflect")[n_times:]
    n_fit = min(round(_EDGE * sfreq), n_times)
    if n_fit < 0.2 * sfreq:
        return x[:, mirrored]
    fit, unmirror = _mains_design(n_fit, sfreq, (mirrored - n_times).tobytes())
    return x[:, mirrored] + x[:, -n_fit:] @ fit @ unmirror


@lru_cache(maxsize=8)
def _mains_design(n_fit: int, sfreq: float, mirrored: bytes) -> tuple[Array, Array]:
    """Give what measures the mains at an end, and what turns its mirror image round."""
    freqs = [freq for freq in _MAINS if freq <= sfreq / 2]

    def waves(samples: Array) -> Array:
        angles = 2 * np.pi / sfreq * np.outer(freqs, samples)
        return np.vstack([np.sin(angles), np.cos(angles)])

    samples, sources = np.arange(-n_fit, 0), np.frombuffer(mirrored, int)
    taper = np.sqrt(np.hanning(n_fit + 2)[1:-1])
    basis = np.vstack([waves(samples), np.ones(n_fit), samples / n_fit])
    fit = taper[:, np.newaxis] * np.linalg.pinv(basis * taper, 1e-6)[:, :-2]
    return fit, waves(np.arange(len(sources))) - waves(sources)
