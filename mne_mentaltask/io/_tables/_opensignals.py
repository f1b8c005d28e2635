"""The text files of OpenSignals, which records from BITalino and biosignalsplux."""

import json
import re

from ._export import Export
from ._parsing import Layout

# The converter's range in volts over the EEG sensor's gain, as the maker gives them.
_BITALINO, _PLUX = 3.3 / 40_000, 3.0 / 41_990


def recognise(layout: Layout) -> Export | None:
    """Know the first line. The second describes each device in JSON."""
    described = re.search(r"^# *(\{.*\})", layout.preamble, re.M)
    if "OpenSignals" not in layout.preamble or not described:
        return None
    devices = sorted(json.loads(described[1]).values(), key=lambda it: it["position"])
    names, sensors = list[str](), list[str]()
    for device in devices:  # the sensors come last, after a counter and digital lines
        names += device["column"]
        sensors += [""] * (len(device["column"]) - len(device["sensor"]))
        sensors += device["sensor"]
    first, scale = devices[0], None
    is_eeg = [sensor.startswith("EEG") for sensor in sensors]
    if not any(is_eeg):
        is_eeg = [sensor.startswith(("RAW", "CUSTOM")) for sensor in sensors]
    elif first.get("convertedValues") or any("." in cell for cell in layout.rows[0]):
        scale = 1e-6
    else:
        full_scale = _BITALINO if "bitalino" in first["device"] else _PLUX
        bits = first["resolution"][is_eeg.index(True) - len(first["column"])]
        scale = full_scale / 2**bits
    names = [f"EEG {n}" if eeg else n for n, eeg in zip(names, is_eeg, strict=True)]
    return Export(names, r"EEG (.+)", "DI", sfreq=first["sampling rate"], scale=scale)
