"""A stand-in for data set 2a of BCI Competition IV."""

import mne
import numpy as np

from .._utils._checks import check_int, check_option
from .._utils._typing import Array
from ..datasets import BCI2A
from ..trials import SIMULATION_PREFIX
from ._head import blink_pattern, dipole_patterns, fit_sphere, random_patterns
from ._signals import background, blink_train, make_rng, rhythm

_RUN_SAMPLES, _FIRST_TRIAL, _TRIALS_A_RUN = 96735, 250, 48
_N_BACKGROUND = 24
# Metres from the head's centre. Rows: right and left hand area (each serves the
# opposite hand), foot area, and the two sides of the tongue area.
_AREAS = 1e-3 * np.array(
    [(38, 0, 52), (-38, 0, 52), (0, -3, 62), (55, 8, 30), (-55, 8, 30)]
)
# How much each task (row) calms each area (column).
_INVOLVEMENT = np.array(
    [(1, 0.3, 0, 0, 0), (0.3, 1, 0, 0, 0), (0, 0, 1, 0, 0), (0, 0, 0, 0.8, 0.8)]
)
_EOG_BLINK = (-0.3, 1.0, -0.3)


def simulate_bci2a(
    subject: int = 1,
    session: str = "train",
    *,
    return_epochs: bool = False,
    n_runs: int = 6,
    random_state: int | None = 0,
) -> mne.io.RawArray | mne.EpochsArray:
    """Simulate four kinds of motor imagery in the shape of data set 2a.

    Dipoles in the hand, foot and tongue areas of a spherical head carry mu and beta
    rhythms, which weaken during imagery. Background dipoles, sensor noise and blinks
    come on top. One trial in twenty is flagged, and holds a burst of noise.

    Parameters
    ----------
    subject : int
        From 1 to 9. Subjects differ in their rhythms and in how much these weaken.
    session : "train" | "test"
        The day. Both share the subject's head, and differ in electrode gains and in
        the strength of the sources.
    return_epochs : bool
        Whether to return the trials as Epochs, from 2 s before the cue to 5.5 s after.
    n_runs : int
        Runs of 48 trials.
    random_state : int | None
        The seed. None gives another person at each call.

    Returns
    -------
    inst : mne.io.Raw | mne.Epochs
        As from :func:`~mne_mentaltask.datasets.fetch_bci2a`, marked as simulated.
    """
    check_option("subject", subject, BCI2A.subjects)
    check_option("session", session, BCI2A.sessions)
    n_runs = check_int("n_runs", n_runs)
    person = make_rng(random_state, int(subject))
    info = BCI2A.info()
    sphere = fit_sphere(info)
    areas = _AREAS + person.normal(0, 0.002, _AREAS.shape)
    patterns = np.hstack(
        [
            dipole_patterns(info, sphere, areas, person.normal(areas, 0.01)),
            random_patterns(person, info, sphere, _N_BACKGROUND),
        ]
    )
    mu, depth = person.uniform(9, 12), person.uniform(0.15, 0.45)

    day = make_rng(random_state, int(subject), 1 + BCI2A.sessions.index(session))
    patterns *= day.lognormal(0, 0.04, (len(patterns), 1))
    patterns *= day.lognormal(0, 0.06, patterns.shape[1])
    blink = np.concatenate([blink_pattern(info), _EOG_BLINK])
    runs = [_simulate_run(day, patterns, blink, mu, depth) for _ in range(n_runs)]
    description = f"{SIMULATION_PREFIX} motor imagery, subject {subject}, {session}"
    return BCI2A.recording(runs, session, description, return_epochs)


def _draw_cues(rng: np.random.Generator) -> Array:
    # The same pauses in another order each time, so that the trials always fit.
    pauses = rng.permutation(np.linspace(60, 190, _TRIALS_A_RUN - 1, dtype=int))
    gaps = BCI2A.epoch[1] - BCI2A.epoch[0] + pauses
    return _FIRST_TRIAL + BCI2A.cue_delay + np.cumsum([0, *gaps])


def _simulate_run(
    rng: np.random.Generator, patterns: Array, blink: Array, mu: float, depth: float
) -> tuple[Array, list[tuple[int, str, bool]]]:
    n_times, n_areas = _RUN_SAMPLES, len(_AREAS)
    cues = _draw_cues(rng)
    classes = rng.permutation(np.arange(_TRIALS_A_RUN) % len(BCI2A.tasks))
    flagged = rng.random(_TRIALS_A_RUN) < 0.05

    motor = 4 * rhythm(rng, n_times, BCI2A.sfreq, np.full(n_areas, mu), 1.5)
    motor += 2 * rhythm(rng, n_times, BCI2A.sfreq, np.full(n_areas, 2.1 * mu), 3.0)
    seconds = np.arange(BCI2A.epoch[1]) / BCI2A.sfreq
    imagery = np.interp(seconds, (0.3, 0.9, 4.0, 5.0), (0, 1, 1, 0))
    for cue, label in zip(cues, classes, strict=True):
        drop = np.clip(rng.normal(depth * _INVOLVEMENT[label], 0.1), -1, 0.9)
        motor[:, cue : cue + len(seconds)] *= 1 - np.outer(drop, imagery)

    exponents = np.linspace(1, 2, _N_BACKGROUND)
    eeg = patterns @ np.vstack(
        [motor, 4 * background(rng, n_times, BCI2A.sfreq, exponents)]
    )
    data = np.vstack(
        [eeg, 0.5 * eeg[0] + 5 * background(rng, n_times, BCI2A.sfreq, (2, 2, 2))]
    )
    data += np.outer(blink, blink_train(rng, n_times, BCI2A.sfreq, 0.1))
    data += rng.standard_normal(data.shape)
    for cue in cues[flagged]:
        burst = data[:, cue : cue + BCI2A.imagery_samples // 2]
        burst += 10 * rng.standard_normal(burst.shape)
    tasks = [BCI2A.tasks[label] for label in classes]
    return data, list(zip(cues.tolist(), tasks, flagged.tolist(), strict=True))
