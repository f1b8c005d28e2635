"""Reduce one person's windows to what a prior keeps of them."""

from dataclasses import dataclass

import mne
import numpy as np

from .._signal import COVARIANCE_BANDS, Band, Spectra, covariance_bands
from .._utils._threads import one_blas_thread
from .._utils._typing import Array, Picks
from ..features import read_epochs
from ..trials import SIMULATED, data_origin, loaded, site, trial_table
from ._identity import Identity
from ._labels import encode, thin
from ._panel import cut_pieces, piece_length, piece_starts
from ._tally import Tally


@dataclass(frozen=True)
class Windows:
    """The spectra of a person's pieces, with the position of each one's task."""

    spectra: Spectra
    y: Array
    n_trials: dict[str, int]
    ch_names: list[str]
    identity: Identity

    @classmethod
    def of(cls, epochs: mne.BaseEpochs, picks: Picks = None) -> "Windows":
        """Cut and thin the windows as the decoder does."""
        if not isinstance(epochs, mne.BaseEpochs):
            raise TypeError(
                f"A person's data must be Epochs, got {type(epochs).__name__}. Use "
                "make_windows."
            )
        table = trial_table(epochs := loaded(epochs))
        batch, sizes = read_epochs([epochs], picks).screened()
        is_live, sfreq = sizes.max(axis=1) > 0, epochs.info["sfreq"]
        tasks, y = np.unique(table["task"].to_numpy(str), return_inverse=True)
        _, n_channels, n_times = batch.data.shape
        length = piece_length(n_times, sfreq)
        n_pieces = len(piece_starts(n_times, length, sfreq))
        if not len(kept := thin(y, is_live, n_pieces, n_channels)):
            raise ValueError("Every window is flat. Check the signal.")
        pieces = cut_pieces(batch.data[kept], length, sfreq)
        spectra = Spectra(pieces, sfreq, np.max(COVARIANCE_BANDS))
        trials = table["trial"].to_numpy()[kept]
        return cls(
            spectra,
            np.repeat(y[kept], n_pieces),
            {str(t): len(set(trials[y[kept] == k])) for k, t in enumerate(tasks)},
            batch.ch_names,
            Identity.of(spectra, sites_of(batch.ch_names), epochs),
        )

    @property
    def tasks(self) -> list[str]:
        """The tasks, in alphabetical order."""
        return list(self.n_trials)


@dataclass(frozen=True)
class Person:
    """One person's part of a prior."""

    name: str
    ch_names: list[str]
    bands: list[Band]
    tally: Tally
    identity: Identity
    simulated: bool

    @classmethod
    @one_blas_thread()
    def of(
        cls, name: str, epochs: mne.BaseEpochs, picks: Picks, bands: list[Band] | None
    ) -> "Person":
        """Sum up a person in these bands, or else in those that their rate allows."""
        own = Windows.of(epochs, picks)
        encode(own.tasks, np.array(list(own.n_trials.values())) > 0)
        bands = list(covariance_bands(bands, epochs.info["sfreq"]).values())
        tally = Tally.of(own.spectra, own.y, bands, own.identity.sites, own.n_trials)
        simulated = data_origin(epochs) == SIMULATED
        return cls(name, own.ch_names, bands, tally, own.identity, simulated)


def sites_of(ch_names: list[str]) -> list[str]:
    """Give the electrode of each channel, or its whole name where two share one."""
    sites = [site(name) for name in ch_names]
    return [
        each if sites.count(each) == 1 else name
        for each, name in zip(sites, ch_names, strict=True)
    ]
