"""Time a call, and trace its memory."""

import time
import tracemalloc


def best_time(call, repeats=5, budget=10):
    """Give the shortest of several runs and the result; stop after ``budget`` s.

    Quick calls repeat for two seconds, so that one hiccup cannot spoil them all.
    """
    times = []
    while (len(times) < repeats or sum(times) < 2) and sum(times) < budget:
        start = time.perf_counter()
        result = call()
        times.append(time.perf_counter() - start)
    return min(times), result


def peak_megabytes(call):
    """Give the most memory that the call's arrays take at once."""
    tracemalloc.start()
    call()
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    return peak / 1e6


def verdict(met):
    return "met" if met else "MISSED"
