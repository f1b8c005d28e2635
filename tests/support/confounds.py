"""Real rest EEG with two made-up tasks, to which artefacts and rhythms are added.

Each addition takes the scene, and returns microvolts of shape (n_channels, n_times).
"""

from dataclasses import dataclass
from functools import cache

import mne
import numpy as np
from recordings import eegmat_raw
from scipy.special import expit

from mne_mentaltask.preprocessing import limit_band

SFREQ, N_TRIALS, SECONDS = 128, 40, 4
SITES = ["Fp1", "Fp2", "F7", "F8", "F3", "F4", "T3", "T4"]
SITES += ["C3", "Cz", "C4", "P3", "P4", "O1", "O2"]
SIDEWAYS = [0.45, -0.45, 1, -1, 0.3, -0.3, 0.4, -0.4, 0.15, 0, -0.15, 0.06, -0.06, 0, 0]
UPWARDS = [1, 1, 0.4, 0.4, 0.4, 0.4, 0.1, 0.1, 0.17, 0.2, 0.17, 0.08, 0.08, 0.03, 0.03]


@dataclass
class Scene:
    rng: np.random.Generator
    y: np.ndarray
    times: np.ndarray

    @property
    def during(self):
        """One in the trials of the second task."""
        return self.y[(self.times // SECONDS).astype(int)]

    def noise(self, low, high):
        white = self.rng.standard_normal(len(self.times))
        wave = mne.filter.filter_data(
            white, SFREQ, low, high, method="iir", verbose="error"
        )
        return wave / wave.std()

    def pulse(self, start, seconds, rise=0.012):
        since = self.times - start
        return expit(since / rise) - expit((since - seconds) / rise)

    def onsets(self, task):
        return SECONDS * np.flatnonzero(self.y == task)


def at(**weights):
    return np.array([weights.get(site, 0) for site in SITES], float)[:, np.newaxis]


def glances(scene):
    """To the left in one task, and to the right in the other."""
    added = 0
    for task, pattern in enumerate((np.array(SIDEWAYS), -np.array(SIDEWAYS))):
        gaze = sum(
            scene.rng.uniform(40, 80)
            * scene.pulse(t + scene.rng.uniform(0.2, 0.5), scene.rng.uniform(1, 2))
            for t in scene.onsets(task)
        )
        added += np.outer(np.where(pattern > 0, pattern, 0.6 * pattern), gaze)
    return added


def reading(scene):
    """Steps along a line and a sweep back, in one task."""
    place = (scene.times // 0.25 + scene.rng.integers(6)) % 6 - 2.5
    return np.outer(SIDEWAYS, 14 * place * scene.during)


def looking_down(scene):
    gaze = sum(
        scene.rng.uniform(80, 160)
        * scene.pulse(t + scene.rng.uniform(0.2, 0.8), scene.rng.uniform(1, 2.5), 0.02)
        for t in scene.onsets(1)
    )
    return -np.outer(UPWARDS, gaze)


def blinks(scene):
    """Three in a trial of one task, and one in two trials of the other."""
    starts = [
        t + start
        for task, rate in enumerate((0.5, 3))
        for t in scene.onsets(task)
        for start in scene.rng.uniform(0, SECONDS - 0.3, scene.rng.poisson(rate))
    ]
    return np.outer(UPWARDS, 180 * sum(scene.pulse(t, 0.15, 0.03) for t in starts))


def jaw(scene):
    left, right = at(T3=1, F7=0.4, C3=0.2), at(T4=1, F8=0.4, C4=0.2)
    return (left * scene.noise(20, 60) + right * scene.noise(20, 60)) * 5 * scene.during


def hum(scene):
    """A poor contact in one task."""
    line = 20 * np.sin(2 * np.pi * 50 * scene.times)
    return at(T3=1) * (line + 10 * scene.noise(1, 12)) * scene.during


def hiss(scene):
    return at(C3=1) * 8 * scene.noise(1, 60) * scene.during


def one_electrode(scene):
    return at(C3=1) * (200 + 10 * scene.noise(1, 10)) * scene.during


def three_electrodes(scene, band=(0.5, 6), third="Cz"):
    """Each has an offset such as a brain could make, and noise of its own."""
    sites = (at(C3=1), at(**{third: 1}), at(P4=1))
    return sum(site * (40 + 8 * scene.noise(*band)) for site in sites) * scene.during


def slow_potential(scene):
    """It builds up in each trial of one task."""
    pattern = at(F3=0.3, F4=0.3, C3=0.7, Cz=1, C4=0.7, P3=0.4, P4=0.4) + 0.05
    rising = np.minimum(scene.times % SECONDS, 1)
    return -20 * pattern * rising * scene.during


def alpha(scene):
    pattern = at(O1=1, O2=0.5, P3=0.6, P4=0.3, C3=0.15, Cz=0.2)
    return 8 * pattern * scene.noise(9, 12) * scene.during


def mu(scene):
    pattern = at(C3=1, Cz=0.3, T3=0.3, F3=0.3, P3=0.4, F7=0.15, Fp1=0.05)
    return 7 * pattern * scene.noise(9, 12) * scene.during


def beta(scene):
    pattern = at(C3=1, Cz=0.3, T3=0.3, F3=0.3, P3=0.4, F7=0.15, Fp1=0.05)
    return 4 * pattern * scene.noise(17, 23) * scene.during


def gamma(scene):
    return 3 * at(O1=1, O2=0.5, P3=0.6) * scene.noise(31, 38) * scene.during


@cache
def _rest(folder, subject):
    raw = eegmat_raw(folder, subject, 1).pick(SITES)
    return raw.crop(0, N_TRIALS * SECONDS, include_tmax=False).resample(SFREQ)


def with_added(folder, seed, *additions, low_passed=False):
    """Give forty trials in random order. ``low_passed``: stored within 1-40 Hz."""
    rest, rng = _rest(folder, seed % 4), np.random.default_rng(seed)
    scene = Scene(rng, rng.permutation([0, 1] * (N_TRIALS // 2)), rest.times)
    data = rest.get_data() + 1e-6 * sum(add(scene) for add in additions)
    raw = mne.io.RawArray(data, rest.info, verbose=False)
    onsets, tasks = SECONDS * np.arange(N_TRIALS), np.array(["a", "b"])[scene.y]
    raw.set_annotations(mne.Annotations(onsets, SECONDS, tasks))
    return limit_band(raw, 1, 40) if low_passed else raw
