"""From channels and markers to trials, windows and the table that describes them."""

from typing import TYPE_CHECKING

from .._utils._lazy import on_demand
from ._annotations import epochable as epochable
from ._channels import (
    add_positions as add_positions,
    match_names as match_names,
    pick_indices as pick_indices,
    pick_names as pick_names,
    site as site,
    standard_montage as standard_montage,
)
from ._cues import (
    count_markers,
    find_cues as find_cues,
    find_tasks as find_tasks,
    possible_tasks as possible_tasks,
)
from ._epochs import (
    TrialEpochs as TrialEpochs,
    event_rate as event_rate,
    loaded as loaded,
    shareable as shareable,
)
from ._gaps import mark_gaps as mark_gaps
from ._kinds import (
    CLOCK as CLOCK,
    COUNTER as COUNTER,
    TRIGGER as TRIGGER,
    channel_type as channel_type,
    describe_channels as describe_channels,
    excerpts as excerpts,
    find_kinds as find_kinds,
    is_railed as is_railed,
    kind_by_behaviour as kind_by_behaviour,
    kind_by_name as kind_by_name,
    non_eeg_channels,
    typical_size as typical_size,
)
from ._origin import (
    RECORDED as RECORDED,
    SIMULATED as SIMULATED,
    SIMULATION_PREFIX as SIMULATION_PREFIX,
    UNORDERED as UNORDERED,
    data_origin,
    set_origin as set_origin,
)
from ._spans import (
    annotation_samples as annotation_samples,
    find_trials as find_trials,
    good_spans as good_spans,
    inside_spans as inside_spans,
    is_trial as is_trial,
    mark_joins as mark_joins,
    task_events as task_events,
)

if TYPE_CHECKING:
    from ._markers import mark_trials
    from ._table import (
        codes as codes,
        completed_metadata as completed_metadata,
        event_names as event_names,
        trial_table,
    )
    from ._windows import make_windows
else:  # these need pandas, and reading a file does not
    __getattr__ = on_demand(
        __name__,
        {
            "_markers": ("mark_trials",),
            "_table": ("codes", "completed_metadata", "event_names", "trial_table"),
            "_windows": ("make_windows",),
        },
    )

__all__ = [
    "count_markers",
    "data_origin",
    "make_windows",
    "mark_trials",
    "non_eeg_channels",
    "trial_table",
]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
