"""A stand-in for LSL whose time passes only by sleeping, so minutes take a moment."""

from types import SimpleNamespace
from uuid import uuid4

import numpy as np
import pytest

from mne_mentaltask.io._streams import _find, _live, _lsl


class Network:
    """Has what the package uses of ``mne_lsl.lsl`` and of ``time``."""

    def __init__(self):
        self.now, self.streams, self.published = 100.0, [], []
        self.StreamInfo = _lsl.import_lsl().StreamInfo

    def add(self, channels=("C3", "C4", "Cz", "Time"), **settings):
        self.streams.append(Stream(self, channels, **settings))
        return self.streams[-1]

    def local_clock(self):
        return self.now

    monotonic = time = local_clock

    def sleep(self, seconds):
        self.now += max(seconds, 0.01)

    def resolve_streams(self, timeout, name=None, minimum=1):
        if name is not None:
            return []
        self.now += timeout
        return [s for s in self.streams if s.created_at <= self.now < s.ends_at]

    def StreamInlet(self, stream, **options):
        stream.n_sent = int((self.now - stream.created_at) * stream.rate) // 10 * 10
        return stream

    def StreamOutlet(self, info):
        self.channels = info.get_channel_names()
        return SimpleNamespace(push_sample=self.published.append, has_consumers=False)


class Stream:
    """A sender of packets of ten, with its description, and the inlet that reads it.

    ``signal`` and ``arrival`` are functions of the times at which samples are taken. A
    packet that arrives at NaN is lost. By default the last channel holds those times.
    """

    def __init__(self, network, channels, types=(), unit=None, **settings):
        labels = [] if isinstance(channels, int) else list(channels)
        self.network, self.n_channels = network, len(labels) or channels
        self.name, self.stype, self.source_id, self.uid = "it", "EEG", "one", uuid4()
        self.sfreq, self.rate, self.dtype, self.hostname = 250, 250, "float64", "here"
        self.created_at, self.ends_at, self.arrival = 99, np.inf, lambda t: t
        self.rng = np.random.default_rng(0)
        vars(self).update(settings)
        self._info = network.StreamInfo("it", "", self.n_channels, 250, "float64", "")
        self.desc = self._info.desc
        parent = self.desc.append_child("channels")
        for label, kind in zip(labels, types or [""] * len(labels), strict=True):
            node = parent.append_child("channel")
            for key, value in (("label", label), ("type", kind), ("unit", unit or "")):
                node.append_child_value(key, value)

    def signal(self, times):
        return np.c_[self.rng.normal(0, 20, (10, self.n_channels - 1)), times]

    def pull_chunk(self, timeout, most):
        if self.network.now >= self.ends_at:
            raise RuntimeError("The stream connection has been lost.")
        data, stamps = [np.empty((0, self.n_channels))], []
        while len(stamps) < most:
            times = self.created_at + (self.n_sent + np.arange(10)) / self.rate
            if (
                np.fmax(arrival := self.arrival(times[-1]), times[-1])
                > self.network.now
            ):
                break
            self.n_sent += 10
            if not np.isnan(arrival):
                data.append(self.signal(times))
                stamps += list(times)
        return np.vstack(data), stamps

    def open_stream(self, timeout):
        self.network.now += 0.5

    def close_stream(self):
        pass

    def get_sinfo(self, timeout):
        return self

    def time_correction(self, timeout):
        return 0.0


@pytest.fixture
def lsl(monkeypatch):
    network = Network()
    for module in (_find, _live, _lsl):
        monkeypatch.setattr(module, "import_lsl", lambda: network)
        monkeypatch.setattr(module, "time", network)
    return network
