"""What every control is."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar

import numpy as np

from ..._utils._messages import counted
from ..._utils._typing import Array
from ...classifiers import ShrinkageLDA
from .._significance import ALPHA
from .._windows import Windows
from ._spectrum import Spectrum

_MOST_NAMED = 4


@dataclass(frozen=True)
class Removal:
    """A way to take a cause out of the windows.

    ``apply(windows, train)`` cleans all windows, and fits on those of ``train`` alone.
    ``without`` completes the words "without ...".
    """

    apply: Callable[[Windows, Array], Windows]
    without: str

    @classmethod
    def of_channels(cls, windows: Windows, chosen: Array) -> "Removal | None":
        """Drop the chosen channels, unless they are most: then it is everywhere."""
        names = [name for name, bad in zip(windows.names, chosen, strict=True) if bad]
        if not 0 < len(names) <= len(chosen) / 2:
            return None
        return cls(lambda windows, _: windows.without(names), name_channels(names))


class Control(ABC):
    """One possible cause of a score: how to see it, remove it and speak of it.

    To add a control, subclass this in a new module and list it in ``CONTROLS``.
    """

    name: ClassVar[str]
    #: Completes the words "a classifier that knows only ...".
    knows: ClassVar[str]
    #: Whether to remove the cause once it beats chance, however far behind the row.
    always_suspect: ClassVar[bool] = False
    #: Whether the control can tell that a removal has left some of the cause.
    checks_removal: ClassVar[bool] = True
    #: The control that sees this cause better, where the data allow it.
    stands_in_for: ClassVar[str | None] = None

    def __init__(self, windows: Windows, spectrum: Spectrum) -> None:
        self.windows, self.spectrum = windows, spectrum

    @property
    def blind(self) -> str | None:
        """The note that says why the data cannot show this cause, if they cannot."""
        return None

    @property
    def applies(self) -> bool:
        """Whether the control gets a score."""
        return self.blind is None

    @cached_property
    def by_channel(self) -> Array | None:
        """The cause's signs, as (n_windows, n_channels, n_signs), if it has a place."""
        return self.measure()

    @abstractmethod
    def measure(self) -> Array | None:
        """Compute ``by_channel``."""

    def features(self) -> Array:
        """Give all that the classifier gets, with a row for each window."""
        return np.reshape(np.asarray(self.by_channel), (len(self.windows.y), -1))

    def classifier(self) -> Any:
        """Give the classifier."""
        return ShrinkageLDA()

    @property
    def precedence(self) -> float:
        """What to add to its accuracy when several controls could name the cause."""
        return 0.0

    def removal(self) -> Removal | None:
        """Say how to remove the cause: by default, with the channels that show it."""
        if self.by_channel is None:
            return None
        p = self.windows.p_of_tasks(self.by_channel)
        return Removal.of_channels(self.windows, p.min(axis=1) * p.shape[1] <= ALPHA)

    @abstractmethod
    def advice(self) -> str:
        """Say what to do about this cause, in a sentence."""

    def scalp(self) -> dict[str, float]:
        """Give for each channel the share of its strongest sign that tasks explain."""
        if self.by_channel is None:
            return {}
        shares = self.windows.share_of_tasks(self.by_channel).max(axis=1)
        return dict(sorted(zip(self.windows.names, shares.tolist(), strict=True)))

    def spots(self) -> list[str]:
        """List the few channels that show the cause best."""
        shares = self.scalp()
        best = sorted(shares, key=lambda name: -shares[name])[:_MOST_NAMED]
        return [name for name in best if shares[name] >= shares[best[0]] * 2 / 3]


def name_channels(names: list[str]) -> str:
    """Name a few channels, or count many."""
    if len(names) > _MOST_NAMED:
        return counted(len(names), "channel")
    *others, last = sorted(names)
    return f"{', '.join(others)} and {last}" if others else last
