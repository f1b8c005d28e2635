"""Multiclass support vector machines on a directed acyclic graph."""

from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.svm import SVC
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils._typing import Array


class DAGSVM(ClassifierMixin, BaseEstimator):
    """Pairwise SVMs that eliminate one class at a time (Platt et al.).

    The first and the last remaining class meet, and the loser drops out, until one
    class is left. Unlike a vote, this cannot tie.

    Parameters
    ----------
    C : float
        The penalty on errors.
    gamma : float | "scale" | "auto"
        The coefficient in ``exp(-gamma * distance ** 2)``.
    kernel : str
        Any kernel of :class:`sklearn.svm.SVC`, ``"precomputed"`` included.

    Attributes
    ----------
    classes_ : array, shape (n_classes,)
        The classes, in the order in which they stand in the graph.
    svc_ : sklearn.svm.SVC
        The pairwise machines.

    References
    ----------
    Hosni, Gadallah, Bahgat and AbdelWahab, "Classification of EEG signals using
    different feature extraction techniques for mental-task BCI".

    Examples
    --------
    >>> from mne_mentaltask.classifiers import DAGSVM
    >>> DAGSVM().fit([[0], [1], [2]], ["a", "b", "c"]).predict([[1.9]]).tolist()
    ['c']
    """

    def __init__(
        self, C: float = 1.0, *, gamma: float | str = "scale", kernel: str = "rbf"
    ) -> None:
        self.C = C
        self.gamma = gamma
        self.kernel = kernel

    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Train a machine for each pair of classes.

        Parameters
        ----------
        X : array, shape (n_samples, n_features)
            The features.
        y : array, shape (n_samples,)
            The classes.

        Returns
        -------
        self : DAGSVM
            The fitted classifier.
        """
        X, y = validate_data(self, X, y)
        self.svc_ = SVC(**self.get_params(), decision_function_shape="ovo").fit(X, y)
        self.classes_ = self.svc_.classes_
        return self

    def predict(self, X: ArrayLike) -> Array:
        """Walk the graph.

        Parameters
        ----------
        X : array, shape (n_samples, n_features)
            The features.

        Returns
        -------
        y : array, shape (n_samples,)
            The last class left.
        """
        check_is_fitted(self)
        margins = self.svc_.decision_function(validate_data(self, X, reset=False))
        n_samples, n_classes = len(margins), len(self.classes_)
        if n_classes == 2:  # here alone, a positive margin favours the second class
            margins = -margins[:, np.newaxis]
        column = np.zeros((n_classes, n_classes), int)
        column[np.triu_indices(n_classes, 1)] = np.arange(margins.shape[1])
        first, last = np.zeros(n_samples, int), np.full(n_samples, n_classes - 1)
        for _ in range(n_classes - 1):
            first_wins = margins[np.arange(n_samples), column[first, last]] > 0
            first, last = first + ~first_wins, last - first_wins
        return self.classes_[first]

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.pairwise = self.kernel == "precomputed"
        return tags
