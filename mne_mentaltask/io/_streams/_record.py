"""Record cued trials from a live stream."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

import mne
import numpy as np

from ..._utils._checks import check_int, check_number, listing
from ..._utils._messages import counted, note
from ..._utils._typing import PathArg
from ..._utils._writing import check_target
from ...trials import is_trial
from ._describe import signal_summary
from ._live import LiveStream
from ._session import JITTER, Session, Watch

Cue = Callable[[str | None, int, int], object]

_CHECK_SECONDS = 2.0
_LAG, _LAST_LAG = 2.0, 10.0  # seconds to wait for a trial's samples, and for the last


def record_trials(
    source: LiveStream,
    tasks: Sequence[str],
    fname: PathArg,
    *,
    n_trials: int = 20,
    duration: float = 4.0,
    pause: float = 2.0,
    show: Callable[[str], object] = print,
    random_state: int | None = None,
    cue: Cue | None = None,
    watch: Watch | None = None,
) -> mne.io.RawArray:
    """Cue tasks in a random order, and save what the stream sends.

    It first reports on the channels. The file is saved anew after every trial, so
    Ctrl-C, a lost stream or a killed process keeps the trials that were complete. No
    cue is given while the stream is silent, and ten seconds of that end the recording.

    Parameters
    ----------
    source : LiveStream
        The samples.
    tasks : list of str
        Two or more. All their trials are shuffled together, so that no cue can be
        foretold from the last ones.
    fname : path-like
        A new file, ending in ``.fif``. None is ever overwritten.
    n_trials : int
        Trials of each task.
    duration : float
        Seconds in a trial.
    pause : float
        The mean seconds before each cue. It varies by a quarter.
    show : callable
        What shows a line of text: the report, and by default the cues.
    random_state : int | None
        The seed of the order and the pauses.
    cue : callable | None
        What gives the cues, as ``cue(task, number, total)``. The task is None at each
        pause and after the last trial. A trial starts when the call returns.
    watch : callable | None
        It is called as ``watch(chunks, task)`` with each result of
        :meth:`LiveStream.read`. The task is None between trials.

    Returns
    -------
    raw : mne.io.Raw
        The recording. Its trials are annotations, and so are the places where samples
        were lost.
    """
    n_trials = check_int("n_trials", n_trials)
    duration = check_number("duration", duration)
    pause = check_number("pause", pause, bounds="[)")
    session = Session(source, check_recording(tasks, fname), watch)
    if set(source.ch_types) <= {"misc", "stim"}:
        raise ValueError(
            f"Stream {source.name!r} has no EEG, only {listing(source.ch_names)}. Name "
            "another stream, or name its electrodes with --channels."
        )
    rng = np.random.default_rng(random_state)
    order = [tasks[i % len(tasks)] for i in rng.permutation(n_trials * len(tasks))]
    pauses = pause * rng.uniform(0.75, 1.25, len(order))
    try:
        try:
            session.collect(checked := source.clock() + _CHECK_SECONDS)
            if session.catch_up(checked, _LAG):
                summary = signal_summary(source, session.chunks)
                show(f"{summary}\nCtrl-C stops, and keeps what was recorded.")
                plan = list(zip(order, pauses.tolist(), strict=True))
                _run(session, plan, duration, cue or partial(_cue_in_words, show))
        except KeyboardInterrupt:
            if session.trials and not source.is_lost:
                with suppress(KeyboardInterrupt):
                    session.catch_up(session.trials[-1][0] + duration + JITTER, _LAG)
    finally:
        raw = session.finish() if session.chunks else None
    if raw is None:
        raise ValueError(f"Stream {source.name!r} sent no samples. Check the headset.")
    if len(session.trials) < len(order):
        n_kept = sum(map(is_trial, raw.annotations.description))
        note(f"Stopped early, with {counted(n_kept, 'trial')} of {len(order)}.")
    return raw


def check_recording(tasks: Sequence[str], fname: PathArg) -> Path:
    """Refuse tasks that cannot be told apart, and a file that exists."""
    named = not isinstance(tasks, str) and all(
        task and is_trial(task) for task in tasks
    )
    if not named or not 1 < len(set(tasks)) == len(tasks):
        raise ValueError(
            "tasks must be two or more distinct names that do not start with BAD or "
            f"EDGE, got {listing(tasks)}."
        )
    if Path(fname).suffix != ".fif":
        raise ValueError(
            f"The recording must end in .fif, as in me_raw.fif, got {fname}."
        )
    return check_target(fname, False, "A recording is never overwritten. Name another.")


def _run(
    session: Session, plan: list[tuple[str, float]], duration: float, cue: Cue
) -> None:
    """Give each pause and its cue, for as long as the stream lives."""
    source, total = session.source, len(plan)
    for number, (task, pause) in enumerate(plan, 1):
        began = source.clock()
        cue(None, number, total)
        if not session.catch_up(began, _LAG):
            return
        session.save()
        session.collect(began + pause)
        if not session.catch_up(source.late_before, _LAG / 2):
            return
        cue(task, number, total)
        began = source.clock()
        session.collect(began + duration, task)
        session.trials.append((began, duration, task))
    ended = source.clock()
    cue(None, total + 1, total)
    session.catch_up(ended + JITTER, _LAST_LAG)


def _cue_in_words(
    show: Callable[[str], object], task: str | None, number: int, total: int
) -> None:
    if task is not None:
        show(f"{task}   ({number} of {total})")
    elif number <= total:
        show("+")
