"""The control for a shift of the baseline: an electrode, or a slow potential."""

from functools import cached_property

import numpy as np

from ..._utils._typing import Array
from ...trials import typical_size
from .._significance import ALPHA
from .._windows import Windows
from ._base import Control, Removal, name_channels
from ._eyes import eye_channels
from ._spectrum import band_parts, log_variance, regression, slow_parts

# The most that a brain shifts the scalp, and that the eyes do.
_BRAIN, _EYES = 100e-6, 1e-3
_LEAST_SPREAD = 3  # channels
_PART = 1 / 3  # of the largest shift, to count as part of it
_REACH = 0.75  # of their shift beside the eyes, the most that they cause elsewhere
_NOISIER = 1.5  # times the variance
_BANDS = ((0.0, 4.0), (4.0, 8.0), (8.0, 13.0), (13.0, 30.0))  # Hz
_IN_MICROVOLTS = 0.1  # no EEG is as large in volts


class Offset(Control):
    """Each channel's mean."""

    name = "offset"
    knows = "each window's offset"

    @property
    def blind(self) -> str | None:
        if np.abs(self._means).max() > 1e-6 * np.abs(self.windows.recorded[0]).max():
            return None
        return "Offsets were not checked: each window's mean had been taken out."

    def measure(self) -> Array:
        return self._means[..., np.newaxis]

    @property
    def precedence(self) -> float:
        """Electrodes go first: the eyes' removal would take their offsets along."""
        is_electrode = self._shifted.sum() == 1 or self._size > _EYES or self._are_loose
        return 0.2 if is_electrode or self._is_far_from_eyes() else -0.5

    def removal(self) -> Removal | None:
        if self._is_potential:
            return Removal(_cancel_pattern, "that slow shift")
        return Removal.of_channels(self.windows, self._shifted)

    def advice(self) -> str:
        if self._is_potential:
            return (
                "The score rests on a slow shift, which sweat and movement can cause "
                "as well as the brain: keep the head still, and high-pass the data."
            )
        names = np.array(self.windows.names)[self._shifted].tolist()
        return (
            f"Check the contact of {name_channels(names)}, and let the electrodes "
            "settle before you record."
        )

    @cached_property
    def _means(self) -> Array:
        return self.windows.recorded.mean(axis=2)

    @cached_property
    def _shifts(self) -> Array:
        """How far each channel moves between tasks, leaving out mere drift."""
        means = self._means - self._means.mean(axis=0)
        if self.windows.has_average_reference and means.shape[1] > 2:
            means -= np.median(means, axis=1, keepdims=True)
        p = self.windows.p_of_tasks(means)
        sure = p <= max(ALPHA, p.min())
        return np.ptp(self.windows.task_means(means), axis=0) * sure

    @property
    def _shifted(self) -> Array:
        return self._shifts >= _PART * self._shifts.max()

    @cached_property
    def _size(self) -> float:
        """The largest shift in volts, even if the file holds microvolts."""
        in_microvolts = typical_size(self.windows.recorded) > _IN_MICROVOLTS
        return float(self._shifts.max() * (1e-6 if in_microvolts else 1))

    @cached_property
    def _is_potential(self) -> bool:
        if self._shifted.sum() < _LEAST_SPREAD or self._size >= _BRAIN:
            return False
        return not (self._are_loose or self._wanders())

    @cached_property
    def _are_loose(self) -> bool:
        return any(map(self._all_are_noisier, _BANDS))

    def _is_far_from_eyes(self) -> bool:
        """Tell whether a few channels shift, and one of them more than eyes allow."""
        near = np.isin(self.windows.names, eye_channels(self.windows.given))
        if not 0 < near.sum() < len(near) or self._shifted.mean() >= 0.5:
            return False  # a reference near the eyes takes them to most channels
        return bool(self._shifts[~near].max() > _REACH * self._shifts[near].max())

    def _wanders(self) -> bool:
        """Tell whether the shifted channels' slow noise differs beyond one source's.

        A slow potential has one pattern, and is gone once that is cancelled. Loose
        electrodes each wander on their own.
        """
        windows = self.windows
        slow = slow_parts(windows.recorded, windows.sfreq)
        logs = log_variance(self._own(_projector(windows, slice(None)) @ slow, slow))
        is_sure = windows.p_of_tasks(logs) * self._shifted.sum() <= ALPHA / 5
        is_large = np.ptp(windows.task_means(logs), axis=0) > np.log(_NOISIER)
        return bool(np.any(is_sure & is_large))

    def _all_are_noisier(self, band: tuple[float, float]) -> bool:
        """Tell whether a task adds as many sources as there are shifted channels.

        A rhythm or two may come with a slow potential, but not one for each electrode.
        """
        parts = band_parts(self.windows.recorded, self.windows.sfreq, *band)
        own = self._own(parts, parts)
        by_task = self.windows.task_means(own @ own.swapaxes(1, 2))
        calm, *_, noisy = sorted(by_task, key=np.trace)
        gains = np.linalg.eigvalsh(noisy - _NOISIER * calm)
        return bool(gains[0] > -1e-6 * gains[-1])  # an average reference leaves a zero

    def _own(self, parts: Array, others: Array) -> Array:
        """Give the shifted channels of ``parts``, less the EEG that others share."""
        own, others = parts[:, self._shifted], others[:, ~self._shifted]
        return own - regression(others, own) @ others if others.size else own


def _cancel_pattern(windows: Windows, train: Array) -> Windows:
    projector = _projector(windows, train)
    return windows.mixed(lambda data: projector @ data)


def _projector(windows: Windows, rows: Array | slice) -> Array:
    """Give the matrix that cancels the patterns by which the tasks' means differ."""
    means = windows.task_means(windows.recorded.mean(axis=2), rows)
    _, sizes, patterns = np.linalg.svd(means - means.mean(axis=0), full_matrices=False)
    patterns = patterns[sizes >= _PART * sizes[0]][: len(windows.names) - 1]
    return np.eye(len(windows.names)) - patterns.T @ patterns
