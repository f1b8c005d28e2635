"""The default decoder."""

from collections.abc import Iterator
from copy import copy
from typing import Any, Self

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import ClassifierMixin

from .._signal import Band, Bands, Spectra, check_length, covariance_bands, log_power
from .._utils._checks import check_option
from .._utils._messages import note
from .._utils._threads import one_blas_thread
from .._utils._typing import Array, PathArg, Picks
from ..features import EpochsEstimator, as_epochs_list
from ._advice import Advice
from ._file import read_state, write_state
from ._identity import Identity
from ._labels import encode, find_domains, find_groups, task_names, thin
from ._lens import Lens
from ._opinions import form_opinions
from ._panel import Panel, cut_pieces, motor_panel, piece_length, piece_starts
from ._person import sites_of
from ._prior import Prior
from ._vote import Training, weigh
from ._voters import Election

_BATCH_VALUES = 2**22
_LEAST_TO_CENTRE = 8  # windows


class TaskDecoder(ClassifierMixin, EpochsEstimator):
    """Tell tasks apart from how channels vary together, with no tuning or filtering.

    Each band's :func:`~mne_mentaltask.features.band_covariances` go through tangent
    space to a ridge regression. Two more see all bands at once and, where channels have
    10-10 names, the motor sites get three. These vote, each by how well it does on
    held-out training trials, which also calibrate the probabilities. All tasks count
    as equally likely.

    Parameters
    ----------
    sfreq : float | None
        The sampling rate, needed for arrays.
    bands : list of tuple | dict | None
        The edges ``(low, high)`` of each band in Hz. None gives eight within 1-40 Hz.
    recenter : bool
        Whether to measure each day and person from their own mean, which needs no
        labels. Predictions then depend on the other windows of the call, which must
        be at least eight and hold all tasks about equally.
    picks : str | list | slice | None
        Channel names, types or indices. None takes the good data channels.
    prior : Prior | None
        What other people's recordings say, from :func:`fit_prior`. It is one more
        voter. Tasks and channels are matched by name, so ``fit`` needs Epochs. It
        refuses a person who is in the prior.

    Attributes
    ----------
    classes_ : array, shape (n_tasks,)
        The tasks.
    ch_names_ : list of str
        The channels used.
    sfreq_ : float
        The sampling rate.
    n_times_ : int
        The samples in a window.
    band_weights_ : dict
        Each voter's share of the vote, by its band, and that of the ``"prior"``.
    patterns_ : array, shape (n_bands, n_tasks, n_channels)
        How much each channel's log power in a band is above its mean when the decoder
        favours a task. Unlike filter weights, these can be read on the scalp.
    score_ : dict
        A held-out score to keep in the file. ``fit`` empties it.

    Notes
    -----
    Windows over 2 s are cut into overlapping pieces, whose outputs are averaged. To
    bound time and memory, ``fit`` takes evenly spaced pieces of a very large set: 2000
    with 128 channels, 4800 with 64, and 100,000 with 13. With over an eighth of that,
    the bands meet only through their powers.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.simulation.simulate_keirn(n_trials=4, blinks=False)
    >>> windows = mt.make_windows(raw, 2, verbose=False)
    >>> train, test = windows["trial_number < 4"], windows["trial_number == 4"]
    >>> decoder = mt.decoding.TaskDecoder().fit(train, train.metadata["task"])
    >>> decoder.predict_proba(test).shape
    (25, 5)
    """

    def __init__(
        self,
        *,
        sfreq: float | None = None,
        bands: Bands = None,
        recenter: bool = False,
        picks: Picks = None,
        prior: Prior | None = None,
    ) -> None:
        self.sfreq = sfreq
        self.bands = bands
        self.recenter = recenter
        self.picks = picks
        self.prior = prior

    @one_blas_thread()
    def fit(self, X: Any, y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Train the decoder.

        Parameters
        ----------
        X : mne.Epochs | list of mne.Epochs | array
            The windows; an array has shape (n_epochs, n_channels, n_times).
        y : array, shape (n_epochs,)
            The tasks.
        groups : array, shape (n_epochs,) | None
            The trial of each window. None reads it from the Epochs, or else takes
            consecutive windows of one task for a trial.

        Returns
        -------
        self : TaskDecoder
            The fitted decoder.
        """
        check_option("recenter", self.recenter, (True, False))
        batch, sizes = self._read_to_fit(X).screened()
        data, is_live = batch.data, sizes.max(axis=1) > 0
        self.classes_, y = encode(y, is_live)
        trials = find_groups(X, y) if groups is None else np.asarray(groups)
        if trials.shape != y.shape:
            raise ValueError(
                f"groups must hold {len(y)} trials, got shape {trials.shape}."
            )
        self.bands_ = covariance_bands(self.bands, self._rate)
        self.n_times_ = data.shape[2]
        n_pieces = len(piece_starts(self.n_times_, self._piece_length, self._rate))
        kept = thin(y, is_live, n_pieces, data.shape[1])
        training = Training.of(y[kept], pd.factorize(trials[kept])[0])
        domains = (
            find_domains(X, len(y))[kept] if self.recenter else np.zeros(len(kept))
        )
        spectra = self._spectra(data if len(kept) == len(y) else data[kept])
        pieces = spectra, training.repeated(n_pieces), np.repeat(domains, n_pieces)
        opinions = form_opinions(self._consult_prior(X, y, spectra), *pieces)
        election = Election(*pieces)
        election.add_panel(np.arange(data.shape[1]), self.bands_, across=True)
        sites, rhythms = motor_panel(self.ch_names_, list(self.bands_.values()))
        if rhythms:
            election.add_panel(sites, rhythms, across=False)

        held_out, n_own = election.held_out(), len(election.voters)
        if opinions:
            held_out = np.concatenate([held_out, opinions.held_out])
        outputs = held_out.reshape(len(held_out), len(kept), n_pieces, -1).mean(axis=2)
        n_trials = len(set(trials[kept].tolist()))
        strength = opinions.strength if opinions else None
        shares, factors = weigh(outputs, training, n_trials, strength)
        self._intercept = election.merge(factors[:n_own])
        self._panels: list[Panel | Lens] = [*election.panels]
        if opinions:
            self._intercept += opinions.merge(factors[n_own:])
            self._panels.append(opinions.lens)
        names = [*election.voters, *["prior"] * bool(opinions)]
        self.band_weights_ = dict(zip(names, shares.tolist(), strict=True))
        votes = np.tensordot(factors, held_out, 1)
        self.patterns_ = self._find_patterns(spectra, votes)
        self.score_: dict[str, Any] = {}
        self.n_features_in_ = len(self.ch_names_)
        return self

    @one_blas_thread()
    def predict_proba(self, X: Any) -> Array:
        """Give the probability of each task.

        Parameters
        ----------
        X : mne.Epochs | list of mne.Epochs | array
            The windows. Channels of Epochs are matched by name; an array must hold
            those of ``ch_names_``, in that order.

        Returns
        -------
        probabilities : array, shape (n_epochs, n_tasks)
            In the order of ``classes_``.
        """
        data = self._windows(X)
        if not self.recenter:
            return softmax(self._log_odds(data), axis=1)
        domains = find_domains(X, len(data))
        odds = np.empty((len(data), len(self.classes_)))
        for domain in np.unique(domains):
            own = data[domains == domain]
            odds[domains == domain] = self._centred_on(own)._log_odds(own)
        return softmax(odds, axis=1)

    def predict(self, X: Any) -> Array:
        """Give the most likely task.

        Parameters
        ----------
        X : mne.Epochs | list of mne.Epochs | array
            The windows, as for :meth:`predict_proba`.

        Returns
        -------
        tasks : array, shape (n_epochs,)
            From ``classes_``.
        """
        likeliest = self.predict_proba(X).argmax(axis=1)
        return self.classes_[likeliest]

    @one_blas_thread()
    def recentered(self, X: Any) -> Self:
        """Return a copy that is centred on a new day's or person's windows.

        Parameters
        ----------
        X : mne.Epochs | list of mne.Epochs | array
            At least eight windows, of all tasks about equally. They need no labels.

        Returns
        -------
        decoder : TaskDecoder
            It keeps this centre, and so can decode one window at a time.
        """
        return self._centred_on(self._windows(X))

    def save(self, fname: PathArg, *, overwrite: bool = False) -> None:
        """Write the decoder to one file of arrays and JSON, atomically.

        Parameters
        ----------
        fname : path-like
            The file, by convention ending in ``.npz``.
        overwrite : bool
            Whether to replace a file of that name.
        """
        self._check_fitted()
        write_state(self, fname, overwrite)

    @property
    def _piece_length(self) -> int:
        return piece_length(self.n_times_, self._rate)

    def _consult_prior(self, X: Any, y: Array, spectra: Spectra) -> dict[Band, Advice]:
        if (prior := self.prior) is None:
            return {}
        if not isinstance(prior, Prior):
            raise TypeError(
                f"prior must come from fit_prior or read_prior, got {prior!r}."
            )
        names, tasks = self.ch_names_, task_names(X, self.classes_, y)
        epochs = (as_epochs_list(X) or [None])[0]
        identity = Identity.of(spectra, sites_of(names), epochs)
        bands = list(self.bands_.values())
        for text in prior._admit(identity, names, tasks, bands):
            note(text)
        return prior._advice(names, tasks, bands)

    def _windows(self, X: Any) -> Array:
        self._check_fitted()
        data = self._read_as_fitted(X).screened()[0].data
        check_length(data.shape[2], self._piece_length, "This decoder")
        return data

    def _spectra(self, data: Array) -> Spectra:
        fmax = max(high for _, high in self.bands_.values())
        pieces = cut_pieces(data, self._piece_length, self._rate)
        return Spectra(pieces, self._rate, fmax)

    def _log_odds(self, data: Array) -> Array:
        odds = []
        for part in _batches(data):
            votes = self._votes(self._spectra(part))
            odds.append(votes.reshape(len(part), -1, votes.shape[1]).mean(axis=1))
        # A flat window is evidence of nothing.
        is_live = (data != data[..., :1]).any(axis=(1, 2))[:, np.newaxis]
        return is_live * (np.concatenate(odds) + self._intercept)

    def _votes(self, spectra: Spectra, lost: Array | None = None) -> Array:
        return np.add.reduce([panel.votes(spectra, lost) for panel in self._panels])

    def _centred_on(self, data: Array) -> Self:
        if len(data) < _LEAST_TO_CENTRE:
            raise ValueError(
                f"Re-centring needs at least {_LEAST_TO_CENTRE} windows of a day, got "
                f"{len(data)}. Centre once on more, with recentered()."
            )
        data = data[:: 1 + len(data) // 512]
        spectra = self._spectra(data)
        centred = copy(self)
        centred.recenter = False
        centred._panels = [panel.centred_on(spectra) for panel in self._panels]
        centred._intercept = self._intercept - centred._log_odds(data).mean(axis=0)
        return centred

    def _find_patterns(self, spectra: Spectra, outputs: Array) -> Array:
        """Regress log powers on the held-out outputs."""
        outputs = outputs - outputs.mean(axis=0)
        outputs /= len(outputs) * np.maximum(outputs.std(axis=0), 1e-12)
        powers = [log_power(spectra.power(band)) for band in self.bands_.values()]
        return outputs.T @ np.array(powers)


def read_decoder(fname: PathArg) -> TaskDecoder:
    """Read a decoder that :meth:`.TaskDecoder.save` wrote. Reading runs no code.

    Parameters
    ----------
    fname : path-like
        The file.

    Returns
    -------
    decoder : TaskDecoder
        Fitted, and with the ``score_`` that was saved.
    """
    parameters, fitted = read_state(fname)
    decoder = TaskDecoder(**parameters)
    for name, value in fitted.items():
        setattr(decoder, name, value)
    return decoder


def _batches(data: Array) -> Iterator[Array]:
    _, n_channels, n_times = data.shape
    size = max(_BATCH_VALUES // (n_channels * (n_times + 8 * n_channels)), 1)
    return (data[first : first + size] for first in range(0, len(data), size))
