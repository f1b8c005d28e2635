"""What the columns of each device's text export hold."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from ._parsing import Layout

_UNIX_SECONDS, _UNIX_MILLISECONDS = (1e9, 1e10), (1e12, 1e13)
_MUSE = ("TP9", "AF7", "AF8", "TP10")
# BrainFlow's boards by their number of columns: the EEG channels, from column 1, and
# the rates. Other boards get all columns, to be told apart by their behaviour.
_BRAINFLOW = {
    7: (4, (256, 250)),  # Muse 2016, Enophone
    8: (4, (256, 250)),  # Muse 2 and S, Explore
    12: (8, (256, 250)),  # Crown, Notion, Explore
    13: (8, (125, 500)),  # Knight, BioListener
    15: (4, (200,)),  # Ganglion
    24: (8, (250, 1000)),  # Cyton
    32: (16, (125, 250, 1000)),  # Cyton with Daisy, the synthetic board
    35: (32, (512,)),  # FreeEEG32, IronBCI
    36: (32, (250,)),  # Explore+
}
_BRAINFLOW_UNICORN = 19


@dataclass(frozen=True)
class Device:
    """A device's export, which is in microvolts.

    It is known by a pattern above its samples, or else by ``name_columns``,
    which also names the columns of a file with no header. ``eeg`` matches the names of
    its electrodes, and a group in it is the name to keep. ``rates`` are those it can
    have, where the lines above do not give one.
    """

    name: str
    signature: str | None
    eeg: str
    markers: str = r"marker( channel|\d*)"
    rates: Callable[[Layout], tuple[int, ...]] = lambda layout: ()
    name_columns: Callable[[Layout], list[str] | None] = lambda layout: None
    filled_in: str | None = None  # the column that is not 0 where samples were lost


def find_device(layout: Layout) -> tuple[Device | None, list[str] | None]:
    """Recognise the device, and give the columns' names."""
    for device in _DEVICES:
        if device.signature and not re.search(device.signature, layout.preamble, re.I):
            continue
        names = layout.header or device.name_columns(layout)
        if names and (device.signature or not layout.header):
            return device, names
    return None, layout.header


def declared_rate(layout: Layout) -> float | None:
    """Read a rate from the lines above the samples."""
    pattern = r"sampl(?:e|ing)[ _]?(?:rate|freq\w*)\W+(?:eeg_)?(\d+(?:[.,]\d+)?)\s*(k?)"
    found = re.search(pattern, layout.preamble, re.I)
    return (
        float(found[1].replace(",", ".")) * (1000 if found[2] else 1) if found else None
    )


def _numbered(n_channels: int) -> list[str]:
    return [f"EEG {number}" for number in range(1, n_channels + 1)]


def _holds(layout: Layout, column: int, limits: tuple[float, float]) -> bool:
    values = layout.first_values(column % layout.width)
    try:
        return limits[0] < float(values[-1].replace(",", ".")) < limits[1]
    except (IndexError, ValueError):
        return False


def _counts(layout: Layout) -> bool:
    whole = re.compile(r"\d+([.,]0*)?")
    return all(map(whole.fullmatch, layout.first_values(0)[:50]))


def _old_openbci(layout: Layout) -> list[str]:
    """Name an index, 4, 8 or 16 channels, other inputs, and perhaps times."""
    clocks = [
        column
        for column in range(layout.width)
        if ":" in "".join(layout.first_values(column)[:1])
        or _holds(layout, column, _UNIX_MILLISECONDS)
    ]
    n_values = min(clocks, default=layout.width) - 1
    stated = re.search(r"number of channels = (\d+)", layout.preamble, re.I)
    fits = [n for n in (16, 8, 4, n_values) if n <= n_values]
    n_eeg = min(int(stated[1]), n_values) if stated else fits[0]
    others = [f"Aux {number}" for number in range(1, n_values - n_eeg + 1)]
    return ["Sample Index", *_numbered(n_eeg), *others, *["Timestamp"] * len(clocks)]


def _brainflow(layout: Layout) -> list[str] | None:
    width = layout.width
    if width < 4 or not _holds(layout, -2, _UNIX_SECONDS):
        return None
    if width == _BRAINFLOW_UNICORN:
        names = [*_numbered(8), *["Motion"] * 6, "Battery", "Counter", "Validation"]
    elif _counts(layout):
        n_eeg = _BRAINFLOW.get(width, (width - 3,))[0]
        names = ["Counter", *_numbered(n_eeg), *["Other"] * (width - 3 - n_eeg)]
    else:
        return None
    return [*names, "Timestamp", "Marker"]


def _neurosity(layout: Layout) -> list[str] | None:
    if layout.width != 11 or not _holds(layout, -1, _UNIX_MILLISECONDS):
        return None
    return (
        ["Counter", *_numbered(8), "Marker", "Timestamp"] if _counts(layout) else None
    )


_DEVICES = (
    Device(
        "OpenBCI's GUI",
        r"%OpenBCI",
        r"(EXG Channel \d+|EEG \d+)",
        name_columns=_old_openbci,
    ),
    Device(
        "EmotivPRO",
        r"EEG\.Counter",
        r"EEG\.(?!Counter|Interpolated|RawCq|Battery|Marker)(\w+)",
        r"MarkerValueInt|EEG\.MarkerHardware",
        lambda layout: (128, 256),
        filled_in="EEG.Interpolated",
    ),
    Device(
        "Mind Monitor",
        r"RAW_TP9",
        r"RAW_(\w+)",
        r"Elements|Marker",
        lambda layout: (256, 220, 500),
    ),
    Device(
        "muse-lsl",
        r"timestamps\W+TP9\W+AF7",
        f"({'|'.join(_MUSE)})",
        rates=lambda layout: (256,),
    ),
    Device(
        "the Unicorn",
        r"EEG 8\W.*(Validation Indicator|Battery Level|Gyroscope X)",
        r"(EEG \d)",
        r"Trigger|Marker",
        lambda layout: (250,),
    ),
    Device(
        "BrainFlow",
        None,
        r"(EEG \d+)",
        rates=lambda layout: _BRAINFLOW.get(layout.width, (0, ()))[1],
        name_columns=_brainflow,
    ),
    Device(
        "Neurosity",
        None,
        r"(EEG \d)",
        rates=lambda layout: (256, 250),
        name_columns=_neurosity,
    ),
)
