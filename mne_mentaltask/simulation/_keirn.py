"""A stand-in for the Purdue recordings."""

import mne
import numpy as np

from .._utils._checks import check_int, check_option
from .._utils._typing import Array
from ..datasets import KEIRN
from ..trials import SIMULATION_PREFIX
from ._signals import background, blink_train, mains, make_rng, rhythm

# Every site has theta, alpha, beta and gamma: Hz, Hz and microvolts.
_PEAKS = np.array([6.0, 10.0, 20.0, 40.0])
_WIDTHS = np.array([1.5, 1.2, 4.0, 8.0])
_SIZES = np.array([2.5, 4.5, 2.5, 1.5])
# Standard deviations of a rhythm's log amplitude.
_TASK_EFFECT, _DAY_DRIFT, _TRIAL_DRIFT = 0.17, 0.12, 0.15
_BLINK_PATTERN = np.array([0.12, 0.11, 0.06, 0.06, 0.03, 0.03, 1.0])
_BLINKS_A_SECOND = 0.15


def simulate_keirn(
    subject: int = 1,
    *,
    return_epochs: bool = False,
    n_trials: int | None = None,
    blinks: bool = True,
    random_state: int | None = 0,
) -> mne.io.RawArray | mne.EpochsArray:
    """Simulate five mental tasks in the shape of the Purdue recordings.

    Each task sets the strength of four rhythms at each of six sites, and adds a weak
    gamma tone of its own. The strengths also drift from trial to trial and from day
    to day. A 1/f background, 60 Hz mains, sensor noise and blinks come on top.

    Parameters
    ----------
    subject : int
        From 1 to 7. Each has other task effects.
    return_epochs : bool
        Whether to return the ten-second trials as Epochs.
    n_trials : int | None
        Trials of each task, five a day. None gives as many as the real subject has.
    blinks : bool
        Whether to add blinks. The EEG beneath them is the same either way.
    random_state : int | None
        The seed. None gives other data at each call.

    Returns
    -------
    inst : mne.io.Raw | mne.Epochs
        As from :func:`~mne_mentaltask.datasets.fetch_keirn`, marked as simulated.
    """
    check_option("subject", subject, KEIRN.trials)
    subject = int(subject)
    n_trials = check_int(
        "n_trials", KEIRN.trials[subject] if n_trials is None else n_trials
    )
    rng = make_rng(random_state, subject)
    effects = _TASK_EFFECT * rng.standard_normal((len(KEIRN.tasks), 6, len(_PEAKS)))
    tones = rng.uniform(32, 56, (len(KEIRN.tasks), 6))
    trials = []
    for first in range(0, n_trials, KEIRN.trials_a_day):
        day = _DAY_DRIFT * rng.standard_normal(effects.shape[1:])
        for task, effect, tone in zip(KEIRN.tasks, effects, tones, strict=True):
            for index in range(first, min(first + KEIRN.trials_a_day, n_trials)):
                data = _simulate_trial(rng, effect + day, tone)
                train = blink_train(
                    rng, KEIRN.trial_samples, KEIRN.sfreq, _BLINKS_A_SECOND
                )
                data += blinks * np.outer(_BLINK_PATTERN, train)
                trials.append((task, index + 1, data))
    description = f"{SIMULATION_PREFIX} mental tasks, subject {subject}"
    return KEIRN.recording(trials, subject, description, return_epochs)


def _simulate_trial(rng: np.random.Generator, log_gains: Array, tones: Array) -> Array:
    n_times = KEIRN.trial_samples
    sizes = _SIZES * np.exp(rng.normal(log_gains, _TRIAL_DRIFT))
    rhythms = rhythm(rng, n_times, KEIRN.sfreq, np.tile(_PEAKS, 6), np.tile(_WIDTHS, 6))
    sources = np.einsum("sb,sbt->st", sizes, rhythms.reshape(6, len(_PEAKS), n_times))
    sources += 5 * background(rng, n_times, KEIRN.sfreq, np.full(6, 1.5))
    sources += 0.6 * rhythm(rng, n_times, KEIRN.sfreq, tones, 0.05)

    grid = np.array([(side, row) for row in range(3) for side in (0.0, 1.3)])
    spread = np.exp(-1.2 * np.linalg.norm(grid - grid[:, np.newaxis], axis=2))
    eog = 0.1 * sources[:2].sum(axis=0) + 8 * background(rng, n_times, KEIRN.sfreq, 2.0)
    data = np.vstack([spread @ sources, eog])
    data += 1.5 * mains(rng, n_times, KEIRN.sfreq, 60)
    return data + 0.7 * rng.standard_normal(data.shape)
