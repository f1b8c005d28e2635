"""From taking a chunk off LSL to its decision, on loopback. Simulated."""

import os
import time
from itertools import islice

import numpy as np
import pandas as pd
from headsets import SETTINGS
from live import CAPS, make_stream
from senders import sending
from timing import verdict

from mne_mentaltask.decoding import decode_stream
from mne_mentaltask.io import LiveStream


class TimedStream(LiveStream):
    def read(self):
        self.asked = time.thread_time()
        return super().read()


def measure():
    os.environ["LSLAPICFG"] = str(SETTINGS)
    rows = {}
    for n_channels, limit in ((8, 5), (64, 20)):
        stream = make_stream(n_channels, 2, np.random.default_rng(0))
        with (
            sending("cap", *CAPS[n_channels]) as (name, _),
            TimedStream(name, unit="uV") as source,
        ):
            waits = [
                1000 * (time.thread_time() - source.asked)
                for _ in islice(decode_stream(stream, source), 500)
            ]
        median, worst = np.percentile(waits, [50, 99]).round(2)
        rows[f"{n_channels} channels"] = (
            median,
            worst,
            f"{limit} {verdict(worst < limit)}",
        )
    yield pd.DataFrame(rows, ["median (ms of CPU)", "99th percentile", "limit"]).T
