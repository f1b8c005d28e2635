"""The control for muscle, poor contact and the converter: power above the EEG."""

import numpy as np

from ..._utils._typing import Array
from ._base import Control, name_channels
from ._spectrum import log_powers

_N_PARTS = 3


class AboveBand(Control):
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

    def advice(self) -> str:
        return advice_on_noise(self.spots())


def advice_on_noise(spots: list[str]) -> str:
    """Say what to do about fast noise: muscle reaches further than a poor contact."""
    calm = "the jaw loose and the face and neck still in every task"
    if len(spots) == 1:
        return f"Check the contact of {spots[0]}; if it is sound, keep {calm}."
    return f"Keep {calm}: the difference is largest at {name_channels(spots)}."
