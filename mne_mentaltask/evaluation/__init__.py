"""Splits that do not leak, scores, controls, the verdict, and studies."""

from ._compare import compare_features
from ._comparison import Comparison
from ._feature_sets import default_features, fit_default_decoder as fit_default_decoder
from ._jobs import run_jobs
from ._over_time import kappa_over_time
from ._partitions import trial_partitions
from ._people import paired_tests, summarize_study
from ._permutation import permutation_test
from ._prepare import Prepared, prepare_windows
from ._published import against_published, format_outcome
from ._scores import accuracy_by_windows
from ._splits import make_folds
from ._study import compare_study
from ._summary import (
    format_comparison,
    format_controls as format_controls,
    format_study,
    study_notes as study_notes,
)
from ._train import train_decoder, train_prior

__all__ = [
    "Comparison",
    "Prepared",
    "accuracy_by_windows",
    "against_published",
    "compare_features",
    "compare_study",
    "default_features",
    "format_comparison",
    "format_outcome",
    "format_study",
    "kappa_over_time",
    "make_folds",
    "paired_tests",
    "permutation_test",
    "prepare_windows",
    "run_jobs",
    "summarize_study",
    "train_decoder",
    "train_prior",
    "trial_partitions",
]
