"""Published recordings, as Raw and Epochs."""

from ._bci2a import fetch_bci2a, read_bci2a
from ._bci2a_design import BCI2A as BCI2A
from ._eegbci import fetch_eegbci
from ._keirn import fetch_keirn, read_keirn
from ._keirn_design import KEIRN as KEIRN

__all__ = ["fetch_bci2a", "fetch_eegbci", "fetch_keirn", "read_bci2a", "read_keirn"]
