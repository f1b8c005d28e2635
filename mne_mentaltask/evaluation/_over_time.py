"""Score a classifier at each time within a trial."""

from typing import Any

import numpy as np
from mne.decoding import SlidingEstimator
from numpy.typing import ArrayLike
from sklearn.metrics import cohen_kappa_score

from .._utils._threads import one_blas_thread
from .._utils._typing import Array


@one_blas_thread()
def kappa_over_time(
    classifier: Any,
    X_train: ArrayLike,
    y_train: ArrayLike,
    X_test: ArrayLike,
    y_test: ArrayLike,
    *,
    return_accuracy: bool = False,
) -> Array | tuple[Array, Array]:
    """Train and test a classifier at each time, and give Cohen's kappa.

    Parameters
    ----------
    classifier : estimator
        A scikit-learn classifier. It is cloned for each time.
    X_train : array, shape (n_train, n_features, n_times)
        Time courses, as from ``TDP(reduce=None)``.
    y_train : array, shape (n_train,)
        Their classes.
    X_test : array, shape (n_test, n_features, n_times)
        Time courses of other trials.
    y_test : array, shape (n_test,)
        Their classes.
    return_accuracy : bool
        Whether to return the accuracy too.

    Returns
    -------
    kappa : array, shape (n_times,)
        Its peak is chosen on the test data, and so is optimistic.
    accuracy : array, shape (n_times,)
        The share of test trials that are right. Only with ``return_accuracy``.
    """
    _, codes = np.unique(np.concatenate([y_train, y_test]), return_inverse=True)
    train, test = np.split(codes, [len(np.asarray(y_train))])
    sliding = SlidingEstimator(classifier, verbose=False).fit(X_train, train)
    guesses = sliding.predict(X_test).T
    kappa = np.array([cohen_kappa_score(test, guess) for guess in guesses])
    return (kappa, np.mean(guesses == test, axis=1)) if return_accuracy else kappa
