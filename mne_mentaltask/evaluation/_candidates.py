"""Turn feature sets and users' pipelines into work that can be run fold by fold."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np
from sklearn.base import clone
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.pipeline import FeatureUnion, Pipeline, make_pipeline
from sklearn.preprocessing import StandardScaler

from .._typing import Array
from ..features import EpochsTransformer

Estimators = Mapping[str, Any] | Sequence[Any]

# LDA takes time in the cube of this number, and memory in its square.
_MOST_FEATURES = 2500


@dataclass(frozen=True)
class Candidate:
    """What is left to fit in each fold, and the data to fit it on."""

    model: Any
    data: mne.BaseEpochs | Array


def label_estimators(*groups: Estimators) -> dict[str, Any]:
    """Give each estimator its user's label, or else the name of its class."""
    labelled: dict[str, Any] = {}
    for group in groups:
        if hasattr(group, "fit"):
            group = [group]
        if isinstance(group, Mapping):
            items = [(str(label), each) for label, each in group.items()]
        else:
            items = [(type(each).__name__, each) for each in group]
        for label, estimator in items:
            if not hasattr(estimator, "fit") or isinstance(estimator, type):
                raise TypeError(
                    f"Expected an estimator such as AR(), got {estimator!r}."
                )
            if label in labelled:
                raise ValueError(
                    f"Two rows are called {label!r}. Pass a dict with distinct labels."
                )
            labelled[label] = estimator
    if not labelled:
        raise ValueError("There is nothing to compare. Pass features or pipelines.")
    return labelled


def prepare(
    estimator: Any, epochs: mne.BaseEpochs, y: Array, train: Array
) -> Candidate:
    """Compute once what learns nothing; raise ValueError if the features cannot run."""
    model = estimator
    if not hasattr(estimator, "predict"):
        # Equal priors, so that the commonest task is not favoured.
        priors = np.full(y.max() + 1, 1 / (y.max() + 1))
        lda = LinearDiscriminantAnalysis("lsqr", shrinkage="auto", priors=priors)
        model = make_pipeline(estimator, StandardScaler(), lda)
    first = model[0] if isinstance(model, Pipeline) and len(model) > 1 else None
    if not isinstance(first, EpochsTransformer):
        takes_epochs = _takes_epochs(model)
        return Candidate(model, epochs if takes_epochs else epochs.get_data(copy=False))

    # A trial fit finds what cannot run. One that learns is then thrown away.
    probe = clone(first).fit(
        *((epochs[train], y[train]) if first.learns else (epochs,))
    )
    n_features = len(probe.get_feature_names_out())
    if model is not estimator and n_features > _MOST_FEATURES:
        raise ValueError(
            f"{n_features} features are too many for LDA (at most {_MOST_FEATURES}). "
            "Pick fewer channels, or pass a pipeline with another classifier."
        )
    if first.learns:
        return Candidate(model, epochs)
    return Candidate(model[1:], probe.transform(epochs))


def run_fold(
    candidate: Candidate, y: Array, train: Array, test: Array
) -> tuple[Array, Array]:
    """Fit on the training windows; give the test windows' classes and outputs."""
    with mne.use_log_level("warning"):
        model = clone(candidate.model).fit(candidate.data[train], y[train])
        X = candidate.data[test]
        predicted = np.asarray(model.predict(X))
        if hasattr(model, "predict_proba"):
            return predicted, model.predict_proba(X)
        votes = np.eye(y.max() + 1)[predicted]
        if hasattr(model, "decision_function"):
            margins = model.decision_function(X)
            margins = (
                np.column_stack([-margins, margins]) if margins.ndim == 1 else margins
            )
            # Pairwise margins have no column for each class: then windows vote.
            if np.array_equal(margins.argmax(axis=1), predicted):
                return predicted, margins
    return predicted, votes


def _takes_epochs(estimator: Any) -> bool:
    """Tell whether the data go first to this package; other libraries want arrays."""
    if isinstance(estimator, Pipeline):
        return _takes_epochs(estimator[0])
    if isinstance(estimator, FeatureUnion):
        return all(_takes_epochs(part) for _, part in estimator.transformer_list)
    if hasattr(estimator, "estimator"):
        return _takes_epochs(estimator.estimator)
    return isinstance(estimator, EpochsTransformer)
