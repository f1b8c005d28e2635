"""Send LSL streams from a second process: ``senders.py KIND NAME [ARGUMENT ...]``.

Those named after a program follow its source code, flaws included. None was compared
with a device. They send noise, or replay a recording as ``_Person`` does.
"""

import subprocess
import sys
import time
from contextlib import contextmanager
from itertools import count
from pathlib import Path
from uuid import uuid4

import numpy as np

CHANNELS, SFREQ = ["C3", "C4", "Cz", "Pz", "Timestamp"], 250


@contextmanager
def sending(kind, *arguments, name=None):
    """Give the stream's name and its process, once it is on."""
    name = name or uuid4().hex
    command = [sys.executable, __file__, kind, name, *map(str, arguments)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        try:
            while process.stdout.readline() != b"on\n":
                assert process.poll() is None
            yield name, process
        finally:
            process.kill()


def headset(name):
    """Microvolts: two good channels, one flat, one humming, and each sample's time."""
    from mne_lsl.lsl import StreamInfo, StreamOutlet, local_clock

    info = StreamInfo(name, "EEG", len(CHANNELS), SFREQ, "float64", uuid4().hex)
    info.set_channel_names(CHANNELS)
    outlet, rng, start, sent = (
        StreamOutlet(info),
        np.random.default_rng(0),
        local_clock(),
        0,
    )
    print("on", flush=True)
    while True:
        times = start + (sent + np.arange(25)) / SFREQ
        time.sleep(max(times[-1] - local_clock(), 0))
        data = 20 * rng.standard_normal((25, len(CHANNELS)))
        data[:, 2], data[:, 4] = 0, times
        data[:, 3] += 300 * np.sin(2 * np.pi * 50 * times)
        outlet.push_chunk(data, times[-1])
        sent += 25


def player(name, file):
    """mne-lsl's player, in real time."""
    from mne_lsl.player import PlayerLSL

    with PlayerLSL(file, 16, name=name, annotations=False):
        print("on", flush=True)
        time.sleep(600)


def muse(name, *replay):
    """muse-lsl: Unix time, packets of 12 that may be lost, and siblings of one name."""
    labels = ["TP9", "AF7", "AF8", "TP10", "Right AUX"]
    address = f"Muse{uuid4().hex[:8]}"
    outlet = _outlet(name, "EEG", labels, 256, address, "microvolts")
    _siblings = [
        _outlet(name, kind, list(axes), rate, address)
        for kind, axes, rate in (("PPG", "123", 64), ("ACC", "XYZ", 52))
    ]
    person, rng, unix = _Person(4, *replay), np.random.default_rng(0), time.time()
    for numbers in _packets(256.05, 12, lambda _: rng.uniform(0, 0.04)):
        data = np.c_[person.take(12), rng.normal(0, 60, 12)] // 0.488 * 0.488
        if numbers[0] // 12 % 900 != 899:
            outlet.push_chunk(data.astype("float32"), unix + numbers / 256.05)


def cap(name, *labels):
    """An amplifier with these channels, whose stamps jitter."""
    outlet, person = _outlet(name, "EEG", labels, 250, name), _Person(len(labels))
    for _ in _packets(250, 10, lambda _: 0):
        outlet.push_chunk(person.take(10).astype("float32"))


def openbci(name, *replay):
    """OpenBCI's GUI: no description, raw offsets, mains, and stamps made on sending."""
    outlet = _outlet(name, "EEG", 8, 250, "openbcigui")
    _spectra = _outlet(f"{name}2", "EEG", 125, 250, "openbcigui")
    person, offsets = _Person(8, *replay), np.linspace(-4e4, 3e4, 8)
    for numbers in _packets(250.1, 10, lambda number: max(0.15 - number / 250 % 3, 0)):
        mains = 15 * np.sin(2 * np.pi * 60 / 250 * numbers)[:, np.newaxis]
        outlet.push_chunk((person.take(10) + offsets + mains).astype("float32"))


def unicorn(name, *replay):
    """Unicorn LSL: 17 channels with no labels, each sample stamped on sending."""
    outlet = _outlet(name, "Data", 17, 250, name)
    person, rng = _Person(8, *replay), np.random.default_rng(0)
    for numbers in _packets(250, 4, lambda _: rng.uniform(0, 0.02)):
        motion = rng.normal([0, 1, 0, 0, 0, 0], [0.005] * 3 + [1] * 3, (4, 6))
        battery = np.where(numbers // 600 % 2, 86.66667, 93.33333)
        rows = np.c_[person.take(4) + 2e5, motion, battery, numbers + 1, np.ones(4)]
        for row in rows.astype("float32"):
            outlet.push_sample(row)


class _Person:
    """Microvolts of noise, or of a recording of someone who follows the cues.

    When a task is written to the file ``cues``, the replay jumps to the recording's
    next trial of it. So no trial is sent for two cues.
    """

    def __init__(self, n_channels, file=None, cues=None):
        self._data = np.random.default_rng(0).normal(0, 20, (10**5, n_channels))
        self._at, self._cues, self._n_cues = 0, cues, 0
        if file:
            import mne

            raw = mne.io.read_raw(file, verbose="error")
            self._data = 1e6 * raw.get_data().T
            onsets = raw.time_as_index(raw.annotations.onset - raw.first_time)
            tasks = np.array(list(raw.annotations.description))
            self._trials = {task: iter(onsets[tasks == task]) for task in set(tasks)}

    def take(self, n_times):
        cued = Path(self._cues).read_text().split() if self._cues else []
        if len(cued) > self._n_cues:
            self._at, self._n_cues = next(self._trials[cued[-1]]), len(cued)
        self._at += n_times
        return self._data.take(range(self._at - n_times, self._at), 0, mode="wrap")


def _outlet(name, kind, channels, sfreq, source, unit=None):
    from mne_lsl.lsl import StreamInfo, StreamOutlet

    labels = [] if isinstance(channels, int) else channels
    info = StreamInfo(name, kind, len(labels) or channels, sfreq, "float32", source)
    if labels:
        info.set_channel_names(labels)
        info.set_channel_types(kind)
    if unit:
        info.set_channel_units(unit)
    return StreamOutlet(info)


def _packets(sfreq, size, delay):
    """Yield the numbers of each packet's samples, ``delay`` after the last is taken."""
    start = time.monotonic()
    print("on", flush=True)
    for first in count(0, size):
        due = start + (first + size - 1) / sfreq + delay(first)
        time.sleep(max(due - time.monotonic(), 0))
        yield first + np.arange(size)


if __name__ == "__main__":
    kinds = {
        each.__name__: each for each in (headset, player, cap, muse, openbci, unicorn)
    }
    kinds[sys.argv[1]](*sys.argv[2:])
