"""The adaptive amplitude and phase process (AAPP) of Dobrea et al."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from .._signal import band_pass
from .._utils._checks import check_number, check_option
from .._utils._typing import Array, Picks
from ._base import EpochsTransformer
from ._fundamentals import find_fundamentals
from ._input import Batch
from ._oscillators import Fit, aapp_oscillators, follow


class AAPP(EpochsTransformer):
    """The amplitudes that :func:`.aapp` reaches in each channel.

    The model has no oscillator below ``fmin``, so slower activity only disturbs it:
    high-pass the data there, or set ``highpass``.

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
    demean : bool
        Whether each window first loses its mean. If not, an offset changes the
        features, and one that dwarfs the signal gives a warning.
    highpass : float | None
        The edge in Hz of a zero-phase high-pass for each window. It also removes the
        mean.
    fmax : float
        Oscillators above this frequency are left out.
    reduce : "last" | "rms"
        Keep the last amplitudes, as the paper does, or their root mean square over
        the window, which is steadier.
    n_jobs : int | None
        Threads that share the epochs. -1 uses all cores.

    Attributes
    ----------
    fundamentals_ : array, shape (n_channels, n_fundamentals)
        The fundamentals in Hz.
    oscillators_ : list of dict
        Each channel's :func:`aapp_oscillators`.

    References
    ----------
    Dobrea, Dobrea and Costin, "An EEG coherence based method used for mental tasks
    classification".

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> trials = mt.simulation.simulate_keirn(n_trials=1, return_epochs=True)
    >>> mt.features.AAPP([31, 43], highpass=20).fit_transform(trials).shape
    (5, 30)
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
        demean: bool = False,
        highpass: float | None = None,
        fmax: float = math.inf,
        reduce: str = "last",
        n_jobs: int | None = None,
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
        self.demean = demean
        self.highpass = highpass
        self.fmax = fmax
        self.reduce = reduce
        self.n_jobs = n_jobs

    @property
    def learns(self) -> bool:
        """Whether ``fit`` chooses the fundamentals."""
        return self.freqs is None

    def model_signal(self, X: Any, *, after_update: bool = False) -> Array:
        """Give the signal that the model traces, to plot beside the data.

        Parameters
        ----------
        X : mne.Epochs | list of mne.Epochs | array
            The data, as for ``transform``.
        after_update : bool
            Whether to give the model after it has adapted to each sample. That is the
            paper's trace, and a fit. Before, it is a prediction, and a poor one.

        Returns
        -------
        model : array, shape (n_epochs, n_channels, n_times)
            The model's value at each sample.
        """
        self._check_fitted()
        fits = self._adapt_channels(self._read_as_fitted(X).screened()[0], after_update)
        return np.stack([f.after if after_update else f.before for f in fits], axis=1)

    def _prepare(self, batch: Batch, y: Any) -> None:
        check_option("signed", self.signed, (True, False))
        check_option("reduce", self.reduce, ("last", "rms"))
        if self.highpass is not None:
            check_number("highpass", self.highpass, 0, self._rate / 2)
        n_channels = len(batch.ch_names)
        if self.freqs is None:
            fundamentals = find_fundamentals(
                self._signal(batch),
                y,
                self._rate,
                band=self.band,
                line_freq=self.line_freq,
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
            aapp_oscillators(row, self._rate, fmin=self.fmin, fmax=self.fmax)
            for row in fundamentals
        ]

    def _compute(self, batch: Batch) -> Array:
        fits = self._adapt_channels(batch)
        if self.reduce == "rms":
            return np.hstack([fit.rms for fit in fits])
        amplitudes = np.hstack([fit.amplitudes for fit in fits])
        return amplitudes if self.signed else np.abs(amplitudes)

    def _names(self, channels: list[str]) -> list[str]:
        return [
            f"{channel}_{name}"
            for channel, oscillators in zip(channels, self.oscillators_, strict=True)
            for name in oscillators
        ]

    @property
    def _sees_offsets(self) -> bool:
        return not self.demean and self.highpass is None

    def _signal(self, batch: Batch) -> Array:
        if self.highpass is None:
            return self._centred(batch)
        return band_pass(batch.data, self._rate, self.highpass, None)

    def _adapt_channels(
        self, batch: Batch, after_update: bool = False
    ) -> Iterator[Fit]:
        signal, steps = self._signal(batch), (self.amplitude_step, self.phase_step)
        for channel, oscillators in enumerate(self.oscillators_):
            freqs = list(oscillators.values())
            yield follow(signal[:, channel], freqs, self._rate, *steps, after_update)
