"""What the order and the number of the trials allow one to conclude."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from .._utils._checks import listing
from .._utils._messages import note
from .._utils._runs import equal_runs
from ..trials import event_names
from ._candidates import Outcome
from ._significance import ALPHA, Units, is_blocked
from ._splits import lone_trial_tasks
from ._tested import Tested
from ._windows import Windows


@dataclass(frozen=True)
class Design:
    """What the trials allow.

    ``blocked``: the tasks changed less often than in a random order.
    ``blocks_explain``: counted over those blocks, the best score may be luck.
    ``caveat``: what every row should repeat.
    """

    chance: float
    n_trials: int
    too_few: bool
    blocked: bool
    n_blocks: int
    blocks_explain: bool
    caveat: str

    @classmethod
    def of(cls, tested: Tested, rows: dict[str, list[Outcome]], caveat: str) -> Self:
        """Read the design of the tested windows."""
        blocked = is_blocked(tested.table, tested.y)
        return cls(
            chance=tested.chance,
            n_trials=len(tested.trials.tasks),
            too_few=tested.trials.least_p > ALPHA,
            blocked=blocked,
            n_blocks=len(Units.blocks(tested.table, tested.y).tasks),
            blocks_explain=blocked and tested.by_blocks(rows) > ALPHA,
            caveat=caveat,
        )

    @property
    def testable(self) -> bool:
        """Whether a p-value over trials can be believed."""
        return not (self.too_few or self.blocks_explain)


def note_design(windows: Windows, kind: str) -> str:
    """Note what weakens any score, and return what every row should repeat."""
    events, trials, y = event_names(windows.epochs), windows.trials, windows.y
    n_events, n_tasks = len(set(events)), len(windows.tasks)
    n_pairs = len(set(zip(events, y.tolist(), strict=True)))
    if 1 < n_events < n_pairs or n_events > n_tasks:
        note(
            "The events and metadata['task'] disagree. The metadata were taken as the "
            "tasks."
        )
    in_turn = y[np.argsort(trials["start"].to_numpy(), kind="stable")]
    if kind == "blocks":
        caveat = (
            f"With one trial of {listing(lone_trial_tasks(trials))}, the folds are "
            "contiguous blocks: drift over time can pass for a task effect."
        )
    elif trials.attrs["ordered"] and len(equal_runs(in_turn)) == n_tasks:
        caveat = "Each task is one stretch of time: drift can pass for a task effect."
    else:
        return ""
    note(caveat)
    return caveat
