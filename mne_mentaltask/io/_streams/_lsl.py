"""Reach the Lab Streaming Layer (LSL) through mne-lsl, and publish on it."""

import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np

_FLUSH = 0.2  # seconds: an outlet that closes drops what it has not yet sent


def import_lsl() -> Any:
    """Give ``mne_lsl.lsl``, or say how to install it."""
    try:
        from mne_lsl import lsl
    except ImportError as error:
        raise ImportError(
            "Streams need mne-lsl. Install it with: pip install "
            '"mne-mentaltask[live]", or pip install mne-lsl.'
        ) from error
    return lsl


def unix_offset() -> float:
    """Give LSL's time less Unix time."""
    return float(import_lsl().local_clock()) - time.time()


@contextmanager
def decision_outlet(
    name: str, channels: list[str], last: Sequence[float]
) -> Iterator[Callable[[Sequence[float]], None]]:
    """Open a stream, give the function that sends a sample, and end with ``last``."""
    lsl = import_lsl()
    info = lsl.StreamInfo(name, "Decisions", len(channels), 0.0, "float32", name)
    info.set_channel_names(channels)
    outlet = lsl.StreamOutlet(info)

    def send(values: Sequence[float]) -> None:
        outlet.push_sample(np.array(values, np.float32))

    try:
        yield send
    finally:
        send(last)
        time.sleep(_FLUSH * outlet.has_consumers)
