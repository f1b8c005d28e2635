"""Cut trials into windows."""

from collections.abc import Sequence

import mne
import numpy as np
import pandas as pd
from mne.utils import logger, warn
from numpy.lib.stride_tricks import sliding_window_view

from ._checks import check_memory, check_number, listing
from ._metadata import trial_table
from ._spans import Trial, find_trials, good_spans, inside_spans, task_events
from ._typing import Array, Verbose


@mne.verbose
def make_windows(
    inst: mne.io.BaseRaw | mne.BaseEpochs,
    duration: float,
    step: float | None = None,
    *,
    tasks: Sequence[str] | None = None,
    verbose: Verbose = None,
) -> mne.EpochsArray:
    """Cut the trials of a recording into windows of equal length.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        In a Raw, every annotation with a duration is a trial of the task that it
        names, except BAD and EDGE annotations. In Epochs, every epoch is a trial.
    duration : float
        Length of a window in seconds, rounded to whole samples.
    step : float | None
        Seconds from one window's start to the next, rounded to whole samples. None
        gives adjacent windows.
    tasks : list of str | None
        The tasks to keep. None keeps all.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    epochs : mne.Epochs
        The windows, with all channels and no baseline correction. The metadata hold
        ``task``, ``session``, ``trial`` (unique in the recording, so it serves as
        ``groups``), ``window`` (the position in the trial), ``onset`` (seconds) and
        the annotation's extras or the epoch's own metadata.

    Notes
    -----
    Windows are laid from each trial's start. One that would touch a BAD annotation,
    a join or another trial of the Raw is left out.
    """
    if not isinstance(inst, mne.io.BaseRaw | mne.BaseEpochs):
        raise TypeError(f"inst must be Raw or Epochs, got {type(inst).__name__}.")
    sfreq = inst.info["sfreq"]
    length = _to_samples("duration", duration, sfreq)
    stride = length if step is None else _to_samples("step", step, sfreq)

    is_raw = isinstance(inst, mne.io.BaseRaw)
    if not is_raw and not inst.preload:
        inst = inst.copy().load_data()
    trials = _choose(find_trials(inst) if is_raw else _epoch_trials(inst), tasks)
    longest = max(trial.stop - trial.start for trial in trials.values())
    if length > longest:
        raise ValueError(
            f"A window of {duration:g} s is longer than any trial. Use at most "
            f"{longest / sfreq:g} s."
        )
    starts = {
        index: np.arange(trial.start, trial.stop - length + 1, stride)
        for index, trial in trials.items()
    }
    n_laid = sum(map(len, starts.values()))
    check_memory(
        n_laid * length * len(inst.ch_names), f"{n_laid} windows", "Use a larger step."
    )
    if is_raw:
        starts = _keep_clean(inst, trials, starts, length)
    starts = {index: kept for index, kept in starts.items() if len(kept)}

    data = np.empty((sum(map(len, starts.values())), len(inst.ch_names), length))
    rows: list[dict[str, object]] = []
    for index, kept in starts.items():
        trial = trials[index]
        if is_raw:
            signal = inst.get_data(start=trial.start, stop=trial.stop, verbose=False)
        else:
            signal = inst.get_data(copy=False)[index]
        windows = sliding_window_view(signal, length, axis=1).swapaxes(0, 1)
        for start in kept.tolist():
            offset = start - trial.start
            data[len(rows)] = windows[offset]
            position = {"window": offset // stride, "onset": start / sfreq}
            rows.append(trial.metadata | position)
    if lost := {trial.task for trial in trials.values()} - {r["task"] for r in rows}:
        warn(f"No window of {duration:g} s is left for {listing(sorted(lost))}.")
    logger.info(f"Cut {len(rows)} windows from {len(starts)} trials")
    samples = np.concatenate(list(starts.values())) + (inst.first_samp if is_raw else 0)
    return _as_epochs(data, inst.info, samples, pd.DataFrame(rows))


def _to_samples(name: str, seconds: float, sfreq: float) -> int:
    samples: int = round(check_number(name, seconds) * sfreq)
    if samples < 1:
        raise ValueError(
            f"{name} must be at least one sample ({1 / sfreq:g} s), got {seconds:g} s."
        )
    return samples


def _epoch_trials(epochs: mne.BaseEpochs) -> list[Trial]:
    starts = epochs.events[:, 0] + round(epochs.tmin * epochs.info["sfreq"])
    rows = trial_table(epochs).to_dict("records")
    return [
        Trial(start, start + len(epochs.times), row)
        for start, row in zip(starts.tolist(), rows, strict=True)
    ]


def _choose(trials: list[Trial], tasks: Sequence[str] | None) -> dict[int, Trial]:
    if not trials:
        raise ValueError(
            "There are no trials: no annotation has a duration. Give each task's "
            "annotations their length with raw.annotations.set_durations()."
        )
    known = sorted({trial.task for trial in trials})
    wanted = known if tasks is None else [tasks] if isinstance(tasks, str) else tasks
    if not len(wanted) or set(wanted) - set(known):
        raise ValueError(
            f"tasks must be among those with a duration, {listing(known)}; got "
            f"{listing(wanted) or 'none'}."
        )
    return {index: trial for index, trial in enumerate(trials) if trial.task in wanted}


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
    data: Array, info: mne.Info, samples: Array, metadata: pd.DataFrame
) -> mne.EpochsArray:
    if samples[0] < 0 or np.any(np.diff(samples) <= 0):
        # Overlapping or shuffled epochs: MNE wants distinct samples, in order.
        order = np.argsort(samples, kind="stable")
        data, metadata = data[order], metadata.iloc[order].reset_index(drop=True)
        ramp = np.arange(len(order))
        samples = samples[order] - min(samples.min(), 0)
        samples = np.maximum.accumulate(samples - ramp) + ramp
    events, event_id = task_events(samples, [str(task) for task in metadata["task"]])
    return mne.EpochsArray(
        data,
        info,
        events,
        event_id=event_id,
        metadata=metadata,
        proj=False,
        verbose=False,
    )
