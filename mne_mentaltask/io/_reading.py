"""What every reader of a file is given, and what it gives back."""

from dataclasses import dataclass
from typing import Any

from ._clock import Timing


@dataclass(frozen=True)
class Choices:
    """What a user may say where a file cannot; see ``read_recording``."""

    sfreq: float | None = None
    unit: str | None = None
    subject: int = 1
    event_column: str | None = None
    onset_column: str | None = None
    stream: str | None = None
    board: str | None = None


@dataclass(frozen=True)
class Reading:
    """Raw or Epochs as stored, the volts in their unit if known, and their clock.

    With ``is_typed``, the device is known, and so is which of its channels are EEG.
    """

    inst: Any
    scale: float | None = None
    timing: Timing | None = None
    is_typed: bool = False
