"""What all feature estimators share."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, Self

import numpy as np
from sklearn.base import TransformerMixin

from .._utils._checks import check_option, listing
from .._utils._messages import caution
from .._utils._threads import map_rows, one_blas_thread
from .._utils._typing import Array
from ._estimator import EpochsEstimator
from ._input import Batch

_DWARFED = 20  # times the size of the signal


class EpochsTransformer(TransformerMixin, EpochsEstimator, ABC):
    """Base class of the feature estimators.

    They take Epochs, a list of Epochs or an array of shape (n_epochs, n_channels,
    n_times), and give their features channel by channel.

    Attributes
    ----------
    ch_names_ : list of str
        The channels used. Those of an array are named ``ch0``, ``ch1`` and so on.
    sfreq_ : float | None
        The sampling rate, if it is known.
    n_features_in_ : int
        The number of channels used.
    """

    @property
    def learns(self) -> bool:
        """Whether ``fit`` learns from the signal, and so must not see test data."""
        return False

    def fit(self, X: Any, y: Any = None) -> Self:
        """Check the parameters against the data, and note its channels and rate.

        Parameters
        ----------
        X : mne.Epochs | list of mne.Epochs | array
            The training data; an array has shape (n_epochs, n_channels, n_times).
        y : array, shape (n_epochs,) | None
            The tasks. Only :class:`AAPP` uses them.

        Returns
        -------
        self : object
            The fitted estimator.
        """
        self._fit(X, y)
        return self

    def transform(self, X: Any) -> Array:
        """Compute the features.

        Parameters
        ----------
        X : mne.Epochs | list of mne.Epochs | array
            The data. Channels of Epochs are matched by name. After fitting on
            Epochs, an array must hold the channels of ``ch_names_``, in that order.

        Returns
        -------
        features : array, shape (n_epochs, n_features)
            The features. With ``reduce=None``, time is a third axis.
        """
        self._check_fitted()
        return self._features(*self._read_as_fitted(X).screened(self._threads))

    def fit_transform(self, X: Any, y: Any = None) -> Array:
        """Fit, then transform, reading the data once.

        Parameters
        ----------
        X : mne.Epochs | list of mne.Epochs | array
            The training data; an array has shape (n_epochs, n_channels, n_times).
        y : array, shape (n_epochs,) | None
            The tasks. Only :class:`AAPP` uses them.

        Returns
        -------
        features : array, shape (n_epochs, n_features)
            The features. With ``reduce=None``, time is a third axis.
        """
        return self._features(*self._fit(X, y))

    def get_feature_names_out(self, input_features: Any = None) -> Array:
        """Name the features, as in ``C3_ar1``.

        Parameters
        ----------
        input_features : list of str | None
            Channel names to use instead of ``ch_names_``.

        Returns
        -------
        names : array of str, shape (n_features,)
            The names.
        """
        self._check_fitted()
        channels = self.ch_names_ if input_features is None else list(input_features)
        if len(channels) != len(self.ch_names_):
            raise ValueError(
                f"input_features must name {len(self.ch_names_)} channels, got "
                f"{len(channels)}."
            )
        return np.array(self._names(channels), dtype=object)

    @abstractmethod
    def _compute(self, batch: Batch) -> Array:
        """Return the features, of shape (n_epochs, n_features[, n_times])."""

    @abstractmethod
    def _names(self, channels: list[str]) -> list[str]:
        """Name the features of these channels."""

    def _prepare(self, batch: Batch, y: Any) -> None:
        """Set the method's own fitted attributes."""

    @property
    def _sees_offsets(self) -> bool:
        return not getattr(self, "demean", True)

    def _centred(self, batch: Batch) -> Array:
        """Give the data, less each window's mean if ``demean`` is set."""
        check_option("demean", demean := getattr(self, "demean", False), (True, False))
        if not demean:
            return batch.data
        centred = batch.data - batch.data[..., :1]  # exactly zero if flat
        centred -= centred.mean(axis=-1, keepdims=True)
        return centred

    @one_blas_thread()
    def _fit(self, X: Any, y: Any) -> tuple[Batch, Array]:
        batch, sizes = self._read_to_fit(X).screened(self._threads)
        self._prepare(batch, y)
        # The array functions hold all checks: an empty batch runs them at no cost.
        self._compute(replace(batch, data=batch.data[:0]))
        self.n_features_in_ = len(batch.ch_names)
        return batch, sizes

    @one_blas_thread()
    def _features(self, batch: Batch, sizes: Array) -> Array:
        features = map_rows(
            lambda data: self._compute(replace(batch, data=data)),
            batch.data,
            self._threads,
        )
        if (flat := sizes == 0).any():
            names = np.array(batch.ch_names)[flat.any(axis=0)]
            caution(
                f"Channel {listing(names)} is flat in {flat.any(axis=1).sum()} of "
                f"{len(flat)} epochs, where its features mean nothing. Mark it as bad "
                "or drop those epochs."
            )
        if self._sees_offsets:
            dwarfed = ~flat & (np.abs(batch.data[..., 0]) > _DWARFED * sizes)
            if np.any(dwarfed.mean(axis=0) > 0.25):
                name = type(self).__name__
                caution(
                    f"An offset dwarfs the signal, and {name} depends on it. Pass "
                    f"{name}(demean=True), or high-pass the data with limit_band."
                )
        return features

    @property
    def _threads(self) -> int | None:
        return getattr(self, "n_jobs", None)


def by_channel(features: Array) -> Array:
    """Merge the axes of channels and features; a time axis stays."""
    n_epochs, n_channels, n_each, *time = features.shape
    return features.reshape(n_epochs, n_channels * n_each, *time)


def channel_names(channels: list[str], suffixes: list[str]) -> list[str]:
    """Name the same features of every channel."""
    return [f"{channel}_{suffix}" for channel in channels for suffix in suffixes]
