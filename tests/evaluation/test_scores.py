import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.stats import norm
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis

from mne_mentaltask.evaluation import accuracy_by_windows, kappa_over_time, run_jobs


def test_averaging_follows_the_square_root_law():
    runs = np.repeat(np.arange(4000), 10)
    y = runs % 2
    margin = 0.3 * (2 * y - 1) + np.random.default_rng(0).standard_normal(len(y))
    accuracy = accuracy_by_windows(np.column_stack([-margin, margin]), y, runs, 12)
    assert_allclose(
        accuracy[:10], norm.cdf(0.3 * np.sqrt(np.arange(1, 11))), atol=0.015
    )
    assert np.isnan(accuracy[10:]).all()


def test_no_average_reaches_across_runs():
    outputs = [[9, 0], [9, 0], [0, 1], [0, 1], [0, 1], [0, 1]]
    accuracy = accuracy_by_windows(outputs, [0, 0, 0, 0, 1, 1], list("aabbcc"), 2)
    assert_allclose(accuracy, [0.75, 0.75])
    with pytest.raises(ValueError, match="a row for each window"):
        accuracy_by_windows(outputs, [0], [0])


def test_kappa_rises_when_the_classes_part():
    y = np.array(["left", "right", "feet"] * 200)
    X = np.random.default_rng(0).standard_normal((600, 2, 4))
    X[y == "left", 0, 2:] += 20
    X[y == "right", 1, 2:] += 20
    lda = LinearDiscriminantAnalysis()
    kappa = kappa_over_time(lda, X[:300], y[:300], X[300:], y[300:])
    assert_allclose(kappa, [0, 0, 1, 1], atol=0.12)
    parts = X[:300], y[:300], X[300:], y[300:]
    _, accuracy = kappa_over_time(lda, *parts, return_accuracy=True)
    assert_allclose(accuracy, (1 + 2 * kappa) / 3)  # for three equal classes


def test_jobs_keep_their_order_and_show_progress_on_standard_error(capsys):
    assert run_jobs(pow, [(2, k) for k in range(4)], progress="Powers") == [1, 2, 4, 8]
    out, err = capsys.readouterr()
    assert not out
    assert "Powers" in err
