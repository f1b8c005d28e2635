"""Shrinkage LDA, solved in the smaller of the numbers of samples and features."""

from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import softmax
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils._threads import one_blas_thread
from .._utils._typing import Array


class ShrinkageLDA(ClassifierMixin, BaseEstimator):
    """Linear discriminant analysis with equal priors, for any number of features.

    It gives the result of scikit-learn's ``StandardScaler`` followed by
    ``LinearDiscriminantAnalysis("lsqr", shrinkage="auto")`` with equal priors. A shrunk
    covariance is a diagonal plus a low rank, so many features cost little.

    Attributes
    ----------
    classes_ : array, shape (n_classes,)
        The classes.
    coef_ : array, shape (n_classes, n_features)
        The weights of each class.
    intercept_ : array, shape (n_classes,)
        Their intercepts.
    """

    @one_blas_thread()
    def fit(self, X: ArrayLike, y: ArrayLike) -> Self:
        """Estimate the classes' means and their common covariance.

        Parameters
        ----------
        X : array, shape (n_samples, n_features)
            The features.
        y : array, shape (n_samples,)
            The classes.

        Returns
        -------
        self : ShrinkageLDA
            The fitted classifier.
        """
        features, classes = validate_data(self, X, y, dtype=np.float64)
        check_classification_targets(classes)
        self.classes_, codes = np.unique(classes, return_inverse=True)
        n_classes = len(self.classes_)
        if n_classes < 2:
            raise ValueError("ShrinkageLDA needs two classes or more, got 1 class.")
        standard, centre, scale = _standardise(features)
        means, diagonal, factors = [], np.zeros(len(scale)), []
        for code in range(n_classes):
            rows, mean, size = _standardise(standard[codes == code])
            shrinkage, level = _ledoit_wolf(rows)
            means.append(mean)
            diagonal += shrinkage * level / n_classes * size**2
            rows *= size * np.sqrt((1 - shrinkage) / (len(rows) * n_classes))
            factors.append(rows)
        weights = _solve(diagonal, np.vstack(factors), np.transpose(means))
        self.coef_ = weights.T / scale
        self.intercept_ = -0.5 * np.sum(means * weights.T, axis=1) - self.coef_ @ centre
        return self

    def predict_proba(self, X: ArrayLike) -> Array:
        """Give the probability of each class.

        Parameters
        ----------
        X : array, shape (n_samples, n_features)
            The features.

        Returns
        -------
        probabilities : array, shape (n_samples, n_classes)
            In the order of ``classes_``.
        """
        check_is_fitted(self)
        features = validate_data(self, X, reset=False)
        return softmax(features @ self.coef_.T + self.intercept_, axis=1)

    def predict(self, X: ArrayLike) -> Array:
        """Give the likeliest class.

        Parameters
        ----------
        X : array, shape (n_samples, n_features)
            The features.

        Returns
        -------
        y : array, shape (n_samples,)
            The classes.
        """
        likeliest = self.predict_proba(X).argmax(axis=1)
        return self.classes_[likeliest]


def _standardise(X: Array) -> tuple[Array, Array, Array]:
    mean = X.mean(axis=0)
    centred = X - mean
    size = np.sqrt(np.einsum("ij,ij->j", centred, centred) / len(X))
    size[size <= len(X) * np.finfo(float).eps * np.abs(mean)] = 1  # constant
    centred /= size
    return centred, mean, size


def _ledoit_wolf(Z: Array) -> tuple[float, float]:
    """Give the shrinkage of centred rows' covariance, and its mean diagonal."""
    n, p = Z.shape
    lengths = np.einsum("ij,ij->i", Z, Z)
    level = lengths.sum() / (n * p)
    squares = np.sum((Z @ Z.T if n < p else Z.T @ Z) ** 2) / n**2
    noise, distance = (lengths @ lengths / n - squares) / n, squares - p * level**2
    if p == 1 or noise <= 1e-12 * squares:
        return 0.0, level
    return (noise / distance if noise < distance else 1.0), level


def _solve(diagonal: Array, factor: Array, targets: Array) -> Array:
    """Solve ``(diag(diagonal) + factor.T @ factor) @ x = targets``."""
    n, p = factor.shape
    if not diagonal.all():  # no shrinkage, as with two samples a class
        inverse = np.linalg.pinv(factor, 1e-7)
        return inverse @ (inverse.T @ targets)
    root = np.sqrt(diagonal)[:, np.newaxis]
    U, b = factor / root.T, targets / root
    if p <= n:
        return np.linalg.solve(U.T @ U + np.eye(p), b) / root
    return (b - U.T @ np.linalg.solve(U @ U.T + np.eye(n), U @ b)) / root  # Woodbury
