"""Decode mental tasks and motor imagery from EEG with MNE-Python."""

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

__all__ = [
    "classifiers",
    "data_origin",
    "datasets",
    "evaluation",
    "features",
    "make_windows",
    "preprocessing",
    "simulation",
    "viz",
]

if TYPE_CHECKING:
    from . import (
        classifiers,
        datasets,
        evaluation,
        features,
        preprocessing,
        simulation,
        viz,
    )
    from ._origin import data_origin
    from ._windows import make_windows
else:
    _FUNCTION_MODULES = {"data_origin": "._origin", "make_windows": "._windows"}

    # scikit-learn, pandas and Matplotlib take seconds to import: wait until asked.
    def __getattr__(name: str) -> object:
        if name in _FUNCTION_MODULES:
            return getattr(import_module(_FUNCTION_MODULES[name], __name__), name)
        if name in __all__:
            return import_module(f".{name}", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
