"""Splits that do not leak, scores, and the comparison of feature sets."""

from ._compare import compare_features
from ._feature_sets import default_features
from ._jobs import run_jobs
from ._scores import accuracy_by_windows, kappa_over_time
from ._splits import make_folds, trial_partitions
from ._summary import format_comparison

__all__ = [
    "accuracy_by_windows",
    "compare_features",
    "default_features",
    "format_comparison",
    "kappa_over_time",
    "make_folds",
    "run_jobs",
    "trial_partitions",
]
