"""A bank of oscillators that adapts to a signal: the model behind AAPP."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .._signal import as_series, lane_blocks
from .._utils._checks import check_number
from .._utils._jit import kernel
from .._utils._typing import Array

# Taylor series, highest power first: exact to rounding within an eighth of a turn.
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(8)))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(9)))


def aapp_oscillators(
    fundamentals: ArrayLike, sfreq: float, *, fmin: float = 20.0, fmax: float = math.inf
) -> dict[str, float]:
    """List fundamentals with their doubles, differences and sums.

    Parameters
    ----------
    fundamentals : array, shape (n_fundamentals,)
        Frequencies in Hz. Five give up to 30 oscillators.
    sfreq : float
        The sampling rate in Hz. Oscillators from ``sfreq / 2`` up are left out.
    fmin : float
        Oscillators below this frequency are left out.
    fmax : float
        So are those above this one.

    Returns
    -------
    oscillators : dict
        Frequencies by name: ``f1``, ``2f1``, ``f1-f2``, ``f1+f2`` and so on.
    """
    base = dict(enumerate(_check_freqs(fundamentals, sfreq).tolist(), 1))
    fmin = check_number("fmin", fmin, bounds="[)")
    fmax = check_number("fmax", fmax, fmin, bounds="[]")
    pairs = list(combinations(base, 2))
    oscillators = (
        {f"f{i}": freq for i, freq in base.items()}
        | {f"2f{i}": 2 * freq for i, freq in base.items()}
        | {f"f{i}-f{j}": abs(base[i] - base[j]) for i, j in pairs}
        | {f"f{i}+f{j}": base[i] + base[j] for i, j in pairs}
    )
    kept = {
        n: f for n, f in oscillators.items() if 0 < f < sfreq / 2 and fmin <= f <= fmax
    }
    if not kept:
        raise ValueError(
            f"No oscillator of freqs={list(base.values())} reaches fmin={fmin:g} Hz. "
            "Lower fmin."
        )
    return kept


def aapp(
    X: ArrayLike,
    freqs: ArrayLike,
    sfreq: float,
    *,
    amplitude_step: float = 1.0,
    phase_step: float = 0.25,
) -> tuple[Array, Array, Array]:
    """Follow each series with ``sum(a * sin(2 * pi * f * t + phase))``.

    Amplitudes and phases start at zero and adapt at each sample, by least mean
    squares (equations 13 and 19).

    Parameters
    ----------
    X : array, shape (..., n_times)
        The series.
    freqs : array, shape (n_oscillators,)
        The frequency of every oscillator in Hz; see :func:`aapp_oscillators`.
    sfreq : float
        The sampling rate in Hz.
    amplitude_step : float
        Below 2. It is divided by the number of oscillators, which keeps the
        amplitudes stable however many there are.
    phase_step : float
        At most 1; 0 freezes the phases. It is divided by the series' mean square,
        which frees it of the unit.

    Returns
    -------
    amplitudes : array, shape (..., n_oscillators)
        After the last sample, with their signs.
    phases : array, shape (..., n_oscillators)
        After the last sample, in radians.
    model : array, shape (..., n_times)
        The model's value at each sample, before it adapts to that sample.
    """
    return follow(X, freqs, sfreq, amplitude_step, phase_step)[:3]


class Fit(NamedTuple):
    amplitudes: Array
    phases: Array
    before: Array  # the model at each sample, before and after it adapts
    after: Array
    rms: Array


def follow(
    X: ArrayLike,
    freqs: ArrayLike,
    sfreq: float,
    amplitude_step: float,
    phase_step: float,
    after_update: bool = False,
) -> Fit:
    freqs = _check_freqs(freqs, sfreq)
    amplitude_step = check_number("amplitude_step", amplitude_step, 0, 2)
    phase_step = check_number("phase_step", phase_step, 0, 1, bounds="[]")
    series, shape = as_series(X, 2, "AAPP")
    n, n_times = len(freqs), series.shape[1]
    widths = n, n, n_times, n_times * after_update, n
    results = [np.empty((len(series), width)) for width in widths]
    for rows, block in lane_blocks(series):
        power = np.mean(block**2, axis=0)
        phase_rates = phase_step / np.where(power > 0, power, np.inf)
        state = _adapt(
            block, freqs / sfreq, amplitude_step / n, phase_rates, after_update
        )
        for result, part in zip(results, state, strict=True):
            result[rows] = part.T
    return Fit(*(result.reshape(*shape, result.shape[1]) for result in results))


def _check_freqs(freqs: ArrayLike, sfreq: float) -> Array:
    nyquist = check_number("sfreq", sfreq) / 2
    array = np.asarray(freqs, float)
    if array.ndim != 1 or not array.size or not np.all((array > 0) & (array < nyquist)):
        raise ValueError(
            f"freqs must list frequencies between 0 and {nyquist:g} Hz, half the "
            f"sampling rate, got {array.tolist()}."
        )
    return array


@kernel
def _adapt(
    block: Array,
    turns_a_sample: Array,
    amplitude_rate: float,
    phase_rates: Array,
    after_update: bool,
) -> tuple[Array, Array, Array, Array, Array]:
    n_times, n_lanes = block.shape
    shape = (len(turns_a_sample), n_lanes)
    amplitudes, phases = np.zeros(shape), np.zeros(shape)
    sines, cosines = np.empty(shape), np.empty(shape)
    model, squares = np.zeros((n_times, n_lanes)), np.zeros(shape)
    updated = np.zeros((n_times * after_update, n_lanes))
    for t in range(n_times):
        for k in range(shape[0]):
            carrier = turns_a_sample[k] * t
            for s in range(n_lanes):
                # math.sin has no vector form: take a quarter of the angle, sum its
                # series, and double it twice.
                turns = carrier + phases[k, s] * (0.5 / math.pi)
                angle = (turns - np.rint(turns)) * (math.pi / 2)
                square = angle * angle
                sine = cosine = 0.0
                for term in _SINE:
                    sine = sine * square + term
                for term in _COSINE:
                    cosine = cosine * square + term
                sine *= angle
                for _ in range(2):
                    sine, cosine = 2 * sine * cosine, 1 - 2 * sine * sine
                sines[k, s], cosines[k, s] = sine, cosine
                model[t, s] += amplitudes[k, s] * sine
        for k in range(shape[0]):
            for s in range(n_lanes):
                error = block[t, s] - model[t, s]
                phases[k, s] += (
                    phase_rates[s] * error * amplitudes[k, s] * cosines[k, s]
                )
                amplitudes[k, s] += amplitude_rate * error * sines[k, s]
                squares[k, s] += amplitudes[k, s] ** 2
        if after_update:
            for k in range(shape[0]):
                for s in range(n_lanes):
                    angle = 2 * math.pi * turns_a_sample[k] * t + phases[k, s]
                    updated[t, s] += amplitudes[k, s] * math.sin(angle)
    return amplitudes, phases, model, updated, np.sqrt(squares / n_times)
