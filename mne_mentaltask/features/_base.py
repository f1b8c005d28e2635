"""What all feature estimators share."""

import math
from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, Self

import numpy as np
from mne.utils import warn
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.exceptions import NotFittedError

from .._checks import check_number, listing
from .._typing import Array, Picks
from ._input import Batch, as_epochs_list, read_array, read_epochs


class EpochsTransformer(TransformerMixin, BaseEstimator, ABC):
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

    picks: Picks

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
        return self._features(*self._read_as_fitted(X).screened())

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

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        tags.input_tags.three_d_array = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "n_features_in_")

    @abstractmethod
    def _compute(self, batch: Batch) -> Array:
        """Return the features, of shape (n_epochs, n_features[, n_times])."""

    @abstractmethod
    def _names(self, channels: list[str]) -> list[str]:
        """Name the features of these channels."""

    def _prepare(self, batch: Batch, y: Any) -> None:
        """Set the method's own fitted attributes."""

    @property
    def _rate(self) -> float:
        if self.sfreq_ is None:
            name = type(self).__name__
            raise ValueError(
                f"{name} needs the sampling rate. Pass Epochs, or {name}(sfreq=...)."
            )
        return self.sfreq_

    def _fit(self, X: Any, y: Any) -> tuple[Batch, Array]:
        self.__dict__.pop("n_features_in_", None)  # a failed fit leaves it unfitted
        items = as_epochs_list(X)
        batch = read_epochs(items, self.picks) if items else read_array(X, self.picks)
        sfreq = getattr(self, "sfreq", None)
        self.sfreq_ = batch.sfreq if sfreq is None else check_number("sfreq", sfreq)
        self._check_rate(batch)
        self.ch_names_ = batch.ch_names
        self._named_channels = items is not None
        batch, flat = batch.screened()
        self._prepare(batch, y)
        # The array functions hold all checks: an empty batch runs them at no cost.
        self._compute(replace(batch, data=batch.data[:0]))
        self.n_features_in_ = len(batch.ch_names)
        return batch, flat

    def _read_as_fitted(self, X: Any) -> Batch:
        if items := as_epochs_list(X):
            names = self.ch_names_ if self._named_channels else None
            batch = read_epochs(items, self.picks, names)
        else:
            batch = read_array(X, None if self._named_channels else self.picks)
        self._check_rate(batch)
        if len(batch.ch_names) != len(self.ch_names_):
            raise ValueError(
                f"{type(self).__name__} was fitted on {len(self.ch_names_)} channels, "
                f"got {len(batch.ch_names)}. Pass {listing(self.ch_names_)}."
            )
        return batch if items else replace(batch, ch_names=self.ch_names_)

    def _features(self, batch: Batch, flat: Array) -> Array:
        features = self._compute(batch)
        if flat.any():
            names = np.array(batch.ch_names)[flat.any(axis=0)]
            warn(
                f"Channel {listing(names)} is flat in {flat.any(axis=1).sum()} of "
                f"{len(flat)} epochs, where its features mean nothing. Mark it as bad "
                "or drop those epochs."
            )
        return features

    def _check_rate(self, batch: Batch) -> None:
        expected, got = self.sfreq_, batch.sfreq
        if expected and got and not math.isclose(expected, got, rel_tol=1e-6):
            raise ValueError(
                f"{type(self).__name__} expects a sampling rate of {expected:g} Hz, "
                f"got epochs at {got:g} Hz. Resample them."
            )

    def _check_fitted(self) -> None:
        if not self.__sklearn_is_fitted__():
            raise NotFittedError(
                f"{type(self).__name__} is not fitted. Call fit first."
            )


def by_channel(features: Array) -> Array:
    """Merge the axes of channels and features; a time axis stays."""
    n_epochs, n_channels, n_each, *time = features.shape
    return features.reshape(n_epochs, n_channels * n_each, *time)


def channel_names(channels: list[str], suffixes: list[str]) -> list[str]:
    """Name the same features of every channel."""
    return [f"{channel}_{suffix}" for channel in channels for suffix in suffixes]
