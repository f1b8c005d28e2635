"""Send LSL streams from a second process: ``senders.py KIND NAME [ARGUMENT ...]``."""

import subprocess
import sys
import time
from contextlib import contextmanager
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


if __name__ == "__main__":
    {"headset": headset, "player": player}[sys.argv[1]](*sys.argv[2:])
