"""Decode mental tasks and motor imagery from EEG with MNE-Python."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.2.0"

__all__ = [
    "classifiers",
    "data_origin",
    "datasets",
    "decoding",
    "evaluation",
    "features",
    "io",
    "make_windows",
    "mark_trials",
    "preprocessing",
    "simulation",
    "trials",
    "viz",
]

if TYPE_CHECKING:
    from . import (
        classifiers,
        datasets,
        decoding,
        evaluation,
        features,
        io,
        preprocessing,
        simulation,
        trials,
        viz,
    )
    from .trials import data_origin, make_windows, mark_trials
else:
    _FROM_TRIALS = ("data_origin", "make_windows", "mark_trials")

    # scikit-learn, pandas and Matplotlib take seconds to import: wait until asked.
    def __getattr__(name: str) -> object:
        if name in _FROM_TRIALS:
            return getattr(import_module(".trials", __name__), name)
        if name in __all__:
            return import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
