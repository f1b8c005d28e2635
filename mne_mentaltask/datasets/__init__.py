"""The Purdue and BCI Competition IV 2a recordings, as Raw and Epochs."""

from ._bci2a import fetch_bci2a, read_bci2a
from ._keirn import fetch_keirn, read_keirn

__all__ = ["fetch_bci2a", "fetch_keirn", "read_bci2a", "read_keirn"]
