"""Seeded recordings with a known truth, made offline."""

from ._bci2a import simulate_bci2a
from ._keirn import simulate_keirn
from ._median_nerve import simulate_median_nerve

__all__ = ["simulate_bci2a", "simulate_keirn", "simulate_median_nerve"]
