"""Units and names as files and streams give them."""

from collections import Counter
from collections.abc import Iterable

import numpy as np

from .._utils._checks import listing
from .._utils._messages import note, printable
from .._utils._typing import Array
from ..trials import typical_size

_SCALES = {"V": 1.0, "mV": 1e-3, "uV": 1e-6, "nV": 1e-9}
_SPELLINGS = {"volt": "v", "milli": "m", "micro": "u", "nano": "n", "µ": "u", "μ": "u"}
# EEG varies by 1 to 300 µV, and by a few mV if it is full of mains.
_VOLTS_BELOW, _MILLIVOLTS_BELOW = 3e-3, 0.3
_PLAUSIBLE = (5e-8, 1e-2)


def find_scale(unit: str) -> float | None:
    """Give the volts in a unit, however it is spelt, or None if it is no voltage."""
    text = unit.strip().lower().removesuffix("s")
    for long, short in _SPELLINGS.items():
        text = text.replace(long, short)
    return {name.lower(): scale for name, scale in _SCALES.items()}.get(text)


def scale_of(unit: str) -> float:
    """Give the volts in a unit that a user names."""
    if (scale := find_scale(str(unit))) is None:
        raise ValueError(f"unit must be one of {listing(_SCALES)}, got {unit!r}.")
    return scale


def guess_scale(channels: Array) -> float | None:
    """Judge the unit of EEG by its size, and say so. None means that all is flat."""
    if not (size := usual_size(channels)):
        return None
    if size < _VOLTS_BELOW:
        return 1.0
    unit = "mV" if size < _MILLIVOLTS_BELOW else "uV"
    note(
        f"The EEG varies by about {float(format(size, '.2g')):g}, so it was read as "
        f"{unit.replace('u', 'µ')} and converted to volts. If that is wrong, give the "
        "unit."
    )
    return _SCALES[unit]


def check_size(volts: float) -> None:
    """Say so if EEG cannot be of this size."""
    if volts and not _PLAUSIBLE[0] < volts < _PLAUSIBLE[1]:
        note(
            f"The EEG varies by {1e6 * volts:.2g} µV, which is unlikely. Check the "
            "unit."
        )


def usual_size(channels: Array) -> float:
    """Give the median size of those channels that are not flat."""
    return float(np.median([s for s in map(typical_size, channels) if s] or [0.0]))


def unique_names(labels: Iterable[object]) -> list[str]:
    """Name channels that have no label, and number those that share one."""
    names, seen = [], Counter[str]()
    for number, label in enumerate(labels, 1):
        name = base = printable(str(label or "").strip()) or f"EEG {number}"
        while seen[name]:
            seen[base] += 1
            name = f"{base}-{seen[base]}"
        seen[name] += 1
        names.append(name)
    return names
