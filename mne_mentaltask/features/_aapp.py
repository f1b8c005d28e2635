"""The adaptive amplitude and phase process (AAPP) of Dobrea et al."""

import math
from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._checks import check_number, check_option
from .._jit import kernel
from .._typing import Array, Picks
from ._base import EpochsTransformer
from ._fundamentals import find_fundamentals
from ._input import Batch
from ._series import as_series, lane_blocks

# Taylor series, highest power first: exact to rounding within an eighth of a turn.
_SINE = tuple((-1) ** k / math.factorial(2 * k + 1) for k in reversed(range(8)))
_COSINE = tuple((-1) ** k / math.factorial(2 * k) for k in reversed(range(9)))


def aapp_oscillators(
    fundamentals: ArrayLike, sfreq: float, *, fmin: float = 20.0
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

    Returns
    -------
    oscillators : dict
        Frequencies by name: ``f1``, ``2f1``, ``f1-f2``, ``f1+f2`` and so on.
    """
    base = dict(enumerate(_check_freqs(fundamentals, sfreq).tolist(), 1))
    fmin = check_number("fmin", fmin, bounds="[)")
    pairs = list(combinations(base, 2))
    oscillators = (
        {f"f{i}": freq for i, freq in base.items()}
        | {f"2f{i}": 2 * freq for i, freq in base.items()}
        | {f"f{i}-f{j}": abs(base[i] - base[j]) for i, j in pairs}
        | {f"f{i}+f{j}": base[i] + base[j] for i, j in pairs}
    )
    kept = {n: f for n, f in oscillators.items() if f > 0 and fmin <= f < sfreq / 2}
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
    freqs = _check_freqs(freqs, sfreq)
    amplitude_step = check_number("amplitude_step", amplitude_step, 0, 2)
    phase_step = check_number("phase_step", phase_step, 0, 1, bounds="[]")
    series, shape = as_series(X, 2, "AAPP")
    amplitudes, phases = np.empty((2, len(series), len(freqs)))
    model = np.empty(series.shape)
    for rows, block in lane_blocks(series):
        power = np.mean(block**2, axis=0)
        phase_rates = phase_step / np.where(power > 0, power, np.inf)
        state = _adapt(block, freqs / sfreq, amplitude_step / len(freqs), phase_rates)
        amplitudes[rows], phases[rows], model[rows] = (part.T for part in state)
    return (
        amplitudes.reshape(*shape, len(freqs)),
        phases.reshape(*shape, len(freqs)),
        model.reshape(*shape, series.shape[1]),
    )


class AAPP(EpochsTransformer):
    """The amplitudes that :func:`aapp` reaches in each channel.

    High-pass the data at ``fmin`` first: the model has no slower oscillator, so
    slower activity only disturbs it.

    Parameters
    ----------
    freqs : array, shape ([n_channels, ]n_fundamentals) | None
        The fundamentals in Hz. None has ``fit`` choose five a channel from its
        training data, by :func:`find_fundamentals`.
    sfreq : float | None
        The sampling rate, needed for arrays.
    fmin : float
        Oscillators below this frequency are left out.
    amplitude_step, phase_step : float
        How fast amplitudes and phases adapt; see :func:`aapp`.
    signed : bool
        Whether to keep the signs, which follow a window's starting phase.
    band : tuple of float
        Where to look for fundamentals, in Hz.
    line_freq : float | list of float
        Mains frequencies that may not become fundamentals.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.

    Attributes
    ----------
    fundamentals_ : array, shape (n_channels, n_fundamentals)
        The fundamentals in Hz.
    oscillators_ : list of dict
        Each channel's :func:`aapp_oscillators`.
    """

    def __init__(
        self,
        freqs: ArrayLike | None = None,
        *,
        sfreq: float | None = None,
        fmin: float = 20.0,
        amplitude_step: float = 1.0,
        phase_step: float = 0.25,
        signed: bool = False,
        band: tuple[float, float] = (30.0, 100.0),
        line_freq: float | Sequence[float] = (50.0, 60.0),
        picks: Picks = None,
    ) -> None:
        self.freqs = freqs
        self.sfreq = sfreq
        self.fmin = fmin
        self.amplitude_step = amplitude_step
        self.phase_step = phase_step
        self.signed = signed
        self.band = band
        self.line_freq = line_freq
        self.picks = picks

    @property
    def learns(self) -> bool:
        """Whether ``fit`` chooses the fundamentals."""
        return self.freqs is None

    def model_signal(self, X: Any) -> Array:
        """Give the signal that the model traces, to plot beside the data.

        Parameters
        ----------
        X : mne.Epochs | list of mne.Epochs | array
            The data, as for ``transform``.

        Returns
        -------
        model : array, shape (n_epochs, n_channels, n_times)
            The model's value at each sample, before it adapts to that sample.
        """
        self._check_fitted()
        fits = self._adapt_channels(self._read_as_fitted(X).screened()[0])
        return np.stack([model for _, _, model in fits], axis=1)

    def _prepare(self, batch: Batch, y: Any) -> None:
        check_option("signed", self.signed, (True, False))
        n_channels = len(batch.ch_names)
        if self.freqs is None:
            fundamentals = find_fundamentals(
                batch.data, y, self._rate, band=self.band, line_freq=self.line_freq
            )
        else:
            fundamentals = np.array(self.freqs, float)
            if fundamentals.ndim == 1:
                fundamentals = np.tile(fundamentals, (n_channels, 1))
        if fundamentals.shape[:-1] != (n_channels,):
            raise ValueError(
                f"freqs must be a list of frequencies, or one for each of {n_channels} "
                f"channels, got shape {fundamentals.shape}."
            )
        self.fundamentals_ = fundamentals
        self.oscillators_ = [
            aapp_oscillators(row, self._rate, fmin=self.fmin) for row in fundamentals
        ]

    def _compute(self, batch: Batch) -> Array:
        amplitudes = np.hstack([fit[0] for fit in self._adapt_channels(batch)])
        return amplitudes if self.signed else np.abs(amplitudes)

    def _names(self, channels: list[str]) -> list[str]:
        return [
            f"{channel}_{name}"
            for channel, oscillators in zip(channels, self.oscillators_, strict=True)
            for name in oscillators
        ]

    def _adapt_channels(self, batch: Batch) -> Iterator[tuple[Array, Array, Array]]:
        for channel, oscillators in enumerate(self.oscillators_):
            yield aapp(
                batch.data[:, channel],
                list(oscillators.values()),
                self._rate,
                amplitude_step=self.amplitude_step,
                phase_step=self.phase_step,
            )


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
    block: Array, turns_a_sample: Array, amplitude_rate: float, phase_rates: Array
) -> tuple[Array, Array, Array]:
    n_times, n_lanes = block.shape
    shape = (len(turns_a_sample), n_lanes)
    amplitudes, phases = np.zeros(shape), np.zeros(shape)
    sines, cosines = np.empty(shape), np.empty(shape)
    model = np.zeros((n_times, n_lanes))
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
    return amplitudes, phases, model
