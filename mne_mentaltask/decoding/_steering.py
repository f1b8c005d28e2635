"""Score commands as a person who steers with them would."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np

from .._utils._checks import check_number
from .._utils._typing import Array
from ..trials import find_trials
from ._commands import Trigger
from ._stream import Decision, StreamDecoder

_REACTION, _GRACE = 0.5, 1.0  # seconds after a trial's cue, and after its end
_ROUNDING = 1e-9
RESTING = -1


@dataclass(frozen=True)
class Outcome:
    """What commands came to. ``delays`` has one for each trial that was right."""

    n_trials: int = 0
    delays: tuple[float, ...] = ()
    n_wrong: int = 0
    n_false: int = 0
    trial_minutes: float = 0.0
    idle_minutes: float = 0.0

    def __add__(self, other: "Outcome") -> "Outcome":
        pairs = zip(vars(self).values(), vars(other).values(), strict=True)
        return Outcome(*(one + two for one, two in pairs))

    def as_dict(self) -> dict[str, Any]:
        """Give the keys of :func:`score_commands`."""
        n, n_right, idle = self.n_trials, len(self.delays), self.idle_minutes
        return {
            "n_trials": n,
            "right": n_right / n if n else None,
            "wrong": self.n_wrong / n if n else None,
            "missing": (n - n_right - self.n_wrong) / n if n else None,
            "delay": float(np.median(self.delays)) if n_right else None,
            "n_false": self.n_false,
            "idle_minutes": idle,
            "false_per_minute": self.n_false / idle if idle else None,
        }


@dataclass(frozen=True)
class Cue:
    """A trial: the position of its task, or ``RESTING``, and times in seconds."""

    task: int
    time: float
    opens: float
    closes: float

    def shifted(self, by: float) -> "Cue":
        """Give it on a clock that is ahead by so many seconds."""
        return Cue(self.task, self.time + by, self.opens + by, self.closes + by)


class Judge:
    """Set commands among some decisions against the trials in which they fall."""

    def __init__(
        self, cues: Sequence[Cue], decisions: Sequence[Decision], step: float
    ) -> None:
        cues = [cue for cue in cues if cue.task != RESTING]
        self._cues, self._times = cues, np.array([each.time for each in decisions])
        self._trials = np.full(len(decisions), -1)
        for index, cue in enumerate(cues):  # where two overlap, the later one has it
            edges = self._times.searchsorted([cue.opens, cue.closes])
            self._trials[slice(*edges)] = index
        heard = np.array([d.reason in (None, "unsure") for d in decisions], bool)
        self._minutes = [
            float(np.sum(heard & part) * step / 60)
            for part in (self._trials >= 0, self._trials < 0)
        ]

    def __call__(self, rows: Array, tasks: Array) -> Outcome:
        """Judge commands for these tasks, given at these rows of the decisions."""
        trials = self._trials[rows]
        firsts = [
            (self._cues[trial], first)
            for trial, first in zip(*np.unique(trials, return_index=True), strict=True)
            if trial >= 0
        ]
        delays = tuple(
            float(self._times[rows[first]] - cue.time)
            for cue, first in firsts
            if tasks[first] == cue.task
        )
        n_wrong, n_false = len(firsts) - len(delays), int(np.sum(trials < 0))
        return Outcome(len(self._cues), delays, n_wrong, n_false, *self._minutes)


def score_commands(
    stream: StreamDecoder,
    decisions: Iterable[Decision],
    raw: mne.io.BaseRaw,
    *,
    tmin: float = 0.0,
) -> dict[str, Any]:
    """Score the first command of each trial, and count those outside trials.

    A trial counts from 0.5 s after its cue to 1 s after its end. Trials of rest, and of
    tasks that the decoder does not know, count as outside.

    Parameters
    ----------
    stream : StreamDecoder
        The one that made the decisions. If it has no dwell, one of 0 s is scored.
    decisions : list of Decision
        From :func:`decode_recording`.
    raw : mne.io.Raw
        The recording, with its trials named as the decoder's tasks.
    tmin : float
        Seconds from a cue to its trial's start, as given to
        :func:`~mne_mentaltask.mark_trials`.

    Returns
    -------
    score : dict
        ``n_trials``, and the shares of them whose first command is ``right``, ``wrong``
        or ``missing``; the median ``delay`` of the right ones, in seconds from the cue;
        and outside trials, ``n_false`` commands in ``idle_minutes`` of usable signal,
        which make ``false_per_minute``. What cannot be measured is None.
    """
    decisions, tasks = list(decisions), stream.decoder.classes_.tolist()
    commands = [each.command for each in decisions]
    if stream.dwell is None:
        commands = list(map(Trigger(0, stream.rest), [each.task for each in decisions]))
    rows = np.flatnonzero([command is not None for command in commands])
    judge = Judge(find_cues(stream, raw, tmin), decisions, stream.step)
    return judge(rows, np.array([tasks.index(commands[r]) for r in rows])).as_dict()


def find_cues(stream: StreamDecoder, raw: mne.io.BaseRaw, tmin: float) -> list[Cue]:
    """List the trials of the decoder's tasks."""
    tmin, sfreq = check_number("tmin", tmin, -np.inf), raw.info["sfreq"]
    # A stream counts time at the decoder's rate, from which a file's may differ a bit.
    scale, lead = sfreq / stream.sfreq, max(_REACTION - tmin, 0)
    positions = {
        str(task): RESTING if task == stream.rest else position
        for position, task in enumerate(stream.decoder.classes_.tolist())
    }
    return [
        Cue(
            positions[trial.task],
            scale * (trial.start / sfreq - tmin),
            scale * (trial.start / sfreq + lead) - _ROUNDING,
            scale * (trial.stop / sfreq + _GRACE) + _ROUNDING,
        )
        for trial in find_trials(raw)
        if trial.task in positions
    ]
