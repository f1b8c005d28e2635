"""Groups of channels whose band covariances vote."""

import re
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from .._signal import (
    Band,
    Spectra,
    log_power,
    mean_covariance,
    tangent_matrices,
    whitener,
)
from .._utils._typing import Array
from ..trials import site

_MOTOR_SITE = re.compile(r"(fc|c|cp)[1-6z]")
_MOTOR_BANDS = ((8.0, 13.0), (13.0, 30.0), (8.0, 30.0))
_LONGEST_PIECE = 2.0  # seconds
_FOR_MEAN = 24  # matrices
STEP = 0.25  # seconds between a stream's decisions, by default


@dataclass(frozen=True)
class Panel:
    """Channels and bands, and the linear maps from their covariances to log odds.

    ``whiteners`` is (n_bands, n, n). ``coef``, for the tangent vectors, is (n_bands,
    n (n + 1) / 2, n_tasks), and ``power_coef`` (n_bands, n, n_tasks).
    """

    rows: Array
    bands: list[Band]
    whiteners: Array
    coef: Array
    power_coef: Array

    def votes(self, spectra: Spectra, lost: Array | None = None) -> Array:
        """Sum the voters' outputs for each piece, less the channels marked ``lost``."""
        matrices = spectra.covariances(self.bands, self.rows)
        if lost is not None and lost[self.rows].any():
            self._fill_in(matrices, np.flatnonzero(lost[self.rows]))
        logs = tangent_matrices(matrices, self.whiteners)
        votes = logs.reshape(len(logs), -1) @ self._full_coef
        if self.power_coef.any():
            powers = log_powers(matrices).reshape(len(logs), -1)
            votes += powers @ self.power_coef.reshape(powers.shape[1], -1)
        return votes

    def centred_on(self, spectra: Spectra) -> Self:
        """Whiten at the mean of these pieces."""
        means = [
            mean_covariance(spectra.covariances([band], self.rows)[:, 0])
            for band in self.bands
        ]
        return replace(self, whiteners=whitener(np.array(means)))

    def _fill_in(self, matrices: Array, lost: Array) -> None:
        """Put for lost channels what the others said of them in training."""
        regression, unexplained = explain_lost(self.whiteners, lost)
        matrices[..., lost, :] = regression @ matrices
        matrices[..., lost] = matrices @ regression.swapaxes(1, 2)
        matrices[..., lost[:, np.newaxis], lost] += unexplained

    @cached_property
    def _full_coef(self) -> Array:
        """The map for whole matrices, which spares each vote their triangles."""
        from pyriemann.geometry.tangentspace import unupper

        by_task = unupper(self.coef.transpose(2, 0, 1))
        return by_task.reshape(len(by_task), -1).T


def explain_lost(whiteners: Array, lost: Array) -> tuple[Array, Array]:
    """Give the regression of lost channels on the rest, and what it leaves."""
    precision = whiteners[:, lost] @ whiteners
    unexplained = np.linalg.inv(precision[..., lost])
    regression = -unexplained @ precision
    regression[..., lost] = 0
    return regression, unexplained


def central_whitener(matrices: Array) -> Array:
    """Whiten at a point near the mean. Any serves, since every map has an intercept."""
    return whitener(mean_covariance(matrices[:: 1 + len(matrices) // _FOR_MEAN]))


def log_powers(matrices: Array) -> Array:
    """Give the logarithms of the diagonals."""
    return log_power(np.einsum("...cc->...c", matrices).copy())


def motor_panel(names: list[str], bands: list[Band]) -> tuple[Array, dict[str, Band]]:
    """Find the motor sites, and those of their rhythms that lie within the bands.

    Few trials cannot find those sites among many channels, so they get a vote apart.
    """
    motor = [row for row, name in enumerate(names) if _MOTOR_SITE.fullmatch(site(name))]
    rhythms = {
        f"{low:g}-{high:g}Hz, motor sites": (low, high)
        for low, high in _MOTOR_BANDS
        if np.min(bands) <= low and high <= np.max(bands)
    }
    return np.array(motor), rhythms if 2 <= len(motor) < len(names) else {}


def piece_length(n_times: int, sfreq: float) -> int:
    """Give the length of the pieces into which a window of over 2 s is cut."""
    return n_times // int(np.ceil(n_times / sfreq / _LONGEST_PIECE - 0.05) or 1)


def piece_starts(n_times: int, length: int, sfreq: float) -> Array:
    """Cover a window with pieces that overlap by about half.

    They lie whole steps from its end, so that a stream can use each several times.
    """
    stride, spare = max(round(STEP * sfreq), 1), n_times - length
    steps = np.linspace(spare // stride, 0, round(2 * n_times / length) - 1)
    return spare - stride * np.rint(steps).astype(int) * (len(steps) > 1)


def cut_pieces(data: Array, length: int, sfreq: float) -> Array:
    """Give the pieces of each window in turn, in place of the windows."""
    if data.shape[2] == length:
        return data
    starts = piece_starts(data.shape[2], length, sfreq)
    pieces = np.stack([data[..., start : start + length] for start in starts], axis=1)
    return pieces.reshape(-1, data.shape[1], length)
