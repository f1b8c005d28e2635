"""Features of EEG windows: array functions, and scikit-learn estimators over them."""

from ._aapp import AAPP
from ._aar import AAR, aar
from ._ar import AR, burg
from ._ar_spectrum import ARSpectrum, ar_spectrum
from ._band_covariance import BandCovariance, band_covariances
from ._band_difference import (
    DIFFERENCE_BANDS as DIFFERENCE_BANDS,
    BandDifference,
    band_difference,
    band_power,
)
from ._base import EpochsTransformer
from ._binned_amplitude import BinnedAmplitude, binned_amplitude
from ._coherence import (
    coherence,
    coherence_limit,
    common_coherence_test,
    pooled_coherence,
)
from ._estimator import EpochsEstimator as EpochsEstimator
from ._fundamentals import find_fundamentals
from ._input import as_epochs_list as as_epochs_list, read_epochs as read_epochs
from ._oscillators import aapp, aapp_oscillators
from ._periodogram import Periodogram, periodogram
from ._tdp import TDP, tdp

__all__ = [
    "AAPP",
    "AAR",
    "AR",
    "TDP",
    "ARSpectrum",
    "BandCovariance",
    "BandDifference",
    "BinnedAmplitude",
    "EpochsTransformer",
    "Periodogram",
    "aapp",
    "aapp_oscillators",
    "aar",
    "ar_spectrum",
    "band_covariances",
    "band_difference",
    "band_power",
    "binned_amplitude",
    "burg",
    "coherence",
    "coherence_limit",
    "common_coherence_test",
    "find_fundamentals",
    "periodogram",
    "pooled_coherence",
    "tdp",
]
