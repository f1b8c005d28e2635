"""The control for hum, which changes with an electrode's contact."""

from functools import cached_property

import numpy as np

from ..._utils._typing import Array
from ._base import Control, name_channels
from ._spectrum import MAINS, log_powers

_STANDS_OUT = 4.0  # times the power of the flanks
_FLANK = (2.5, 4.5)  # bins from the line: there the taper has lost 24 dB of it
_OWN = 1.5  # times the flanks' change between tasks


class Mains(Control):
    """Each channel's log power at the lines that stand out from their flanks."""

    name = "mains"
    knows = "the mains hum"

    @property
    def blind(self) -> str | None:
        if not self._lines:
            return (
                "Hum was not checked (control 'mains'): the sampling rate is too low."
            )
        is_filtered = self.windows.unfiltered.info["lowpass"] < MAINS[0]
        if self.spectrum.is_low_passed and (is_filtered or not self._stands_out.any()):
            return "Hum was not checked (control 'mains'): it was filtered out."
        return None

    def measure(self) -> Array:
        lines = [line for line, _ in self._lines]
        return log_powers(self.spectrum.power, lines) * self._stands_out

    @property
    def precedence(self) -> float:
        """Broad noise raises a line with its flanks, and hum raises it alone."""
        flanks = [np.concatenate(sides) for _, sides in self._lines]
        line, flank = (
            np.ptp(self.windows.task_means(np.asarray(logs)), axis=0).ravel()
            for logs in (self.by_channel, log_powers(self.spectrum.power, flanks))
        )
        return 0.1 if line.max() > _OWN * flank[line.argmax()] else -0.5

    def advice(self) -> str:
        return (
            f"Check the contact of {name_channels(self.spots())}, and keep hands, "
            "cables and devices in the same place in every task."
        )

    @cached_property
    def _lines(self) -> list[tuple[Array, list[Array]]]:
        """The bins of each line, and those of the flanks on its sides."""
        resolution, found = self.spectrum.resolution, []
        near, far = np.multiply(_FLANK, resolution) + 0.5
        for away in self.spectrum.freqs - np.c_[list(MAINS)]:
            line = np.flatnonzero(np.abs(away) <= max(resolution / 2, 0.5))
            sides = [np.flatnonzero((near <= a) & (a <= far)) for a in (away, -away)]
            if len(line) and (sides := [side for side in sides if len(side)]):
                found.append((line, sides))
        return found

    @cached_property
    def _stands_out(self) -> Array:
        """Whether a channel shows a line, as (n_channels, n_lines)."""
        level = self.spectrum.high_level
        return np.transpose(
            [
                level[:, line].max(axis=1)
                > _STANDS_OUT * np.max([level[:, s].mean(axis=1) for s in sides], 0)
                for line, sides in self._lines
            ]
        )
