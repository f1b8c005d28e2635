import numpy as np
import pytest
from numpy.testing import assert_allclose
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from mne_mentaltask.classifiers import ShrinkageLDA


@pytest.mark.parametrize("n_tasks", [2, 4])
@pytest.mark.parametrize("n_features", [1, 12, 700])
def test_equals_scikit_learn(n_features, n_tasks):
    rng = np.random.default_rng(0)
    y = rng.integers(n_tasks, size=120)
    X = rng.standard_normal((120, 5)) @ rng.standard_normal((5, n_features))
    X = (X + rng.standard_normal(X.shape) + 0.2 * y[:, None]) * rng.lognormal(
        0, 3, n_features
    )
    priors = np.full(n_tasks, 1 / n_tasks)
    lda = LinearDiscriminantAnalysis("lsqr", "auto", priors)
    ours, theirs = (
        model.fit(X[:90], y[:90]).predict_proba(X[90:])
        for model in (ShrinkageLDA(), make_pipeline(StandardScaler(), lda))
    )
    assert_allclose(ours, theirs, atol=1e-8)
