"""From a chunk's arrival to its decision, and memory over ten hours. Simulated."""

import time
import tracemalloc

import mne
import numpy as np
import pandas as pd
from timing import verdict

from mne_mentaltask.decoding import StreamDecoder, TaskDecoder

SFREQ = 250
CAPS = {
    8: ["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"],
    64: mne.channels.make_standard_montage("biosemi64").ch_names,
}


def make_stream(n_channels, seconds, rng, **options):
    X = 1e-5 * rng.standard_normal((40, n_channels, seconds * SFREQ))
    windows = mne.EpochsArray(X, mne.create_info(CAPS[n_channels], SFREQ, "eeg"))
    return StreamDecoder(TaskDecoder().fit(windows, np.arange(40) % 2), **options)


def measure():
    rng, rows = np.random.default_rng(0), {}
    for n_channels, limit in ((8, 3), (64, 15)):
        for seconds in (2, 3):
            stream, waits = make_stream(n_channels, seconds, rng), []
            while len(waits) < 1000:
                chunk = 1e-5 * rng.standard_normal((n_channels, 16))
                start = time.perf_counter()
                if stream.push(chunk):
                    waits.append(1000 * (time.perf_counter() - start))
            median, worst = np.percentile(waits, [50, 99]).round(2)
            rows[f"{n_channels} channels, {seconds} s"] = (
                median,
                worst,
                f"{limit} {verdict(worst < limit)}",
            )
    yield pd.DataFrame(rows, ["median (ms)", "99th percentile", "limit"]).T

    stream, held = make_stream(8, 2, rng, step=1, smooth=4, recenter=True), {}
    tracemalloc.start()
    for minute in range(1, 601):
        stream.push(1e-5 * rng.standard_normal((8, 60 * SFREQ)))
        if minute in (60, 300, 600):
            held[f"{minute // 60} h"] = tracemalloc.get_traced_memory()[0] // 1000
    tracemalloc.stop()
    yield pd.DataFrame(held, ["memory held (kB)"])
