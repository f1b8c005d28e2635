"""Compile kernels with Numba on their first call."""

from collections.abc import Callable
from functools import cache, wraps
from typing import ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Mark a self-contained function of arrays and numbers for compilation.

    Sums may be reordered and fused, so that loops use vector instructions. NaN and
    infinity keep their meaning.
    """

    @cache
    def compiled() -> Callable[_P, _R]:
        import numba

        options = {
            "nogil": True,
            "error_model": "numpy",
            "fastmath": {"contract", "reassoc"},
        }
        try:
            return numba.njit(cache=True, **options)(function)
        except RuntimeError:  # neither the package nor the user's cache is writable
            return numba.njit(**options)(function)

    @wraps(function)
    def call(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        return compiled()(*args, **kwargs)

    return call
