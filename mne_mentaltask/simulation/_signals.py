"""Rhythms, background, blinks and mains."""

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from .._utils._checks import check_int
from .._utils._typing import Array


def make_rng(random_state: int | None, *keys: int) -> np.random.Generator:
    """Give each subject and day a stream of its own under one seed."""
    if random_state is None:
        return np.random.default_rng()
    return np.random.default_rng([check_int("random_state", random_state, 0), *keys])


def rhythm(
    rng: np.random.Generator,
    n_times: int,
    sfreq: float,
    peaks: ArrayLike,
    widths: ArrayLike,
) -> Array:
    """Draw a row of unit variance for each spectral peak; both arguments in Hz."""
    freqs = _freqs(n_times, sfreq)
    distance = (freqs - np.reshape(peaks, (-1, 1))) / np.reshape(widths, (-1, 1))
    return _coloured(rng, n_times, 1 / (1 + distance**2))


def background(
    rng: np.random.Generator, n_times: int, sfreq: float, exponents: ArrayLike
) -> Array:
    """Draw a row of unit variance for each exponent of a 1/f spectrum."""
    freqs = _freqs(n_times, sfreq)
    return _coloured(rng, n_times, (1 + freqs) ** (-np.reshape(exponents, (-1, 1)) / 2))


def blink_train(
    rng: np.random.Generator, n_times: int, sfreq: float, rate: float
) -> Array:
    """Draw blinks of 200 to 400 microvolts at ``rate`` a second."""
    times = np.arange(round(0.6 * sfreq)) / sfreq
    shape = (times / 0.1) ** 3 * np.exp(3 - times / 0.1 * 3)  # peaks at 1 after 0.1 s
    train = np.zeros(n_times)
    for start in rng.integers(
        n_times - len(shape), size=rng.poisson(rate * n_times / sfreq)
    ):
        train[start : start + len(shape)] += rng.uniform(200, 400) * shape
    return train


def mains(rng: np.random.Generator, n_times: int, sfreq: float, freq: float) -> Array:
    """Draw a sinusoid of unit amplitude and random phase."""
    return np.sin(2 * np.pi * (freq / sfreq * np.arange(n_times) + rng.random()))


def _freqs(n_times: int, sfreq: float) -> Array:
    # An even, fast length; _coloured crops the surplus.
    return fft.rfftfreq(2 * fft.next_fast_len((n_times + 1) // 2, real=True), 1 / sfreq)


def _coloured(rng: np.random.Generator, n_times: int, gains: Array) -> Array:
    spectrum = rng.standard_normal((*gains.shape, 2)).view(complex)[..., 0] * gains
    spectrum[:, 0] = 0
    signal = fft.irfft(spectrum)[:, :n_times]
    return signal / signal.std(axis=1, keepdims=True)
