"""Signal processing on plain arrays, which features, decoders and controls share."""

from ._bands import Band, Bands, clip_bands, named_bands
from ._filtering import PADDING, band_pass, design, filter_lanes
from ._geometry import mean_covariance, tangent_matrices, tangent_vectors, whitener
from ._series import (
    LANES,
    TINY,
    as_real,
    as_series,
    check_length,
    lane_blocks,
    log_power,
    run_recursion,
    screen,
)
from ._spectra import COVARIANCE_BANDS, Spectra, covariance_bands

__all__ = [
    "COVARIANCE_BANDS",
    "LANES",
    "PADDING",
    "TINY",
    "Band",
    "Bands",
    "Spectra",
    "as_real",
    "as_series",
    "band_pass",
    "check_length",
    "clip_bands",
    "covariance_bands",
    "design",
    "filter_lanes",
    "lane_blocks",
    "log_power",
    "mean_covariance",
    "named_bands",
    "run_recursion",
    "screen",
    "tangent_matrices",
    "tangent_vectors",
    "whitener",
]
