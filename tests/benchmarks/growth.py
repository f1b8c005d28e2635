"""Time and memory beyond the input, at ten times the size. Simulated input."""

from functools import partial

import pandas as pd
from timing import best_time, peak_megabytes
from workloads import WORKLOADS


def measure():
    rows = {}
    for name, work in WORKLOADS.items():
        small, large = (partial(work.call, work.make_input(n)) for n in (1, 10))
        small()  # compile
        rows[name] = {
            "time ratio": best_time(large)[0] / best_time(small)[0],
            "MB": peak_megabytes(small),
            "MB at ten times": peak_megabytes(large),
        }
    yield pd.DataFrame.from_dict(rows, orient="index").round(1)
