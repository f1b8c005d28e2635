"""Second-order blind identification, and automatic removal of eyeblinks."""

from ._blink_removal import remove_blinks
from ._blink_rule import find_bads_blink
from ._separation import sobi
from ._sobi import SOBI

__all__ = ["SOBI", "find_bads_blink", "remove_blinks", "sobi"]
