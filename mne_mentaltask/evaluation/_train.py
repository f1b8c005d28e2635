"""Score the default decoder, and train it on everything."""

from typing import Any

import mne
import numpy as np
import pandas as pd

from .._utils._messages import collect_notes, quiet
from .._utils._typing import Picks
from ..decoding import TaskDecoder
from ..trials import find_trials, make_windows, trial_table
from ._compare import compare_features
from ._feature_sets import default_decoder
from ._screening import screen_epochs

_WINDOW = 2.0  # seconds


def train_decoder(
    inst: mne.io.BaseRaw | mne.BaseEpochs,
    duration: float | None = None,
    step: float | None = None,
    *,
    picks: Picks = None,
    band: tuple[float, float] | None = None,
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
    **options
        For :func:`compare_features`, such as ``split``.

    Returns
    -------
    decoder : TaskDecoder
        Its ``score_`` holds the accuracy, its interval, the verdict and the reason.
    table : pandas.DataFrame
        The comparison, with one row.
    """
    if duration is None:
        duration = min(_WINDOW, _usual_trial(inst))
    with quiet():
        epochs = make_windows(inst, duration, step)
    low, high = band or (1.0, 40.0)
    if not 0 <= low < high:
        raise ValueError(f"band must be (low, high) in Hz, got {band}.")
    decoder = default_decoder(
        (low, min(high, epochs.info["sfreq"] / 2)), recenter=False
    )
    table = compare_features(epochs, [], pipelines=[decoder], picks=picks, **options)
    with quiet(), collect_notes():
        windows = screen_epochs(epochs, picks, None).epochs
    decoder.fit(windows, trial_table(windows)["task"].astype(str).to_numpy())
    columns = ["accuracy", "ci_low", "ci_high", "p_value", "chance", "split", "data"]
    decoder.score_ = table[columns].to_dict("records")[0]
    decoder.score_ |= {key: table.attrs[key] for key in ("verdict", "reason")}
    return decoder, table


def _usual_trial(inst: mne.io.BaseRaw | mne.BaseEpochs) -> float:
    """Give the seconds that three quarters of the trials reach."""
    if isinstance(inst, mne.BaseEpochs):
        lengths = [np.sum(inst.times >= 0) or len(inst.times)]
    else:
        lengths = [trial.stop - trial.start for trial in find_trials(inst)] or [1]
    return float(np.percentile(lengths, 25, method="lower") / inst.info["sfreq"])
