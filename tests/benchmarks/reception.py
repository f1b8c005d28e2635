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
        chunks = super().read()
        self.answered = time.thread_time()
        return chunks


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
                1000 * (time.thread_time() - np.array([source.answered, source.asked]))
                for _ in islice(decode_stream(stream, source), 500)
            ]
        for part, times in zip(
            ("deciding", "with reading"), np.transpose(waits), strict=True
        ):
            median, worst = np.percentile(times, [50, 99]).round(2)
            judged = f"{limit} {verdict(worst < limit)}"
            rows[f"{n_channels} channels, {part}"] = median, worst, judged
    yield pd.DataFrame(rows, ["median (ms of CPU)", "99th percentile", "limit"]).T
