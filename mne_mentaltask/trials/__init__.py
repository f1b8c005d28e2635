"""From channels and markers to trials, windows and the table that describes them."""

from ._kinds import non_eeg_channels
from ._markers import count_markers, mark_trials
from ._origin import data_origin
from ._table import trial_table
from ._windows import make_windows

__all__ = [
    "count_markers",
    "data_origin",
    "make_windows",
    "mark_trials",
    "non_eeg_channels",
    "trial_table",
]
