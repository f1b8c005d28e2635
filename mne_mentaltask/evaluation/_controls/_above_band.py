"""The control for muscle, poor contact and the converter: power above the EEG."""

import numpy as np

from ..._utils._typing import Array
from ._fast_noise import FastNoise
from ._spectrum import log_powers

_N_PARTS = 3


class AboveBand(FastNoise):
    """Each channel's log power, in thirds of what lies above the band."""

    name = "above band"
    knows = "the muscle and other noise above the EEG band"

    @property
    def blind(self) -> str | None:
        if self.spectrum.is_low_passed:
            return (
                "The noise above the EEG band was not checked (control 'above band'): "
                "it was filtered out. Give the unfiltered recording, if you have it."
            )
        if not len(self.spectrum.above):
            return (
                "The noise above the EEG band was not checked (control 'above band'): "
                "the sampling rate is too low, or the windows too short, to show it."
            )
        return None

    def measure(self) -> Array:
        parts = np.array_split(self.spectrum.above, _N_PARTS)
        return log_powers(self.spectrum.power, [bins for bins in parts if len(bins)])
