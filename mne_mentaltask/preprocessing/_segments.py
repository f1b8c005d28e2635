"""Choose the stretches of a Raw or Epochs to fit on, by the rules of ``ICA.fit``."""

import math
from functools import partial
from numbers import Integral

import mne
import numpy as np
from mne.utils import logger

from .._utils._checks import check_number, check_option
from .._utils._typing import Array
from ..trials import good_spans
from ._covariance import Segment

Span = tuple[int, int]


def raw_spans(
    raw: mne.io.BaseRaw, start: float | None, stop: float | None, skip_bad: bool
) -> list[Span]:
    """List the unbroken ranges between two samples (int) or times (float)."""
    first = 0 if start is None else _as_sample(raw, "start", start)
    last = raw.n_times if stop is None else _as_sample(raw, "stop", stop)
    spans = good_spans(raw, skip_bad=skip_bad)
    clipped = [(max(begin, first), min(end, last)) for begin, end in spans]
    return [(begin, end) for begin, end in clipped if begin < end]


def reject_blocks(
    raw: mne.io.BaseRaw,
    rows: list[int],
    spans: list[Span],
    reject: dict[str, float],
    flat: dict[str, float],
    tstep: float,
) -> tuple[list[Span], list[Span]]:
    """Split spans into those kept and the blocks whose peak-to-peak size is not."""
    for kind in (*reject, *flat):
        check_option(
            "A key of reject or flat", kind, mne.io.get_channel_type_constants()
        )
    types = raw.get_channel_types(rows)
    most = np.array([reject.get(kind, np.inf) for kind in types])
    least = np.array([flat.get(kind, 0.0) for kind in types])
    step = math.ceil(check_number("tstep", tstep) * raw.info["sfreq"])
    kept: list[Span] = []
    dropped: list[Span] = []
    for begin, end in spans:
        for first in range(begin, end, step):
            last = min(first + step, end)
            size = np.ptp(_read(raw, rows, 0, first, last), axis=1)
            if np.any(size > most) or np.any(size < least):
                dropped.append((first, last))
            elif first > begin and kept and kept[-1][1] == first:
                kept[-1] = (kept[-1][0], last)
            else:
                kept.append((first, last))
    logger.info(f"Rejected {len(dropped)} blocks of {tstep:g} s")
    return kept, dropped


def raw_segments(
    raw: mne.io.BaseRaw, rows: list[int], spans: list[Span]
) -> list[Segment]:
    """Wrap spans so that they are read piece by piece, and never copied whole."""
    return [
        Segment(end - begin, partial(_read, raw, rows, begin)) for begin, end in spans
    ]


def _read(
    raw: mne.io.BaseRaw, rows: list[int], offset: int, start: int, stop: int
) -> Array:
    return raw.get_data(np.array(rows), offset + start, offset + stop, verbose=False)


def _as_sample(raw: mne.io.BaseRaw, name: str, value: float) -> int:
    check_number(name, value, bounds="[)")
    return int(value if isinstance(value, Integral) else raw.time_as_index(value)[0])
