"""Type aliases for the whole package."""

from collections.abc import Sequence
from os import PathLike
from typing import Any, TypeAlias

from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]
PathArg: TypeAlias = str | PathLike[str]
Picks: TypeAlias = str | int | slice | Sequence[str] | Sequence[int] | Array | None
Verbose: TypeAlias = bool | str | int | None
