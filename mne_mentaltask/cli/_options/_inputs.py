"""The options that several commands share."""

from collections.abc import Callable
from typing import Any

Add = Callable[..., Any]


def add_reading(add: Add) -> None:
    """Add the options for reading a file."""
    add("--sfreq", type=float, metavar="HZ", help="the rate of a table with no times")
    add("--unit", metavar="UNIT", help="V, mV, uV or nV (default: judged by size)")
    add(
        "--events",
        action="append",
        metavar="FILE",
        help="a table of onsets and names; repeat it for each recording",
    )
    add("--event-column", metavar="NAME", help="the column that names the markers")
    add("--onset-column", metavar="NAME", help="the column of onsets in --events")
    add("--xdf-stream", metavar="NAME", help="in XDF (default: the one with EEG)")
    add("--board", metavar="NAME", help="BrainFlow's, where its file cannot tell")


def add_trials(add: Add) -> None:
    """Add the options that make trials of markers."""
    add(
        "--tasks",
        nargs="+",
        metavar="TASK",
        help="markers, or NAME=MARKER[,MARKER] (default: all trials)",
    )
    add(
        "--trial",
        nargs=2,
        type=float,
        metavar=("FROM", "TO"),
        help="seconds after each marker (default: its duration)",
    )


def add_inputs(add: Add) -> None:
    """Add the sources, and the options for windows and folds."""
    add(
        "sources",
        nargs="+",
        metavar="SOURCE",
        help="simulated, keirn, bci2a, eegbci, BIDS_FOLDER, FILE ..., TASK=FILE ... or "
        "TASK=FOLDER ...",
    )
    add("--subject", metavar="N", help="of a data set or BIDS folder: 3, 1-8 or 1,4")
    add("--session", choices=("train", "test"), help="of bci2a (default: train)")
    add(
        "--runs",
        nargs="+",
        metavar="N",
        help="of eegbci: 3 4, or 3-14 (default: 4 8 12)",
    )
    add_reading(add)
    add_trials(add)
    add("--picks", nargs="+", metavar="CH", help="channels (default: good EEG or MEG)")
    add("--step", type=float, metavar="S", help="between windows (default: no overlap)")
    add(
        "--band",
        nargs=2,
        type=float,
        metavar=("LOW", "HIGH"),
        help="Hz to keep (default: 1 40)",
    )
    add("--no-filter", action="store_true", help="use the signal as it was recorded")
    add("--keep-blinks", action="store_true", help="do not remove blinks")
    add(
        "--split",
        default="auto",
        choices=("auto", "trial", "run", "session", "subject"),
        help="what to leave out",
    )
    add("--folds", type=int, default=5, metavar="N", help="at most (default: 5)")
    add("--n-jobs", type=int, metavar="N", help="jobs at once; -1 uses all cores")
