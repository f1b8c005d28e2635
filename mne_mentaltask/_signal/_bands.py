"""Lists of frequency bands."""

from collections.abc import Mapping, Sequence
from typing import TypeAlias

Band: TypeAlias = tuple[float, float]
Bands: TypeAlias = Sequence[Band] | Mapping[str, Band] | None


def named_bands(bands: Bands, default: Sequence[Band]) -> dict[str, Band]:
    """Check the form of ``bands``, and name each one."""
    given = default if bands is None else bands
    try:
        values = given.values() if isinstance(given, Mapping) else given
        edges = [(float(low), float(high)) for low, high in values]
    except (TypeError, ValueError):
        edges = []
    if not edges or len(set(edges)) < len(edges):
        raise ValueError(f"bands must be distinct (low, high) pairs, got {bands!r}.")
    if isinstance(given, Mapping):
        return dict(zip(map(str, given), edges, strict=True))
    return {f"{low:g}-{high:g}Hz": (low, high) for low, high in edges}


def clip_bands(bands: Sequence[Band], low: float, high: float) -> list[Band]:
    """Keep the parts of ``bands`` within a range, where these are 2 Hz wide or more."""
    clipped = dict.fromkeys((max(a, low), min(b, high)) for a, b in bands)
    return [(a, b) for a, b in clipped if b - a >= 2] or [(low, high)]
