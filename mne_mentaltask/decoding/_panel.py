"""Groups of channels whose band covariances vote."""

import re
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .._utils._typing import Array
from ..features._band_covariance import Spectra, tangent_vectors
from ..features._bands import Band
from ..trials._channels import site

_MOTOR_SITE = re.compile(r"(fc|c|cp)[1-6z]")
_MOTOR_BANDS = ((8.0, 13.0), (13.0, 30.0), (8.0, 30.0))
_LONGEST_PIECE = 2.0  # seconds


@dataclass(frozen=True)
class Panel:
    """Channels, and for each band a voter: its whitener and its linear map.

    ``whiteners`` is (n_bands, n, n), and ``coef`` (n_bands, n (n + 1) / 2, n_tasks).
    """

    rows: Array
    bands: list[Band]
    whiteners: Array
    coef: Array

    def votes(self, spectra: Spectra) -> Array:
        """Sum the voters' outputs for each row of the spectra."""
        matrices = np.stack([spectra.covariances(b, self.rows) for b in self.bands], 1)
        vectors = tangent_vectors(matrices, self.whiteners)
        return vectors.reshape(len(vectors), -1) @ np.concatenate(self.coef)


def plan_panels(names: list[str], bands: list[Band]) -> list[tuple[Array, list[Band]]]:
    """Give all channels every band, and the motor sites their rhythms as well.

    Few trials cannot find those sites among many channels, so they get a vote apart.
    """
    panels = [(np.arange(len(names)), bands)]
    motor = [row for row, name in enumerate(names) if _MOTOR_SITE.fullmatch(site(name))]
    low, high = np.min(bands), np.max(bands)
    rhythms = [band for band in _MOTOR_BANDS if low <= band[0] and band[1] <= high]
    if rhythms and 2 <= len(motor) < len(names):
        panels.append((np.array(motor), rhythms))
    return panels


def piece_length(n_times: int, sfreq: float) -> int:
    """Give the length of the pieces into which a window of over 2 s is cut."""
    return n_times // int(np.ceil(n_times / sfreq / _LONGEST_PIECE - 0.05) or 1)


def piece_starts(n_times: int, length: int) -> Array:
    """Cover a window with pieces that overlap by about half."""
    return np.linspace(0, n_times - length, round(2 * n_times / length) - 1, dtype=int)


def cut_pieces(data: Array, length: int) -> Array:
    """Give each window's pieces in turn, as (n_windows * n_pieces, n_channels, length)."""
    if data.shape[2] == length:
        return data
    pieces = sliding_window_view(np.asarray(data), length, axis=2).swapaxes(1, 2)
    return pieces[:, piece_starts(data.shape[2], length)].reshape(
        -1, data.shape[1], length
    )
