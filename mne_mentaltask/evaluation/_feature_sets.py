"""The feature sets that are compared by default."""

import math

from ..features import (
    AAPP,
    AAR,
    AR,
    TDP,
    ARSpectrum,
    BandDifference,
    EpochsTransformer,
    Periodogram,
)

_SPECTRUM_FEATURES = 750


def default_features(n_channels: int = 6) -> list[EpochsTransformer]:
    """List the estimators that suit spontaneous EEG.

    Parameters
    ----------
    n_channels : int
        With over six channels, the AR spectrum is sampled more coarsely to keep it
        near 750 features. A model of order 6 is smooth, so little is lost.

    Returns
    -------
    estimators : list
        All of :mod:`mne_mentaltask.features` except ``BinnedAmplitude``, which is
        for evoked responses. The periodogram covers 1 to 50 Hz.
    """
    n_freqs = min(max(math.floor(_SPECTRUM_FEATURES / n_channels), 13), 125)
    return [
        AR(),
        ARSpectrum(n_freqs=n_freqs),
        AAR(),
        TDP(),
        BandDifference(),
        Periodogram(fmin=1, fmax=50),
        AAPP(),
    ]
