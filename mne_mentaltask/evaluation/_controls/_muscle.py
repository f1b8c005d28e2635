"""The control for muscle in a file that holds nothing above the EEG."""

from functools import cached_property

import numpy as np
from scipy.signal.windows import tukey

from ..._utils._typing import Array
from ._above_band import AboveBand
from ._fast_noise import FastNoise
from ._spectrum import MAINS, log_powers

_FROM, _LEAST = 0.8, 25.0  # of the file's highest frequency; Hz
_TAPERED = 0.5  # Kaiser's taper is so wide that it would let the beta rhythm in
_BESIDE_MAINS = 2.0  # Hz


class Muscle(FastNoise):
    """Each channel's log power at the top of the band, where 'above band' is blind."""

    name = "muscle"
    knows = "the muscle activity at the top of the band"
    stands_in_for = AboveBand.name

    @property
    def blind(self) -> str | None:
        if not self._is_needed or len(self._bins):
            return None
        return (
            f"Muscle was not checked: these windows hold nothing above {_LEAST:g} Hz."
        )

    @property
    def applies(self) -> bool:
        return self._is_needed and len(self._bins) > 0

    def measure(self) -> Array:
        taper = tukey(self.windows.recorded.shape[2], _TAPERED)
        return log_powers(self.spectrum.tapered(taper), [self._bins])

    @property
    def _is_needed(self) -> bool:
        return self.spectrum.is_low_passed or not len(self.spectrum.above)

    @cached_property
    def _bins(self) -> Array:
        freqs, top = self.spectrum.freqs, self.spectrum.top
        inside = (max(_FROM * top, _LEAST) <= freqs) & (freqs <= top)
        apart = np.abs(np.subtract.outer(freqs, MAINS)).min(axis=1) > _BESIDE_MAINS
        return np.flatnonzero(inside & apart)
