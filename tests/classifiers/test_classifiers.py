import os
from unittest import mock

import numpy as np
import pytest
from numpy.testing import assert_array_equal
from sklearn.datasets import make_classification
from sklearn.metrics.pairwise import rbf_kernel
from sklearn.svm import SVC

from mne_mentaltask.classifiers import DAGSVM, BackpropNet

# scikit-learn 1.6 wants this at import, where array-api-compat is installed.
with mock.patch.dict(os.environ, SCIPY_ARRAY_API="1"):
    from sklearn.utils.estimator_checks import parametrize_with_checks


def problem(n_classes):
    X, y = make_classification(
        400, 8, n_informative=5, n_classes=n_classes, flip_y=0.1, random_state=0
    )
    return X[:200], y[:200], X[200:], y[200:]


@parametrize_with_checks(
    [
        DAGSVM(),
        BackpropNet(patience=10, max_iter=100),
        BackpropNet(target_accuracy=0.9, max_iter=100),
    ]
)
def test_scikit_learn_checks(estimator, check):
    check(estimator)


@pytest.mark.parametrize("n_classes", [2, 3, 5])
def test_dagsvm_equals_a_walk_over_separate_machines(n_classes):
    X, y, X_test, _ = problem(n_classes)
    machines = {
        (a, b): SVC(C=3, gamma=0.2)
        .fit(X[np.isin(y, (a, b))], y[np.isin(y, (a, b))])
        .predict(X_test)
        for b in range(n_classes)
        for a in range(b)
    }
    expected = []
    for index in range(len(X_test)):
        left = list(range(n_classes))
        while len(left) > 1:
            left.pop(-1 if machines[left[0], left[-1]][index] == left[0] else 0)
        expected += left
    assert_array_equal(DAGSVM(3, gamma=0.2).fit(X, y).predict(X_test), expected)
    precomputed = DAGSVM(3, kernel="precomputed").fit(rbf_kernel(X, gamma=0.2), y)
    assert_array_equal(precomputed.predict(rbf_kernel(X_test, X, gamma=0.2)), expected)


def test_patience_stops_and_restores_the_best_weights():
    X, y, X_val, y_val = problem(3)
    net = BackpropNet((40, 5), patience=60, random_state=0).fit(
        X, y, X_val=X_val, y_val=y_val
    )
    errors, accuracy = (
        net.history_["validation_error"],
        net.history_["validation_accuracy"],
    )
    assert net.converged_
    assert net.n_iter_ == len(errors) == errors.argmin() + 1 + 60
    assert (
        net.score(X_val, y_val)
        == accuracy.max()
        == accuracy[net.best_iter_ - 1]
        > accuracy[-1]
    )


def test_the_target_stops_at_once():
    X, y, *_ = problem(3)
    net = BackpropNet(target_accuracy=0.9, random_state=0).fit(X, y)
    assert net.history_["train_accuracy"][:-1].max() < 0.9 <= net.score(X, y)
    short = BackpropNet(target_accuracy=0.9, max_iter=3).fit(X, y)
    assert (short.n_iter_, short.converged_) == (3, False)


def test_single_precision_is_kept_and_learns_the_same():
    X, y, X_test, _ = problem(3)
    double, single = (
        BackpropNet(target_accuracy=0.9, random_state=0).fit(X.astype(kind), y)
        for kind in (np.float64, np.float32)
    )
    assert single.network_.coefs_[0].dtype == np.float32
    assert np.mean(single.predict(X_test) == double.predict(X_test)) > 0.97


def test_errors():
    X, y, X_val, y_val = problem(2)
    for name, value in {
        "patience": 0,
        "target_accuracy": 90,
        "validation_fraction": 1,
        "max_iter": 0,
    }.items():
        with pytest.raises(ValueError, match=name):
            BackpropNet(**{name: value}).fit(X, y)
    with pytest.raises(ValueError, match="both X_val and y_val"):
        BackpropNet().fit(X, y, X_val=X_val)
    with pytest.raises(ValueError, match="classes that y lacks: 2"):
        BackpropNet().fit(X, y, X_val=X_val, y_val=y_val + 1)
