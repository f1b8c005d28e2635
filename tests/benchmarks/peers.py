"""The same work by other libraries. Each takes the input of our call."""

import librosa
import numpy as np
import padasip
from numpy.lib.stride_tricks import sliding_window_view
from pyriemann.geometry.ajd import rjd, uwedge
from scipy.signal import butter, lfilter, sosfiltfilt
from statsmodels.regression.linear_model import burg

from mne_mentaltask.features import aapp_oscillators

SFREQ = 250
FUNDAMENTALS = (31.0, 37.5, 43.0, 54.5, 68.0)
LAGS = (*range(1, 11), *range(12, 21, 2), *range(25, 101, 5), *range(120, 301, 20))


def librosa_lpc(X):
    return -librosa.lpc(X - X.mean(axis=-1, keepdims=True), order=6)[..., 1:]


def statsmodels_burg(X):
    return np.array([burg(x, 6)[0] for x in X.reshape(-1, X.shape[-1])])


def padasip_rls(X):
    weights = []
    for x in X.reshape(-1, X.shape[-1]):
        rls = padasip.filters.FilterRLS(6, mu=1 - 0.004, w="zeros")
        rls.run(x[6:], sliding_window_view(x[:-1], 6)[:, ::-1])
        weights.append(rls.w)
    return np.array(weights)


def diff_and_lfilter(X):
    smoother, parameters = ([0.0045], [1, 0.0045 - 1]), []
    for _ in range(6):
        response = lfilter(*smoother, np.ones(X.shape[-1]))[-1]
        parameters.append(np.log(lfilter(*smoother, X**2)[..., -1] / response))
        X = np.diff(X)
    return np.stack(parameters, axis=-1)


def sosfiltfilt_and_variance(X):
    bands = ((1, 7), (8, 13), (14, 29), (30, 50))
    filters = [butter(4, band, "bandpass", fs=SFREQ, output="sos") for band in bands]
    power = np.stack([sosfiltfilt(sos, X).var(axis=-1) for sos in filters], axis=-1)
    one, other = (power[:, rows] for rows in np.triu_indices(X.shape[1], 1))
    return np.hstack([np.log(power), (one - other) / (one + other)])


def numpy_aapp(X):
    freqs = np.array(list(aapp_oscillators(FUNDAMENTALS, SFREQ).values()))
    amplitudes, phases = np.zeros((2, *X.shape[:-1], len(freqs)))
    phase_rate = 0.25 / np.mean(X**2, axis=-1, keepdims=True)
    for n in range(X.shape[-1]):
        angles = 2 * np.pi * freqs * n / SFREQ + phases
        sines = np.sin(angles)
        error = X[..., [n]] - np.sum(amplitudes * sines, axis=-1, keepdims=True)
        phases += phase_rate * error * amplitudes * np.cos(angles)
        amplitudes += error / len(freqs) * sines
    return np.abs(amplitudes)


def numpy_and_uwedge(X):
    matrices, whitener = _whitened_covariances(X, (0, *LAGS))
    # Its default start, the eigenvectors of what is here the identity, is rounding
    # error, and can end in NaN.
    return uwedge(matrices, init=np.eye(len(X)))[0] @ whitener


def numpy_and_rjd(X):
    matrices, whitener = _whitened_covariances(X, LAGS)
    return rjd(matrices, eps=1e-3)[0].T @ whitener  # the tolerance of sobi


def _whitened_covariances(X, lags):
    X, n = X - X.mean(axis=1, keepdims=True), X.shape[1]
    variances, vectors = np.linalg.eigh(X @ X.T / n)
    whitener = (vectors / np.sqrt(variances)).T
    Z = whitener @ X
    products = np.array([Z[:, lag:] @ Z[:, : n - lag].T / (n - lag) for lag in lags])
    return (products + products.transpose(0, 2, 1)) / 2, whitener
