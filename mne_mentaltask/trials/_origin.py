"""Tell simulated data from recordings."""

from typing import Any

SIMULATED = "simulated"
RECORDED = "real data"
SIMULATION_PREFIX = "Simulated"


def data_origin(inst: Any) -> str:
    """Say whether data are simulated, to label a table or a figure.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs | mne.Evoked
        The data.

    Returns
    -------
    origin : str
        ``"simulated"`` if ``info["description"]`` starts with that word, as it does
        for every simulator of this package, and ``"real data"`` otherwise.
    """
    description = (inst.info["description"] or "").lower()
    return SIMULATED if description.startswith(SIMULATION_PREFIX.lower()) else RECORDED
