"""Band limits, second-order blind identification, and removal of eyeblinks."""

from ._band import STOP_RATIO as STOP_RATIO, limit_band
from ._blink_removal import remove_blinks
from ._blink_rule import find_bads_blink
from ._separation import sobi
from ._sobi import SOBI

__all__ = ["SOBI", "find_bads_blink", "limit_band", "remove_blinks", "sobi"]
