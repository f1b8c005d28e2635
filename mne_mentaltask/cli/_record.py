"""The ``record`` command."""

import shlex
from argparse import Namespace
from functools import partial

from .. import io
from .._utils._messages import counted
from ..io._streams._record import check_recording
from ..trials import count_markers
from ._parser import PROGRAM
from ._terminal import as_text


def run(options: Namespace) -> None:
    """Show cues, and save the stream."""
    check_recording(options.tasks, options.out)
    with io.LiveStream(options.stream, unit=options.unit) as source:
        print(
            f"Recording {source.name!r}. Do each task while its name shows, and relax "
            "at '+'.",
            flush=True,
        )
        raw = io.record_trials(
            source,
            [as_text(task) for task in options.tasks],
            options.out,
            n_trials=options.trials,
            duration=options.duration,
            pause=options.pause,
            show=partial(print, end="\n\n", flush=True),
            random_state=options.seed,
        )
    n_trials = sum(count_markers(raw).values())
    print(f"Wrote {options.out}, with {counted(n_trials, 'trial')}. To train on it:")
    print(f"{PROGRAM} train {shlex.quote(str(options.out))} --out decoder.npz")
