"""Choose a dwell and a confidence, by replaying training data that were held out."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import mne
import numpy as np
from joblib import Parallel, cpu_count, delayed
from scipy.special import bdtrc
from sklearn.base import clone

from .._utils._messages import collect_notes, quiet
from .._utils._runs import true_runs
from .._utils._threads import count_jobs, one_blas_thread
from .._utils._typing import Array
from ..trials import shareable, trial_table
from ._commands import REST
from ._decoder import TaskDecoder
from ._panel import STEP
from ._replay import decode_span
from ._steering import RESTING, Cue, Judge, Outcome, find_cues
from ._stream import Decision, StreamDecoder

Setting = tuple[float, float]

_DWELLS = (0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 1.75, 2.0)
_CONFIDENCES = (0.0, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)
_N_BLOCKS, _LEAST_TRIALS = 5, 8
_LONGEST_BLOCK = 180.0  # seconds to replay, which bounds the time that this takes
_MOST_FALSE = 4.0  # a minute
_MANY_CHANNELS, _MOST_THREADS = 32, 3  # over so many channels, a replay is slow
_WRONG_COST = 0.5  # of a right command
_FALSE_COST = 0.03  # of the trials, for each false command a minute
# Of the trials, for each second. A dwell holds in a later run better than a confidence.
_DWELL_WORTH = 0.05
_LEAST_RIGHT, _LUCK = 0.2, 0.05


@one_blas_thread()
def tune_commands(
    decoder: TaskDecoder,
    raw: mne.io.BaseRaw,
    windows: mne.BaseEpochs,
    *,
    rest: Any = REST,
    tmin: float = 0.0,
    n_jobs: int | None = None,
) -> dict[str, Any]:
    """Suggest a dwell and a confidence, and say what to expect of them.

    The recording is cut into five blocks. Each is decoded as if live, by a copy of the
    decoder that was trained on no trial that touches it. With over 32 channels, only
    every second decision is made, to save time. See :ref:`commands`.

    Parameters
    ----------
    decoder : TaskDecoder
        The decoder that was fitted on ``windows``.
    raw : mne.io.Raw
        The training recording, with its trials and the pauses between them.
    windows : mne.Epochs
        What :func:`~mne_mentaltask.make_windows` cut from ``raw``.
    rest : str | None
        The task that gives no command.
    tmin : float
        Seconds from a cue to its trial's start.
    n_jobs : int | None
        Blocks to replay at once. None takes up to three with over 32 channels.

    Returns
    -------
    score : dict
        ``dwell`` and ``min_confidence`` for :class:`StreamDecoder`, which are None if
        no setting is usable. The other keys are those of :func:`score_commands`; for
        these, each block had the setting that the other blocks chose. It is empty if
        there are too few trials to hold some out.
    """
    stream = StreamDecoder(decoder, rest=rest)
    if len(decoder.ch_names_) > _MANY_CHANNELS:
        stream = StreamDecoder(decoder, step=2 * STEP, rest=rest)
        n_jobs = min(cpu_count(), _MOST_THREADS) if n_jobs is None else n_jobs
    cues = find_cues(stream, raw, tmin)
    if not (asked := [cue.task for cue in cues if cue.task != RESTING]):
        return {}
    dealt = _deal(np.array([cue.task for cue in cues]))
    replay = delayed(partial(_held_out, stream, raw, shareable(windows), cues))
    with quiet(), Parallel(count_jobs(n_jobs), require="sharedmem") as parallel:
        replayed = parallel(replay(dealt == block) for block in np.unique(dealt))
    blocks = [each for each in replayed if each]
    if len(blocks) < 2 or (pooled := _pooled(blocks))[0, 0].n_trials < _LEAST_TRIALS:
        return {}
    n_tasks = len(set(asked))
    held_out = Outcome()
    for block in blocks:
        others = _pooled([each for each in blocks if each is not block])
        held_out += block[_best(others, n_tasks)]
    best = _best(pooled, n_tasks)
    dwell, confidence = best if _is_usable(pooled[best], n_tasks) else (None, None)
    return {"dwell": dwell, "min_confidence": confidence} | held_out.as_dict()


def _held_out(
    stream: StreamDecoder,
    raw: mne.io.BaseRaw,
    windows: mne.BaseEpochs,
    cues: list[Cue],
    chosen: Array,
) -> dict[Setting, Outcome]:
    """Give what every setting comes to in the chosen trials, if they can be spared."""
    decoder, sfreq, table = stream.decoder, stream.sfreq, trial_table(windows)
    y, trials = table["task"].to_numpy(str), table["trial"].to_numpy()
    onsets, length = windows.metadata["onset"].to_numpy(), decoder.n_times_ / sfreq
    opens = np.array([*(cue.opens for cue in cues), raw.n_times / sfreq])
    seconds = np.diff(opens) * chosen
    spans = true_runs(chosen & (np.cumsum(seconds) - seconds < _LONGEST_BLOCK))
    starts, stops = opens[spans[:, :1]] - length, opens[spans[:, 1:]]
    touched = np.any((starts < onsets + length) & (onsets < stops), axis=0)
    apart = ~np.isin(trials, trials[touched])
    if set(y[apart]) != set(y):
        return {}
    with collect_notes():  # they were said when it was first fitted
        fitted = clone(decoder).fit(windows[apart], y[apart])
    replays = []
    for first, stop in spans.tolist():
        begin = max(round((opens[first] - length) * sfreq), 0)
        end = min(round(opens[stop] * sfreq), raw.n_times) - 1
        anew = StreamDecoder(fitted, step=stream.step)
        decided = list(decode_span(anew, raw, begin, end))
        own = [cue.shifted(-begin / sfreq) for cue in cues[first:stop]]
        replays.append(_try_settings(stream, decided, Judge(own, decided, stream.step)))
    return _pooled(replays)


def _deal(tasks: Array) -> Array:
    """Give each trial its block: a fifth of the time or, failing that, of each task."""
    asks = tasks != RESTING
    blocks = np.maximum(np.cumsum(asks) - 1, 0) * _N_BLOCKS // asks.sum()
    members = [np.flatnonzero(tasks == task) for task in np.unique(tasks)]
    if any(np.bincount(blocks[rows]).max() > len(rows) / 2 for rows in members):
        for rows in members:
            blocks[rows] = np.arange(len(rows)) * _N_BLOCKS // len(rows)
    return blocks


def _try_settings(
    stream: StreamDecoder, decisions: list[Decision], judge: Judge
) -> dict[Setting, Outcome]:
    tasks = [None, *stream.decoder.classes_.tolist()]
    chosen = np.array([tasks.index(each.task) - 1 for each in decisions], int)
    chosen[chosen == tasks.index(stream.rest) - 1] = -1
    sure = np.array([max(each.probabilities.values()) for each in decisions])
    dwells, outcomes = _DWELLS if stream.step < 1.5 * STEP else _DWELLS[::2], {}
    for confidence in _CONFIDENCES:
        named = np.where(sure >= confidence, chosen, -1)
        held = _steps_held(named)
        for dwell in dwells:
            rows = np.flatnonzero((held == round(dwell / stream.step)) & (named >= 0))
            outcomes[dwell, confidence] = judge(rows, named[rows])
    return outcomes


def _steps_held(tasks: Array) -> Array:
    """Count how often each decision has been repeated, as ``Trigger`` does singly."""
    rows = np.arange(len(tasks))
    return rows - np.maximum.accumulate(rows * (np.diff(tasks, prepend=-2) != 0))


def _pooled(blocks: Sequence[dict[Setting, Outcome]]) -> dict[Setting, Outcome]:
    return {key: sum((each[key] for each in blocks), Outcome()) for key in blocks[0]}


def _best(outcomes: dict[Setting, Outcome], n_tasks: int) -> Setting:
    """Prefer a usable setting, then a high worth, then a sure one."""

    def rank(setting: Setting) -> tuple[Any, ...]:
        each, (dwell, confidence) = outcomes[setting], setting
        worth = (len(each.delays) - _WRONG_COST * each.n_wrong) / (each.n_trials or 1)
        worth -= _FALSE_COST * each.n_false / (each.idle_minutes or 1)
        return _is_usable(each, n_tasks), worth + _DWELL_WORTH * dwell, confidence

    return max(outcomes, key=rank)


def _is_usable(each: Outcome, n_tasks: int) -> bool:
    n_right, minutes = len(each.delays), each.trial_minutes + each.idle_minutes
    if n_right <= each.n_wrong or n_right < _LEAST_RIGHT * each.n_trials:
        return False
    # Commands at random would be right as often as it is the right time and task.
    chance = each.trial_minutes / minutes / n_tasks
    luck = bdtrc(n_right - 1, n_right + each.n_wrong + each.n_false, chance)
    return bool(each.n_false <= _MOST_FALSE * each.idle_minutes and luck <= _LUCK)
