"""Time stamps as real writers make them, using nothing from the package."""

from dataclasses import dataclass

import numpy as np


@dataclass
class Link:
    """A device and its link. Times are in seconds."""

    sfreq: float
    packet: int = 12
    jitter: float = 0.01
    spacing: float | None = None  # of stamps within a packet; None dates them back
    rounding: float = 1e-6
    stall: float = 0.0

    def stamp(self, seconds, rng, losses=()):
        """Give stamps, the numbers of the samples that came, and the gaps in them.

        Each loss is a time, and a number of packets.
        """
        n_packets = int(seconds * self.sfreq / self.packet)
        sent = (np.arange(n_packets) + 1) * self.packet / self.sfreq
        arrival = sent + rng.uniform(0, self.jitter, n_packets)
        if self.stall:  # the backlog is worked off at once, or over seconds
            since = sent - rng.uniform(0.1, 0.2) * seconds
            backlog = self.stall - since * rng.choice([1, 0.5, self.stall / 2])
            arrival += np.where(since > 0, np.maximum(backlog, 0), 0)
        within = np.arange(self.packet)
        if self.spacing is None:
            offsets = (within + 1 - self.packet) / self.sfreq
        else:
            offsets = within * self.spacing
        came = np.ones(n_packets, bool)
        for at, n_lost in losses:
            came[np.searchsorted(sent, at) :][:n_lost] = False
        numbers = np.flatnonzero(came.repeat(self.packet))
        stamps = (arrival[came, np.newaxis] + offsets).ravel()
        stamps = 1.7e9 + np.round(stamps / self.rounding) * self.rounding
        return stamps, numbers, np.flatnonzero(np.diff(numbers) > 1) + 1


def random_link(rng):
    """Draw from the ranges that were measured on real files; give the nominal rate."""
    nominal = int(rng.choice([125, 128, 160, 200, 250, 256, 300, 500]))
    packet = int(rng.choice([1, 4, 9, 10, 12, 32, 60, 120]))
    link = Link(
        nominal * rng.uniform(0.999, 1.001),
        packet,
        rng.choice([0.002, 0.012, 0.03, 0.06, 0.15]),
        rng.choice([None, 0, 5e-6, min(0.001, 0.25 / nominal)][packet > 32 :]),
        rng.choice([1e-6, 0.001, 0.005]),
        rng.choice([0, 0.06, 0.2, 1.8]),
    )
    return link, nominal
