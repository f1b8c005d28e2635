"""Turn feature sets and users' pipelines into work that can be run fold by fold."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import mne
import numpy as np
from sklearn.base import clone
from sklearn.pipeline import FeatureUnion, Pipeline, make_pipeline
from sklearn.preprocessing import FunctionTransformer

from .._utils._messages import collect_notes, one_line, quiet
from .._utils._typing import Array
from ..classifiers import ShrinkageLDA
from ..features import EpochsEstimator, EpochsTransformer
from ..trials import pick_names, shareable

Estimators = Mapping[str, Any] | Sequence[Any]


class EachWindow(FunctionTransformer):
    """A first step that treats each window alone, so that all folds can share it."""


@dataclass(frozen=True)
class Candidate:
    """What is left to fit in each fold, and the data to fit it on."""

    model: Any
    data: mne.BaseEpochs | Array


@dataclass(frozen=True)
class Outcome:
    """A fold's predicted classes and outputs, or why it failed."""

    predicted: Array
    outputs: Array
    notes: list[str]
    problem: str | None = None


def label_estimators(
    *groups: Estimators, extra: Mapping[str, Any] | None = None
) -> dict[str, Any]:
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
    for label, estimator in (extra or {}).items():
        labelled.setdefault(label, estimator)
    if not labelled:
        raise ValueError("There is nothing to compare. Pass features or pipelines.")
    return labelled


def prepare(
    estimator: Any, epochs: mne.BaseEpochs, given: mne.Info, *, lenient: bool = False
) -> Candidate:
    """Compute once what learns nothing.

    ``given`` describes the user's own Epochs. If ``lenient``, picks that ``epochs``
    lacks are passed over.
    """
    model = clone(estimator)
    if not hasattr(model, "predict"):
        model = make_pipeline(model, ShrinkageLDA())
    receivers = list(_receivers(model))
    if not all(isinstance(each, EpochsEstimator) for each in receivers):
        # Other libraries want arrays. Sorted, so that a file's order changes nothing.
        data = epochs.get_data(sorted(epochs.ch_names))
        while isinstance(model, Pipeline) and isinstance(model[0], EachWindow):
            model, data = model[1:], model[0].transform(data)
        return Candidate(model, data)
    for each in receivers:
        if each.picks is None:
            continue
        if lenient or np.asarray(each.picks).dtype.kind not in "UT":
            names = pick_names(given, each.picks)  # indices count the user's channels
            each.picks = [n for n in names if not lenient or n in epochs.ch_names]
    first = model[0] if isinstance(model, Pipeline) and len(model) > 1 else None
    if not isinstance(first, EpochsTransformer) or first.learns:
        return Candidate(model, shareable(epochs))
    return Candidate(model[1:], first.fit_transform(epochs))


def is_ours(estimator: Any) -> bool:
    """Tell whether a row is made of this package's parts, which threads may share."""
    if isinstance(estimator, Pipeline):
        return isinstance(estimator[0], EachWindow) or all(map(is_ours, estimator))
    return isinstance(estimator, EpochsEstimator | ShrinkageLDA)


def run_fold(candidate: Candidate, y: Array, train: Array, test: Array) -> Outcome:
    """Fit on the training windows, and apply to the test windows."""
    with quiet(), collect_notes() as notes:
        try:
            model = clone(candidate.model).fit(candidate.data[train], y[train])
            return Outcome(*_apply(model, candidate.data[test], y.max() + 1), notes)
        except Exception as error:  # whatever a row does wrong, the others are scored
            return Outcome(np.empty(0), np.empty(0), notes, describe_failure(error))


def describe_failure(error: BaseException) -> str:
    """Put an error on one line, with its kind unless it is about the values."""
    kind = "" if isinstance(error, ValueError) else f"{type(error).__name__}: "
    return one_line(f"{kind}{error}")


def _apply(model: Any, X: Any, n_tasks: int) -> tuple[Array, Array]:
    last = model[-1] if isinstance(model, Pipeline) else model
    if isinstance(last, ShrinkageLDA | EpochsEstimator):  # one pass gives both
        outputs = model.predict_proba(X)
        return outputs.argmax(axis=1), outputs
    predicted = np.asarray(model.predict(X))
    if predicted.shape != (len(X),) or not np.isin(predicted, range(n_tasks)).all():
        raise ValueError("It does not predict one task for each window.")
    predicted = predicted.astype(int)
    if hasattr(model, "predict_proba"):
        return predicted, model.predict_proba(X)
    if hasattr(model, "decision_function"):
        margins = model.decision_function(X)
        margins = np.column_stack([-margins, margins]) if margins.ndim == 1 else margins
        # Pairwise margins have no column for each class: then windows vote.
        if np.array_equal(margins.argmax(axis=1), predicted):
            return predicted, margins
    return predicted, np.eye(n_tasks)[predicted]


def _receivers(estimator: Any) -> Iterator[Any]:
    """Yield the parts of a model to which the data go first."""
    if isinstance(estimator, Pipeline):
        yield from _receivers(estimator[0])
    elif isinstance(estimator, FeatureUnion):
        for _, part in estimator.transformer_list:
            yield from _receivers(part)
    elif hasattr(estimator, "estimator"):
        yield from _receivers(estimator.estimator)
    else:
        yield estimator
