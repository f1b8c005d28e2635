"""A multilayer perceptron with the stopping rules of the papers."""

from collections.abc import Iterator, Sequence
from copy import deepcopy
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from sklearn import config_context
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.neural_network import MLPClassifier
from sklearn.utils import check_random_state
from sklearn.utils.multiclass import check_classification_targets
from sklearn.utils.validation import check_is_fitted, validate_data

from .._utils._checks import check_int, check_number, listing
from .._utils._threads import one_blas_thread
from .._utils._typing import Array


class BackpropNet(ClassifierMixin, BaseEstimator):
    """A network of tanh units, trained on whole batches until a rule says stop.

    By default it stops when the validation error has not fallen for ``patience``
    epochs, and restores the weights with the best validation accuracy (Culpepper).
    With ``target_accuracy`` it stops once it classifies that fraction of the training
    set (Wang et al.). The rate adapts by Adam. Standardise the features first.
    Features in single precision train a large network about twice as fast.

    Parameters
    ----------
    hidden_layer_sizes : tuple of int
        The units in each hidden layer.
    patience : int
        Epochs to wait for a lower validation error.
    validation_fraction : float
        The share of each class to hold out at random, unless ``fit`` is given a
        validation set. A set too small to share is its own validation set.
    target_accuracy : float | None
        The training accuracy at which to stop. None uses the validation rule.
    learning_rate : float
        The first step size.
    max_iter : int
        The most epochs under either rule.
    random_state : int | numpy.random.RandomState | None
        The seed of the first weights and of the validation split.

    Attributes
    ----------
    classes_ : array, shape (n_classes,)
        The classes.
    network_ : sklearn.neural_network.MLPClassifier
        The network, with the weights that were kept.
    history_ : dict of array
        ``train_error`` and ``train_accuracy`` after each epoch, and the same for
        ``validation`` if there is such a set. The error is the mean squared
        difference between outputs and targets.
    n_iter_ : int
        The epochs run.
    best_iter_ : int
        The epoch, from 1, whose weights were kept.
    converged_ : bool
        Whether the rule stopped the training, and not ``max_iter``.

    References
    ----------
    Culpepper, "Discriminating mental states using EEG represented by power spectral
    density".

    Wang, Sutherland, Sanfratello and Tang, "Single-trial classification of ERPs using
    second-order blind identification (SOBI)".
    """

    best_iter_: int
    converged_: bool

    def __init__(
        self,
        hidden_layer_sizes: Sequence[int] = (20,),
        *,
        patience: int = 200,
        validation_fraction: float = 0.2,
        target_accuracy: float | None = None,
        learning_rate: float = 0.01,
        max_iter: int = 2000,
        random_state: int | np.random.RandomState | None = None,
    ) -> None:
        self.hidden_layer_sizes = hidden_layer_sizes
        self.patience = patience
        self.validation_fraction = validation_fraction
        self.target_accuracy = target_accuracy
        self.learning_rate = learning_rate
        self.max_iter = max_iter
        self.random_state = random_state

    @one_blas_thread()
    def fit(
        self,
        X: ArrayLike,
        y: ArrayLike,
        *,
        X_val: ArrayLike | None = None,
        y_val: ArrayLike | None = None,
    ) -> Self:
        """Train the network.

        Parameters
        ----------
        X : array, shape (n_samples, n_features)
            The features.
        y : array, shape (n_samples,)
            The classes.
        X_val, y_val : array | None
            A validation set. Give one from other trials when windows overlap, since
            a random share of them would resemble the training set too closely.

        Returns
        -------
        self : BackpropNet
            The fitted classifier.
        """
        patience = check_int("patience", self.patience)
        fraction = check_number("validation_fraction", self.validation_fraction, 0, 1)
        if (target := self.target_accuracy) is not None:
            check_number("target_accuracy", target, 0, 1, bounds="(]")
        features, classes = validate_data(self, X, y, dtype=(np.float64, np.float32))
        check_classification_targets(classes)
        self.classes_, codes = np.unique(classes, return_inverse=True)
        if len(self.classes_) < 2:
            raise ValueError("BackpropNet needs two classes or more, got 1 class.")
        rng = check_random_state(self.random_state)
        sets = {"train": (features, codes)}
        if X_val is not None or y_val is not None:
            sets["validation"] = self._encode(X_val, y_val)
        elif target is None:
            sets = _hold_out(features, codes, fraction, rng)

        history: dict[str, list[float]] = {}
        best, best_weights, least_error, waited = (-1.0, 0.0), None, np.inf, 0
        for epoch, scores in enumerate(self._train(sets, rng), 1):
            for name, value in scores.items():
                history.setdefault(name, []).append(value)
            if target is not None:
                self.best_iter_ = epoch
                self.converged_ = scores["train_accuracy"] >= target
            else:
                error = scores["validation_error"]
                if (merit := (scores["validation_accuracy"], -error)) > best:
                    best, self.best_iter_ = merit, epoch
                    weights = self.network_.coefs_, self.network_.intercepts_
                    best_weights = deepcopy(weights)
                waited = 0 if error < least_error else waited + 1
                least_error = min(error, least_error)
                self.converged_ = waited >= patience
            if self.converged_:
                break
        if best_weights is not None:
            self.network_.coefs_, self.network_.intercepts_ = best_weights
        self.n_iter_ = epoch
        self.history_ = {name: np.array(values) for name, values in history.items()}
        return self

    def predict_proba(self, X: ArrayLike) -> Array:
        """Give the network's outputs.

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
        return self.network_.predict_proba(validate_data(self, X, reset=False))

    def predict(self, X: ArrayLike) -> Array:
        """Give the class with the largest output.

        Parameters
        ----------
        X : array, shape (n_samples, n_features)
            The features.

        Returns
        -------
        y : array, shape (n_samples,)
            The classes.
        """
        largest = self.predict_proba(X).argmax(axis=1)
        return self.classes_[largest]

    def _encode(
        self, X_val: ArrayLike | None, y_val: ArrayLike | None
    ) -> tuple[Array, Array]:
        if X_val is None or y_val is None:
            raise ValueError("A validation set needs both X_val and y_val.")
        features, classes = validate_data(self, X_val, y_val, reset=False)
        if unseen := sorted(set(classes) - set(self.classes_)):
            raise ValueError(f"y_val has classes that y lacks: {listing(unseen)}.")
        return features, np.searchsorted(self.classes_, classes)

    def _train(
        self, sets: dict[str, tuple[Array, Array]], rng: np.random.RandomState
    ) -> Iterator[dict[str, float]]:
        """Run one epoch after another, yielding the scores on every set."""
        features, codes = sets["train"]
        targets = np.eye(len(self.classes_))
        self.network_ = MLPClassifier(
            self.hidden_layer_sizes,
            activation="tanh",
            batch_size=len(codes),
            shuffle=False,
            learning_rate_init=check_number("learning_rate", self.learning_rate),
            random_state=rng,
        )
        for epoch in range(check_int("max_iter", self.max_iter)):
            scores = {}
            with config_context(
                assume_finite=True, skip_parameter_validation=epoch > 0
            ):
                classes = None if epoch else np.arange(len(targets))
                self.network_.partial_fit(features, codes, classes=classes)
                for name, (X, y) in sets.items():
                    outputs = self.network_.predict_proba(X)
                    scores[f"{name}_error"] = float(
                        np.mean((outputs - targets[y]) ** 2)
                    )
                    scores[f"{name}_accuracy"] = float(np.mean(outputs.argmax(1) == y))
            yield scores


def _hold_out(
    features: Array, codes: Array, fraction: float, rng: np.random.RandomState
) -> dict[str, tuple[Array, Array]]:
    held = np.zeros(len(codes), bool)
    for code in np.unique(codes):
        members = rng.permutation(np.flatnonzero(codes == code))
        held[members[: int(fraction * len(members))]] = True
    validation = held if held.any() else ~held
    return {
        "train": (features[~held], codes[~held]),
        "validation": (features[validation], codes[validation]),
    }
