"""Our public calls, their simulated inputs, and the peers that they race."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import peers
from recordings import amari_index, ar2_sources
from scipy.signal import lfilter

from mne_mentaltask import features
from mne_mentaltask.preprocessing import sobi


def largest_difference(ours, theirs):
    return np.abs(ours - theirs.reshape(ours.shape)).max()


def mean_difference(ours, theirs):
    """RLS and a Kalman filter are two estimates of the same coefficients."""
    return np.abs(ours - theirs.reshape(ours.shape)).mean()


def unmixing_distance(ours, theirs):
    return amari_index(theirs @ ours[1])


@dataclass
class Workload:
    """``rivals`` maps each peer to the ratio that we aim for, if any."""

    shape: tuple
    call: Callable
    rivals: dict
    distance: Callable = largest_difference
    tolerance: float = 1e-8

    def make_input(self, times=1):
        rng = np.random.default_rng(0)
        if len(self.shape) == 2:
            n_channels, n_times = self.shape
            mixing = rng.standard_normal((n_channels, n_channels))
            return mixing @ ar2_sources(n_channels, times * n_times)
        noise = rng.standard_normal((times * self.shape[0], *self.shape[1:]))
        return lfilter([1], [1, -1.2, 0.5], noise)


WORKLOADS = {
    "AR": Workload(
        (6500, 6, 125),
        features.AR().fit_transform,
        {peers.librosa_lpc: 30, peers.statsmodels_burg: None},
    ),
    "AAR": Workload(
        (288, 8, 1875),
        features.AAR().fit_transform,
        {peers.padasip_rls: 400},
        mean_difference,
        0.06,
    ),
    "sobi": Workload(
        (128, 120_000),
        lambda X: sobi(X, peers.LAGS),
        {peers.numpy_and_uwedge: 2.5, peers.numpy_and_rjd: None},
        unmixing_distance,
        0.02,
    ),
    "TDP": Workload(
        (288, 8, 1875), features.TDP().fit_transform, {peers.diff_and_lfilter: 5}
    ),
    "BandDifference": Workload(
        (6500, 6, 125),
        features.BandDifference(sfreq=peers.SFREQ).fit_transform,
        {peers.sosfiltfilt_and_variance: 3},
    ),
    "AAPP": Workload(
        (1670, 6, 256),
        features.AAPP(peers.FUNDAMENTALS, sfreq=peers.SFREQ).fit_transform,
        {peers.numpy_aapp: 5},
    ),
}
