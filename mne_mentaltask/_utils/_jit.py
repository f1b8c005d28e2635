"""Compile kernels with Numba on their first call."""

from collections.abc import Callable
from contextlib import suppress
from functools import cache, wraps
from typing import Any, ParamSpec, TypeVar

_P = ParamSpec("_P")
_R = TypeVar("_R")


def kernel(function: Callable[_P, _R]) -> Callable[_P, _R]:
    """Mark a self-contained function of arrays and numbers for compilation.

    Sums may be reordered and fused, so that loops use vector instructions. NaN and
    infinity keep their meaning.
    """

    @cache
    def compiled(cached: bool) -> Any:
        import numba

        return numba.njit(
            function,
            cache=cached,
            nogil=True,
            error_model="numpy",
            fastmath={"contract", "reassoc"},
        )

    cache_works = True

    @wraps(function)
    def call(*args: _P.args, **kwargs: _P.kwargs) -> _R:
        nonlocal cache_works
        # A damaged or unwritable cache fails in many ways, all before the kernel runs.
        # Any other error is raised again by the last call.
        if cache_works:
            with suppress(Exception):
                return compiled(True)(*args, **kwargs)
            with suppress(Exception):
                compiled(True).recompile()  # empties the cache's index
                return compiled(True)(*args, **kwargs)
            cache_works = False
        return compiled(False)(*args, **kwargs)

    return call
