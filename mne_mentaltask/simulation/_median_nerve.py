"""Somatosensory responses to median nerve stimuli, after the study of Wang et al."""

from itertools import groupby
from typing import Any

import mne
import numpy as np

from .._utils._checks import check_int, check_memory, check_number
from .._utils._typing import Array
from ..trials import SIMULATION_PREFIX, set_origin
from ._head import blink_pattern, dipole_patterns, fit_sphere, random_patterns
from ._signals import background, blink_train, mains, make_rng, rhythm

_SFREQ = 1000.0
_CONDITIONS = ("left", "right", "bilateral")
_MOST_IN_A_ROW = 3
_N_BACKGROUND = 30
# Metres from the head's centre: the left hand area, then the right.
_HAND_AREAS = 1e-3 * np.array([(-36.0, -8.0, 50.0), (36.0, -8.0, 50.0)])
_RESPONDS_TO = (("right", "bilateral"), ("left", "bilateral"))
# The waves of the response: latency and width in seconds, size in microvolts.
_WAVES = (
    (0.022, 0.003, -2.0),
    (0.04, 0.008, 3.0),
    (0.07, 0.012, -2.0),
    (0.1, 0.015, 2.0),
)
_RESPONSE_SAMPLES = 200


def simulate_median_nerve(
    subject: int = 1,
    *,
    n_trials: int = 150,
    return_truth: bool = False,
    random_state: int | None = 0,
    response_gain: float = 1.0,
) -> mne.io.RawArray | tuple[mne.io.RawArray, dict[str, Any]]:
    """Simulate 128-channel EEG at 1000 Hz during left, right and bilateral stimuli.

    A dipole in each hand area of a spherical head answers stimuli on the opposite
    side, with a size and latency that vary from trial to trial. The two carry
    rhythms of different frequencies, without which no second-order method could part
    them. Thirty background dipoles, blinks, 60 Hz mains and sensor noise come on top.

    Parameters
    ----------
    subject : int
        From 1 up. Subjects differ in their dipoles, rhythms and size of response.
    n_trials : int
        Stimuli of each kind. They come 0.4 to 0.6 s apart, at most three alike in a
        row.
    return_truth : bool
        Whether to return the true hand-area sources too.
    random_state : int | None
        The seed. None gives other data at each call.
    response_gain : float
        Scales the response, and nothing else. At 1 it reaches about 3 µV at the best
        sensor, under ongoing EEG of 7 µV: too little to classify from sensors.

    Returns
    -------
    raw : mne.io.Raw
        With an average reference, marked as simulated. Each stimulus starts an
        annotation of 0.3 s named ``left``, ``right`` or ``bilateral``.
    truth : dict
        Only with ``return_truth``. ``positions`` (2, 3) in metres in head
        coordinates, ``patterns`` (128, 2) and ``sources`` (2, n_times) in volts, left
        hemisphere first; and ``sphere``, the conductor model.
    """
    rng = make_rng(random_state, check_int("subject", subject))
    n_stimuli = len(_CONDITIONS) * check_int("n_trials", n_trials)
    response_gain = check_number("response_gain", response_gain)
    check_memory(2 * 128 * 600 * n_stimuli, "The recording", "Use fewer trials.")
    montage = mne.channels.make_standard_montage("biosemi128")
    info = mne.create_info(montage.ch_names, _SFREQ, "eeg").set_montage(montage)
    info["line_freq"] = 60.0
    set_origin(info, f"{SIMULATION_PREFIX} median nerve stimuli, subject {subject}")
    sphere = fit_sphere(info)
    areas = _HAND_AREAS + rng.normal(0, 0.002, (2, 3))
    hand_patterns = dipole_patterns(
        info, sphere, areas, rng.normal((0, 1, 0.6), 0.15, (2, 3))
    )
    patterns = np.column_stack(
        [
            hand_patterns,
            random_patterns(rng, info, sphere, _N_BACKGROUND),
            blink_pattern(info),
            rng.uniform(0, 2, len(montage.ch_names)),
        ]
    )

    conditions = _stimulus_order(rng, n_trials)
    onsets = 500 + np.cumsum(rng.integers(400, 601, n_stimuli))
    n_times = int(onsets[-1]) + 1000
    hand_sources = _hand_sources(rng, n_times, onsets, conditions, response_gain)
    peaks = rng.uniform(3, 40, _N_BACKGROUND)
    ongoing = 3 * background(rng, n_times, _SFREQ, rng.uniform(1, 2, _N_BACKGROUND))
    ongoing += 2 * rhythm(rng, n_times, _SFREQ, peaks, peaks / 8)
    artifacts = blink_train(rng, n_times, _SFREQ, 0.1), mains(rng, n_times, _SFREQ, 60)
    data = patterns @ np.vstack([hand_sources, ongoing, *artifacts])
    for channel in data:
        channel += 0.5 * rng.standard_normal(n_times)
    data *= 1e-6

    raw = mne.io.RawArray(data, info, verbose=False).set_eeg_reference(verbose=False)
    raw.set_annotations(mne.Annotations(onsets / _SFREQ, 0.3, conditions))
    truth = {
        "positions": sphere["r0"] + areas,
        "patterns": hand_patterns - hand_patterns.mean(axis=0),
        "sources": 1e-6 * hand_sources,
        "sphere": sphere,
    }
    return (raw, truth) if return_truth else raw


def _stimulus_order(rng: np.random.Generator, n_trials: int) -> list[str]:
    """Shuffle within blocks, drawing again where too many alike would follow."""
    order: list[str] = []
    while remaining := n_trials - len(order) // len(_CONDITIONS):
        block = rng.permutation(_CONDITIONS * min(remaining, 4)).tolist()
        joined = order[-_MOST_IN_A_ROW:] + block
        if max(len(list(alike)) for _, alike in groupby(joined)) <= _MOST_IN_A_ROW:
            order += block
    return order


def _hand_sources(
    rng: np.random.Generator,
    n_times: int,
    onsets: Array,
    conditions: list[str],
    response_gain: float,
) -> Array:
    peaks = rng.permutation([10.0, 19.0]) + rng.uniform(-1, 1, 2)
    sources = 1.5 * rhythm(rng, n_times, _SFREQ, peaks, 2.0)
    sources += background(rng, n_times, _SFREQ, (1.0, 1.0))
    strength = response_gain * rng.uniform(0.8, 1.3)
    times = np.arange(_RESPONSE_SAMPLES) / _SFREQ
    for source, responds_to in zip(sources, _RESPONDS_TO, strict=True):
        for onset in onsets[np.isin(conditions, responds_to)]:
            delayed = times - rng.normal(0, 0.002)
            waves = (
                size * np.exp(-0.5 * ((delayed - latency) / width) ** 2)
                for latency, width, size in _WAVES
            )
            gain = strength * rng.lognormal(0, 0.3)
            source[onset : onset + len(times)] += gain * sum(waves)
    return sources
