"""Cut trials into windows."""

from collections.abc import Mapping, Sequence

import mne
import numpy as np
import pandas as pd
from mne.utils import logger, warn
from numpy.lib.stride_tricks import sliding_window_view

from .._utils._checks import check_memory, check_number, listing
from .._utils._messages import quiet
from .._utils._typing import Array, Verbose
from ._epochs import TrialEpochs, event_rate, loaded
from ._gaps import run_spans
from ._order import event_starts
from ._spans import Trial, find_trials, good_spans, inside_spans, task_events
from ._table import are_windows, completed_metadata


@mne.verbose
def make_windows(
    inst: mne.io.BaseRaw | mne.BaseEpochs,
    duration: float,
    step: float | None = None,
    *,
    tasks: Sequence[str] | None = None,
    tmin: float | None = None,
    event_id: Mapping[str, int] | None = None,
    verbose: Verbose = None,
) -> mne.EpochsArray:
    """Cut the trials of a recording into windows of equal length.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        In a Raw, every annotation with a duration is a trial of the task that it
        names, except BAD ones and joins. In Epochs, every epoch is a trial.
    duration : float
        Length of a window in seconds, rounded to whole samples.
    step : float | None
        Seconds from one window's start to the next, rounded to whole samples. None
        gives adjacent windows.
    tasks : list of str | None
        The tasks to keep. None keeps all.
    tmin : float | None
        Where the first window starts, in seconds from the trial's onset or the
        epoch's event. None leaves out what precedes the event, since the task has
        not begun there.
    event_id : dict | None
        The code of each task. None numbers them alphabetically from 1, and gives a
        lone task a code made from its name. Pass the same dict for files that hold
        different sets of tasks, to join their windows.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    epochs : mne.Epochs
        The windows, with all channels, projectors applied and no baseline correction.
        The metadata hold ``task``, ``session``, ``trial`` (unique in the recording,
        so it serves as ``groups``), the annotation's extras or the epoch's own
        metadata, ``window`` (the position in the trial), ``onset`` (seconds in the
        recording), ``latency`` (seconds in the trial), ``first_time`` (that of the
        Raw) and ``segment`` (which counts the files or runs joined in it).

    See Also
    --------
    mark_trials : Make trials of markers that have no duration.

    Notes
    -----
    A window that would touch a BAD annotation, a join or another trial of the Raw is
    left out. A trial that runs up to 30 ms into the next is taken to end there.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=1)  # five trials of 10 s
    >>> len(mt.make_windows(raw, duration=0.5, verbose=False))
    100
    """
    if not isinstance(inst, mne.io.BaseRaw | mne.BaseEpochs):
        raise TypeError(f"inst must be Raw or Epochs, got {type(inst).__name__}.")
    sfreq = inst.info["sfreq"]
    length = _to_samples("duration", duration, sfreq)
    stride = length if step is None else _to_samples("step", step, sfreq)

    is_raw = isinstance(inst, mne.io.BaseRaw)
    inst = inst if is_raw else loaded(inst)
    trials = _choose(find_trials(inst) if is_raw else _epoch_trials(inst), tasks)
    begins = 0.0 if is_raw else float(inst.tmin)
    longest = max(trial.stop - trial.start for trial in trials.values())
    skip = _samples_before(tmin, begins, sfreq, longest, length)
    if length > longest - skip:
        raise ValueError(
            f"A window of {duration:g} s is longer than any trial. Use at most "
            f"{(longest - skip) / sfreq:g} s."
        )
    starts = {
        index: np.arange(trial.start + skip, trial.stop - length + 1, stride)
        for index, trial in trials.items()
    }
    n_laid = sum(map(len, starts.values()))
    check_memory(
        n_laid * length * len(inst.ch_names), f"{n_laid} windows", "Use a larger step."
    )
    if is_raw:
        starts = _keep_clean(inst, trials, starts, length)
    offsets = {i: kept - trials[i].start for i, kept in starts.items() if len(kept)}

    data = _cut(inst, trials, offsets, length)
    source = np.repeat(list(offsets), [len(each) for each in offsets.values()])
    offset = np.concatenate(list(offsets.values()))
    rows = pd.DataFrame([trials[index].metadata for index in offsets], list(offsets))
    rows = rows.loc[source].reset_index(drop=True)
    if lost := {t.task for t in trials.values()} - {trials[i].task for i in offsets}:
        warn(f"No window of {duration:g} s is left for {listing(sorted(lost))}.")
    logger.info(f"Cut {len(rows)} windows from {len(offsets)} trials")
    rows["window"] = (offset - skip) // stride
    if is_raw:
        samples = _place_in_raw(
            inst, rows, np.concatenate(list(starts.values())), offset
        )
    else:
        samples = _place_in_epochs(inst, rows, source, offset)
    return _as_epochs(data, inst.info, samples, rows, event_id)


def _to_samples(name: str, seconds: float, sfreq: float) -> int:
    samples: int = round(check_number(name, seconds) * sfreq)
    if samples < 1:
        raise ValueError(
            f"{name} must be at least one sample ({1 / sfreq:g} s), got {seconds:g} s."
        )
    return samples


