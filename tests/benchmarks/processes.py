"""Run a program, and watch the time and memory of it and its workers."""

import os
import subprocess
import time
from contextlib import suppress
from dataclasses import dataclass
from tempfile import TemporaryFile

import psutil


@dataclass
class Run:
    seconds: float
    cpu_seconds: float
    megabytes: float
    output: str


def users_environment(**settings):
    """Users set no thread variable, and none of ours."""
    ours = ("MNE_MENTALTASK", "PYTHONPATH")
    kept = [n for n in os.environ if "NUM_THREADS" not in n and not n.startswith(ours)]
    return {name: os.environ[name] for name in kept} | {"MPLBACKEND": "Agg"} | settings


def watch(command, interval=0.05, **options):
    """The memory is the largest sum over the processes, with shared pages once."""
    peak, cpu = 0, {}
    with TemporaryFile("w+") as output, TemporaryFile("w+") as errors:
        start = time.perf_counter()
        parent = psutil.Popen(command, stdout=output, stderr=errors, **options)
        while parent.poll() is None:
            with suppress(psutil.Error):
                family = [parent, *parent.children(recursive=True)]
                peak = max(peak, sum(map(_memory, family)))
                cpu |= {each.pid: sum(each.cpu_times()[:2]) for each in family}
            with suppress(psutil.TimeoutExpired, subprocess.TimeoutExpired):
                parent.wait(interval)
        seconds = time.perf_counter() - start
        output.seek(0), errors.seek(0)
        assert parent.returncode == 0, errors.read()[-3000:]
        return Run(seconds, sum(cpu.values()), peak / 1e6, output.read())


def _memory(process):
    usage = process.memory_full_info()
    return getattr(usage, "pss", usage.rss)  # only Linux has the former
