"""Score the default decoder, and train it on everything."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, TypeAlias

import mne
import numpy as np
import pandas as pd
from sklearn.base import clone

from .._utils._messages import collect_notes, note, quiet
from .._utils._threads import one_blas_thread
from .._utils._typing import Picks
from ..decoding import Prior, TaskDecoder, fit_prior, no_rest_note, tune_commands
from ..trials import find_trials, make_windows, trial_table
from ._compare import compare_features
from ._feature_sets import default_decoder
from ._screening import screen_epochs

Recording: TypeAlias = mne.io.BaseRaw | mne.BaseEpochs

_WINDOW = 2.0  # seconds


@one_blas_thread()
def train_decoder(
    inst: Recording,
    duration: float | None = None,
    step: float | None = None,
    *,
    picks: Picks = None,
    band: tuple[float, float] | None = None,
    prior: Prior | None = None,
    commands: bool = False,
    rest: str | None = "rest",
    tmin: float = 0.0,
    **options: Any,
) -> tuple[TaskDecoder, pd.DataFrame]:
    """Score a decoder on held-out trials, then fit it on all of them.

    Parameters
    ----------
    inst : mne.io.Raw | mne.Epochs
        A recording with trials, as the decoder will meet it live: unfiltered, and with
        its blinks.
    duration : float | None
        The window in seconds. None takes 2 s, or the usual trial if that is shorter.
    step : float | None
        Seconds between windows. None gives adjacent ones.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good EEG.
    band : tuple of float | None
        The frequencies that it may use, in Hz. None gives 1 to 40.
    prior : Prior | None
        Other people's vote. The decoder gets it, and is scored with and without.
    commands : bool
        Whether to suggest settings for commands, which needs Raw. ``score_`` then has
        the result of :func:`~mne_mentaltask.decoding.tune_commands` as ``"commands"``.
    rest : str | None
        The task that gives no command.
    tmin : float
        Seconds from a cue to its trial's start, for the commands' delay.
    **options
        For :func:`compare_features`, such as ``split``.

    Returns
    -------
    decoder : TaskDecoder
        Its ``score_`` holds the accuracy, its interval, the verdict and the reason.
    table : pandas.DataFrame
        The comparison, with one row. A prior adds a second.
    """
    epochs = _cut(inst, duration, step)
    low, high = band or (1.0, 40.0)
    if not 0 <= low < high:
        raise ValueError(f"band must be (low, high) in Hz, got {band}.")
    decoder = default_decoder(
        (low, min(high, epochs.info["sfreq"] / 2)), recenter=False
    )
    with quiet(), collect_notes():
        windows = screen_epochs(epochs, picks, None).epochs
    tasks = trial_table(windows)["task"].astype(str).to_numpy()
    warning = no_rest_note(sorted(set(tasks)), rest)
    rows = {"TaskDecoder": decoder}
    if prior is not None:
        prior.check(windows)
        decoder = rows["TaskDecoder+prior"] = clone(decoder).set_params(prior=prior)
    table = compare_features(epochs, [], pipelines=rows, picks=picks, **options)
    with collect_notes():  # the table has them
        decoder.fit(windows, tasks)
    columns = ["accuracy", "ci_low", "ci_high", "p_value", "chance", "split", "data"]
    decoder.score_ = table[columns].to_dict("records")[-1]
    decoder.score_ |= {key: table.attrs[key] for key in ("verdict", "reason")}
    if commands and warning:
        note(warning)
    if commands and isinstance(inst, mne.io.BaseRaw):
        tuned = tune_commands(
            decoder, inst, windows, rest=rest, tmin=tmin, n_jobs=options.get("n_jobs")
        )
        if tuned and table.attrs["verdict"] == "unproven":  # then one passed by luck
            tuned |= {"dwell": None, "min_confidence": None}
        decoder.score_["commands"] = tuned
    return decoder, table


def train_prior(
    people: Mapping[Any, Recording | Callable[[], Recording]],
    duration: float | None = None,
    step: float | None = None,
    *,
    picks: Picks = None,
) -> Prior:
    """Make a prior of people's recordings, cut and screened as for a decoder.

    Parameters
    ----------
    people : dict
        Each person's recording with trials, or a function that loads it, by their name.
        Functions are called one at a time.
    duration : float | None
        The window in seconds. None takes 2 s, or the usual trial if that is shorter.
    step : float | None
        Seconds between windows. None gives adjacent ones.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good EEG.

    Returns
    -------
    prior : Prior
        That of :func:`~mne_mentaltask.decoding.fit_prior`.
    """

    def windows(source: Any) -> mne.BaseEpochs:
        epochs = _cut(source() if callable(source) else source, duration, step)
        with quiet():
            return screen_epochs(epochs, picks, None).epochs

    return fit_prior(
        {name: partial(windows, source) for name, source in people.items()},
        picks="all",
    )


def _cut(inst: Recording, duration: float | None, step: float | None) -> mne.BaseEpochs:
    if duration is None:
        duration = min(_WINDOW, _usual_trial(inst))
    with quiet():
        return make_windows(inst, duration, step)


def _usual_trial(inst: Recording) -> float:
    """Give the seconds that three quarters of the trials reach."""
    if isinstance(inst, mne.BaseEpochs):
        lengths = [np.sum(inst.times >= 0) or len(inst.times)]
    else:
        lengths = [trial.stop - trial.start for trial in find_trials(inst)] or [1]
    return float(np.percentile(lengths, 25, method="lower") / inst.info["sfreq"])
