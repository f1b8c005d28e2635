"""Record cued trials from a live stream."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from datetime import UTC, datetime
from pathlib import Path
from time import monotonic

import mne
import numpy as np
from scipy.signal import periodogram

from ..._utils._checks import check_int, check_number, listing
from ..._utils._messages import counted, note, quiet
from ..._utils._typing import Array, PathArg
from ..._utils._writing import check_target, replacing
from ...trials import add_positions, is_trial, mark_joins
from ...trials._kinds import is_railed
from ._lsl import Chunk, LiveStream

_CHECK_SECONDS = 2.0
_PATIENCE = 10.0  # seconds to wait for a lost stream
_NEAR = 2.0  # seconds of stamps that place a cue


def check_signal(data: Array, sfreq: float, ch_names: Sequence[str]) -> dict[str, str]:
    """Find the channels that are flat, railed or full of mains.

    Parameters
    ----------
    data : array, shape (n_channels, n_times)
        A second or more of unfiltered EEG.
    sfreq : float
        The sampling rate in Hz.
    ch_names : list of str
        The name of each row.

    Returns
    -------
    problems : dict
        ``"flat"``, ``"railed"`` or ``"full of mains"``, for each channel that is. The
        last means more power at 50 or 60 Hz than in all of 1-40 Hz.
    """
    freqs, density = periodogram(np.nan_to_num(data), sfreq, "hann", detrend="linear")
    eeg = density[:, (freqs >= 1) & (freqs <= 40)].sum(axis=1)
    mains = density[:, (abs(freqs - 50) <= 2) | (abs(freqs - 60) <= 2)].sum(axis=1)
    problems = {}
    for name, row, hums in zip(ch_names, np.nan_to_num(data), mains > eeg, strict=True):
        if not np.ptp(row):
            problems[name] = "railed" if abs(row[0]) > 0.05 else "flat"
        elif is_railed(row):
            problems[name] = "railed"
        elif hums:
            problems[name] = "full of mains"
    return problems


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
) -> mne.io.RawArray:
    """Cue tasks in a random and balanced order, and save what the stream sends.

    It first reports on the channels. The file is saved anew after every trial, so
    Ctrl-C, a lost stream or a killed process keeps the trials that were complete.

    Parameters
    ----------
    source : LiveStream
        The samples.
    tasks : list of str
        Two or more. Every round has each once, in a new order.
    fname : path-like
        A new file, ending in ``.fif``. None is ever overwritten.
    n_trials : int
        Trials of each task.
    duration : float
        Seconds in a trial.
    pause : float
        The mean seconds before each cue. It varies by a quarter.
    show : callable
        What shows a line of text. A trial starts when it returns from a cue.
    random_state : int | None
        The seed of the order and the pauses.

    Returns
    -------
    raw : mne.io.Raw
        The recording, whose trials are annotations, placed by LSL's clock.
    """
    n_trials = check_int("n_trials", n_trials)
    duration = check_number("duration", duration)
    pause = check_number("pause", pause, bounds="[)")
    file = check_recording(tasks, fname)
    rng = np.random.default_rng(random_state)
    order = [tasks[i] for _ in range(n_trials) for i in rng.permutation(len(tasks))]
    session = _Session(source, file)
    with suppress(KeyboardInterrupt):
        if session.wait(_CHECK_SECONDS):
            show(session.describe_signal())
        for number, task in enumerate(order, 1):
            began = source.clock()
            show("+")
            session.save()
            rest = pause * rng.uniform(0.75, 1.25) - (source.clock() - began)
            if not session.wait(rest):
                break
            show(f"{task}   ({number} of {len(order)})")
            cue = source.clock()
            if not session.wait(duration):
                break
            session.trials.append((cue, duration, task))
    if (raw := session.save()) is None:
        raise ValueError(f"Stream {source.name!r} sent no samples. Check the headset.")
    if len(session.trials) < len(order):
        note(
            f"Stopped early, with {counted(len(session.trials), 'trial')} of "
            f"{len(order)}."
        )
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


class _Session:
    """The samples and trials so far."""

    def __init__(self, source: LiveStream, file: Path) -> None:
        self.source, self.file = source, file
        self.chunks: list[Chunk] = []
        self.trials: list[tuple[float, float, str]] = []
        self.info = mne.create_info(source.ch_names, source.sfreq, source.ch_types)
        self.info.set_meas_date(datetime.now(UTC))
        add_positions(self.info)
        self._is_ours = False

    def wait(self, seconds: float) -> bool:
        """Collect samples for so long, and tell whether the stream kept coming."""
        until, heard = self.source.clock() + seconds, monotonic()
        while monotonic() - heard < _PATIENCE:
            if chunks := self.source.read():
                self.chunks += chunks
                heard, now = monotonic(), self.source.clock()
                # Until the samples of this moment are in, unless their clock is off.
                if now >= until and (chunks[-1].stamps[-1] >= until or now > until + 1):
                    return True
        self.source.close()
        return False

    def describe_signal(self) -> str:
        rows = mne.pick_types(self.info, eeg=True)
        data = np.hstack([chunk.data for chunk in self.chunks])[rows]
        names = [self.info.ch_names[row] for row in rows]
        problems = check_signal(data, self.source.sfreq, names)
        lines = [f"{name} is {problem}." for name, problem in problems.items()]
        lines.append(
            f"{len(names) - len(problems)} of {len(names)} channels look fine."
        )
        return "\n".join([*lines, "Ctrl-C stops, and keeps what was recorded."])

    def save(self) -> mne.io.RawArray | None:
        if not self.chunks:
            return None
        data = np.hstack([chunk.data for chunk in self.chunks])
        stamps = np.concatenate([chunk.stamps for chunk in self.chunks])
        firsts = np.cumsum([0, *(len(chunk.stamps) for chunk in self.chunks[:-1])])
        joins = firsts[[chunk.after_gap for chunk in self.chunks]]
        marks = mne.Annotations([], [], [])
        for cue, duration, task in self.trials:
            start, stop = (
                self._locate(at, stamps, joins) for at in (cue, cue + duration)
            )
            whole = not np.any((joins > start) & (joins <= stop + 1))
            length = duration if whole else (stop - start) / self.source.sfreq
            marks.append(start / self.source.sfreq, length, task)
        mark_joins(marks, joins / self.source.sfreq)
        with quiet():
            raw = mne.io.RawArray(data, self.info).set_annotations(
                marks, emit_warning=False
            )
            with replacing(self.file) as partial:
                raw.save(partial, verbose="error")
                if not self._is_ours:
                    self.file.touch(exist_ok=False)  # even one that has come since
                    self._is_ours = True
        return raw

    def _locate(self, time: float, stamps: Array, joins: Array) -> int:
        """Find the sample taken at a time, averaging out the jitter of the stamps."""
        nearest = int(np.abs(stamps - time).argmin())
        edges = np.array([0, *joins, len(stamps)])
        first, stop = edges[
            np.searchsorted(edges, nearest, "right") + np.array([-1, 0])
        ]
        reach = round(_NEAR * self.source.sfreq)
        near = np.arange(max(nearest - reach, first), min(nearest + reach, stop))
        sample = np.median(near + (time - stamps[near]) * self.source.sfreq)
        return int(np.clip(round(sample), first, stop))
