"""Speed beside peers, on simulated input. A pass is ``X.sum()``."""

from functools import partial

import pandas as pd
from timing import best_time, verdict
from workloads import WORKLOADS


def measure():
    rows = {}
    for name, work in WORKLOADS.items():
        X = work.make_input()
        work.call(X)  # compile
        one_pass, _ = best_time(X.sum)
        for peer, target in work.rivals.items():
            peer(X[:2])  # librosa compiles too
            ours, result = best_time(partial(work.call, X))
            theirs, expected = best_time(partial(peer, X), budget=20)
            distance = work.distance(result, expected)
            assert distance < work.tolerance, f"{name} is {distance} from its peer"
            rows[name, peer.__name__] = {
                "ours (ms)": round(1000 * ours),
                "peer (ms)": round(1000 * theirs),
                "ratio": round(theirs / ours, 1),
                "target": f"{target} {verdict(theirs >= target * ours)}"
                if target
                else "",
                "passes": round(ours / one_pass),
                "distance": f"{distance:.0e}",
            }
    yield pd.DataFrame.from_dict(rows, orient="index")
