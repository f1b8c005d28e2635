"""Print the tables of the manual: ``python tests/benchmarks [name ...]``."""

import importlib
import os
import platform
import sys
from importlib.metadata import version
from pathlib import Path

import mne

NAMES = (
    *("speed", "latency", "growth", "jobs", "reading", "commands", "busy", "live"),
    *("reception", "headsets", "blinks", "nulls", "artefacts", "eyes", "decoder"),
    *("transfer", "prior", "steering", "papers", "figures_without_eyes", "gallery"),
)

if __name__ == "__main__":
    sys.path.append(str(Path(__file__).parents[1] / "support"))
    mne.set_log_level("warning")
    if set(sys.argv[1:]) - set(NAMES):
        sys.exit(f"Choose from {', '.join(NAMES)}, or name none to run all.")
    libraries = (
        f"{name} {version(name)}" for name in ("mne", "numpy", "scipy", "numba")
    )
    print(
        f"{platform.machine()}, {os.cpu_count()} cores, Python "
        f"{platform.python_version()}"
    )
    print(*libraries, sep=", ")
    for name in sys.argv[1:] or NAMES:
        module = importlib.import_module(name)
        print(f"\n{module.__doc__}", flush=True)
        for table in module.measure():
            print(f"\n{table.to_string()}", flush=True)
