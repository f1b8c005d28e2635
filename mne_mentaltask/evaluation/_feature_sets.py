"""The rows that are compared by default."""

import math
from typing import Any

import mne
from mne.decoding import CSP
from sklearn.pipeline import make_pipeline

from .._signal import COVARIANCE_BANDS, Band, band_pass, clip_bands
from .._utils._messages import collect_notes, quiet
from ..classifiers import ShrinkageLDA
from ..decoding import Prior, TaskDecoder
from ..features import (
    AAPP,
    AAR,
    AR,
    DIFFERENCE_BANDS,
    TDP,
    ARSpectrum,
    BandDifference,
    EpochsTransformer,
    Periodogram,
)
from ..preprocessing import STOP_RATIO
from ..trials import trial_table
from ._candidates import EachWindow, Estimators, label_estimators
from ._screening import screen_epochs

IN_ADVANCE = "TaskDecoder"  # the row that is not chosen by its score
WITH_PRIOR = "TaskDecoder+prior"
_SPECTRUM_FEATURES = 750
_CSP_BAND, _CSP_FILTERS = (7.0, 30.0), 8


def default_features(
    n_channels: int = 6, *, band: Band | None = None, sfreq: float | None = None
) -> list[EpochsTransformer]:
    """List the papers' estimators that suit spontaneous EEG.

    Parameters
    ----------
    n_channels : int
        With over six channels, the AR spectrum is sampled more coarsely to keep it
        near 750 features. A model of order 6 is smooth, so little is lost.
    band : tuple of float | None
        The band to which the data are limited, in Hz. The estimators then keep to it.
    sfreq : float | None
        The sampling rate. Given the band too, ``AR`` skips the samples that it makes
        redundant.

    Returns
    -------
    estimators : list
        ``AR``, ``ARSpectrum``, ``AAR``, ``TDP``, ``BandDifference``, ``Periodogram``
        (1 to 50 Hz) and ``AAPP``, all set to ignore a window's offset. ``AAPP`` departs
        from its paper: it high-passes each window, and keeps the amplitudes' root mean
        square.
    """
    n_freqs = min(max(math.floor(_SPECTRUM_FEATURES / n_channels), 13), 125)
    low, high = band or (0.0, math.inf)
    aapp = AAPP(highpass=20.0, reduce="rms")
    if high < 100:
        edge = min(20.0, high / 2)
        aapp.set_params(highpass=edge, fmin=edge, fmax=high, band=(edge, high))
    return [
        AR(decim=max(int((sfreq or 0) / (2 * STOP_RATIO * high)), 1)),
        ARSpectrum(n_freqs=n_freqs, fmax=min(high, 50)),
        AAR(demean=True),
        TDP(demean=True),
        BandDifference(band and clip_bands(DIFFERENCE_BANDS, low, high)),
        Periodogram(fmin=max(low, 1), fmax=min(high, 50)),
        aapp,
    ]


def default_decoder(band: Band | None, recenter: bool) -> TaskDecoder:
    """Give the decoder that keeps to a band."""
    return TaskDecoder(
        bands=band and clip_bands(COVARIANCE_BANDS, *band), recenter=recenter
    )


def fit_default_decoder(
    epochs: mne.BaseEpochs, channels: list[str]
) -> tuple[TaskDecoder, mne.BaseEpochs]:
    """Fit a comparison's decoder on all its windows, and give these too."""
    with quiet(), collect_notes():
        windows = screen_epochs(epochs, channels, None).epochs
    decoder = default_decoder(limited_band(windows.info, False), recenter=False)
    return decoder.fit(windows, trial_table(windows)["task"].to_numpy()), windows


def choose_rows(
    features: Estimators | None,
    pipelines: Estimators,
    info: mne.Info,
    band: Band | None,
    recenter: bool,
    prior: Prior | None,
) -> dict[str, Any]:
    """Label the user's rows, and add ours, which give way to one of the same name."""
    ours = {}
    if features is None:
        features = default_features(info["nchan"], band=band, sfreq=info["sfreq"])
        ours = _spatial_rows(info, band, recenter)
    if prior is not None:
        ours[IN_ADVANCE] = default_decoder(band, recenter)
        ours[WITH_PRIOR] = default_decoder(band, recenter).set_params(prior=prior)
    return label_estimators(features, pipelines, extra=ours)


def _spatial_rows(info: mne.Info, band: Band | None, recenter: bool) -> dict[str, Any]:
    """Give the classifiers that look at how channels vary together."""
    ((low, high),) = clip_bands([_CSP_BAND], *(band or (0, 0.49 * info["sfreq"])))
    settings = {"sfreq": info["sfreq"], "low": low, "high": high}
    return {
        IN_ADVANCE: default_decoder(band, recenter),
        "CSP+TDP": make_pipeline(
            EachWindow(band_pass, kw_args=settings),
            CSP(
                min(_CSP_FILTERS, info["nchan"]),
                reg=1e-6,
                rank="full",
                transform_into="csp_space",
            ),
            TDP(update=0),
            ShrinkageLDA(),
        ),
    }


def limited_band(info: mne.Info, was_limited: bool) -> Band | None:
    """Give the band that the default rows must keep to, if any."""
    if not was_limited and info["lowpass"] >= 45:
        return None
    return info["highpass"], min(info["lowpass"], 0.49 * info["sfreq"])
