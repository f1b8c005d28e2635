"""Classifiers that are given no brain activity. Each has a module of its own."""

from .._windows import Windows
from ._above_band import AboveBand
from ._base import Control, Removal
from ._eyes import Eyes, eye_channels
from ._mains import Mains
from ._muscle import Muscle
from ._offset import Offset
from ._spectrum import Spectrum
from ._time import MIX_THE_TASKS, Time

__all__ = [
    "CONTROLS",
    "MIX_THE_TASKS",
    "Control",
    "Removal",
    "eye_channels",
    "read_controls",
]

CONTROLS: tuple[type[Control], ...] = (Time, Offset, Mains, AboveBand, Eyes, Muscle)


def read_controls(windows: Windows) -> list[Control]:
    """Set every control to work on these windows."""
    spectrum = Spectrum(windows)
    return [control(windows, spectrum) for control in CONTROLS]
