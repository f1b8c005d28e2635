"""Say where data come from, in a way that outlasts anonymizing and saving."""

from typing import Any

import mne

SIMULATED = "simulated"
RECORDED = "real data"
SIMULATION_PREFIX = "Simulated"
# In a description, it says that trials are not stored as they were recorded.
UNORDERED = "order of trials unknown"


def data_origin(inst: Any) -> str:
    """Say whether data are simulated, to label a table or a figure.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs | mne.Evoked
        The data.

    Returns
    -------
    origin : str
        ``"simulated"`` if ``info["description"]`` or the type in
        ``info["device_info"]`` starts with that word, and ``"real data"`` otherwise.
        The simulators set both, since ``anonymize`` replaces the description.
    """
    return SIMULATED if _is_simulated(inst.info) else RECORDED


def set_origin(info: mne.Info, description: str | None, *sources: mne.Info) -> None:
    """Set the description, and repeat in ``device_info`` what a verdict relies on.

    That is whether the data are simulated, and whether their order is unknown. Both
    are so if the description says it, or if it holds for any of ``sources``.
    """
    info["description"] = description
    simulated = any(map(_is_simulated, (info, *sources)))
    unordered = any(map(is_unordered, (info, *sources)))
    if simulated or unordered:
        device = {"type": SIMULATION_PREFIX if simulated else "EEG"}
        info["device_info"] = device | ({"model": UNORDERED} if unordered else {})


def is_unordered(info: mne.Info) -> bool:
    """Tell whether the data are marked as not lying in the order of recording."""
    return any(UNORDERED in text for text in _statements(info, "model"))


def _is_simulated(info: mne.Info) -> bool:
    prefix = SIMULATION_PREFIX.lower()
    return any(text.lower().startswith(prefix) for text in _statements(info, "type"))


def _statements(info: mne.Info, key: str) -> tuple[str, str]:
    return info["description"] or "", (info.get("device_info") or {}).get(key) or ""