def _samples_before(
    tmin: float | None, begins: float, sfreq: float, longest: int, length: int
) -> int:
    """Count the samples of a trial that precede its first window."""
    if tmin is not None:
        return round(
            (check_number("tmin", tmin, begins - 0.5 / sfreq) - begins) * sfreq
        )
    before_event = max(round(-begins * sfreq), 0)
    if before_event + length <= longest:
        return before_event
    if length <= longest > before_event + 1:
        warn(
            "No window fits after the event, so these begin before it. Use shorter "
            f"windows, or pass tmin={begins:g} if that is meant."
        )
    return 0


def _epoch_trials(epochs: mne.BaseEpochs) -> list[Trial]:
    rows = completed_metadata(epochs).to_dict("records")
    return [Trial(0, len(epochs.times), row) for row in rows]


def _choose(trials: list[Trial], tasks: Sequence[str] | None) -> dict[int, Trial]:
    if not trials:
        raise ValueError(
            "There are no trials: no annotation has a duration. Make trials of the "
            "markers with mark_trials(), or with raw.annotations.set_durations()."
        )
    known = sorted({trial.task for trial in trials})
    wanted = known if tasks is None else [tasks] if isinstance(tasks, str) else tasks
    if not len(wanted) or set(wanted) - set(known):
        raise ValueError(
            f"tasks must be among those with a duration, {listing(known)}; got "
            f"{listing(wanted) or 'none'}."
        )
    return {index: trial for index, trial in enumerate(trials) if trial.task in wanted}


def _cut(
    inst: mne.io.BaseRaw | mne.BaseEpochs,
    trials: dict[int, Trial],
    offsets: dict[int, Array],
    length: int,
) -> Array:
    data = np.empty((sum(map(len, offsets.values())), len(inst.ch_names), length))
    row = 0
    for index, kept in offsets.items():
        if isinstance(inst, mne.io.BaseRaw):
            trial = trials[index]
            signal = inst.get_data(start=trial.start, stop=trial.stop, verbose=False)
        else:
            signal = inst.get_data(copy=False)[index]
        windows = sliding_window_view(signal, length, axis=1).swapaxes(0, 1)
        for offset in kept.tolist():
            data[row] = windows[offset]
            row += 1
    return data


def _place_in_raw(
    raw: mne.io.BaseRaw, rows: pd.DataFrame, starts: Array, offsets: Array
) -> Array:
    """Add the windows' times to ``rows``, and return the samples of their events."""
    sfreq = raw.info["sfreq"]
    rows["onset"], rows["latency"] = starts / sfreq, offsets / sfreq
    rows["first_time"] = raw.first_samp / sfreq
    rows["segment"] = np.searchsorted(run_spans(raw)[:, 0], starts, side="right")
    return starts + raw.first_samp


def _place_in_epochs(
    epochs: mne.BaseEpochs, rows: pd.DataFrame, source: Array, offsets: Array
) -> Array:
    """Add the windows' times to ``rows``, and return the samples of their events."""
    sfreq, rate = epochs.info["sfreq"], event_rate(epochs)
    into = epochs.tmin + offsets / sfreq
    if are_windows(epochs):
        seconds = epochs.events[source, 0] / rate + into
        rows["onset"] = np.round(rows["onset"] + into, 9)
        rows["latency"] = np.round(rows.get("latency", 0.0) + into, 9)
    else:
        seconds = event_starts(epochs, rate)[source] + offsets / sfreq
        rows["onset"], rows["latency"] = np.round(seconds, 9), np.round(into, 9)
    return np.rint(seconds * sfreq).astype(int)


def _keep_clean(
    raw: mne.io.BaseRaw, trials: dict[int, Trial], starts: dict[int, Array], length: int
) -> dict[int, Array]:
    """Leave out windows that touch a BAD span, a join or a second trial."""
    spans = good_spans(raw)
    firsts, stops = np.sort([(t.start, t.stop) for t in trials.values()], axis=0).T
    clean, ambiguous, n_bad = {}, set(), 0
    for index, laid in starts.items():
        begun = np.searchsorted(firsts, laid + length)
        alone = begun - np.searchsorted(stops, laid, side="right") == 1
        good = inside_spans(laid, length, spans)
        clean[index] = laid[good & alone]
        n_bad += int(np.sum(~good))
        if not alone.all():
            ambiguous.add(trials[index].task)
    overlap = (
        f"Trials of {listing(sorted(ambiguous))} overlap others. Name the tasks to "
        "keep, so that each sample has one."
    )
    if not any(map(len, clean.values())):
        raise ValueError(
            overlap
            if ambiguous
            else "Every window touches a BAD annotation or a join. Use shorter windows."
        )
    if ambiguous:
        warn(f"{overlap} Windows in an overlap are left out.")
    if n_bad:
        logger.info(f"Left out {n_bad} windows that touch a BAD annotation or a join")
    return clean


def _as_epochs(
    data: Array,
    info: mne.Info,
    samples: Array,
    metadata: pd.DataFrame,
    event_id: Mapping[str, int] | None,
) -> mne.EpochsArray:
    if samples[0] < 0 or np.any(np.diff(samples) <= 0):
        # Overlapping or shuffled epochs: MNE wants distinct samples, in order.
        order = np.argsort(samples, kind="stable")
        data, metadata = data[order], metadata.iloc[order].reset_index(drop=True)
        ramp = np.arange(len(order))
        samples = samples[order] - min(samples.min(), 0)
        samples = np.maximum.accumulate(samples - ramp) + ramp
    events, codes = task_events(samples, list(map(str, metadata["task"])), event_id)
    with quiet():
        return TrialEpochs(data, info, events, event_id=codes, metadata=metadata)
