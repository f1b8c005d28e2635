"""Published recordings, as Raw and Epochs."""

from ._bci2a import fetch_bci2a, read_bci2a
from ._eegbci import fetch_eegbci
from ._keirn import fetch_keirn, read_keirn

__all__ = ["fetch_bci2a", "fetch_eegbci", "fetch_keirn", "read_bci2a", "read_keirn"]
