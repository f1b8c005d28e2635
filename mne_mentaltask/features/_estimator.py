"""Estimators that take Epochs or arrays, and remember their channels and rate."""

import math
from dataclasses import replace
from typing import Any

from sklearn.base import BaseEstimator
from sklearn.exceptions import NotFittedError

from .._utils._checks import check_number, listing
from .._utils._typing import Picks
from ._input import Batch, as_epochs_list, read_array, read_epochs


class EpochsEstimator(BaseEstimator):
    """What the features and the decoder share. ``n_features_in_`` marks it fitted."""

    picks: Picks

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        tags.input_tags.three_d_array = True
        return tags

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "n_features_in_")

    @property
    def _rate(self) -> float:
        if self.sfreq_ is None:
            name = type(self).__name__
            raise ValueError(
                f"{name} needs the sampling rate. Pass Epochs, or {name}(sfreq=...)."
            )
        return self.sfreq_

    def _read_to_fit(self, X: Any) -> Batch:
        self.__dict__.pop("n_features_in_", None)  # a failed fit leaves it unfitted
        items = as_epochs_list(X)
        batch = read_epochs(items, self.picks) if items else read_array(X, self.picks)
        sfreq = getattr(self, "sfreq", None)
        self.sfreq_ = batch.sfreq if sfreq is None else check_number("sfreq", sfreq)
        self._check_rate(batch)
        self.ch_names_ = batch.ch_names
        self._named_channels = items is not None
        return batch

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
