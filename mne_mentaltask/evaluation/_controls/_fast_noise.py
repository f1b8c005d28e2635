"""What the controls for muscle share, wherever in the spectrum they find it."""

from scipy import fft

from ..._utils._typing import Array
from .._windows import Windows
from ._base import Control, Removal, name_channels

_CLEAN_BELOW = 15.0  # Hz
_CALM = "the jaw loose and the face and neck still in every task"


class FastNoise(Control):
    """Noise on one channel is a poor contact, and on several it is muscle."""

    def removal(self) -> Removal | None:
        dropping = super().removal()
        if dropping is None or len(self.spots()) == 1:
            return dropping

        # Muscle reaches further than any channel's own power shows, and a row that
        # sets channels against each other still finds it there.
        def apply(windows: Windows, train: Array) -> Windows:
            rest = dropping.apply(windows, train)
            return rest.changed(_low_passed(rest.data, rest.sfreq), rest.recorded)

        return Removal(
            apply, f"{dropping.without} and what is above {_CLEAN_BELOW:g} Hz"
        )

    def advice(self) -> str:
        if len(spots := self.spots()) == 1:
            return f"Check the contact of {spots[0]}; if it is sound, keep {_CALM}."
        return f"Keep {_CALM}: the difference is largest at {name_channels(spots)}."


def _low_passed(data: Array, sfreq: float) -> Array:
    """Cut the fast cosines off. A filter would only damp them, and logs undo that."""
    n_times = data.shape[2]
    slow = fft.dct(data)[..., : int(2 * _CLEAN_BELOW * n_times / sfreq) + 1]
    return fft.idct(slow, n=n_times)
