"""The commands and their options."""

import argparse
from collections.abc import Callable
from pathlib import Path
from typing import Any, NoReturn

from .. import __version__

PROGRAM = "mne-mentaltask"
_Add = Callable[..., Any]
_EXAMPLES = {
    "compare": (
        "simulated",
        "eegbci --subject 1-12 --tasks left_hand right_hand --split run",
        "session.xdf --tasks left=1 right=2 --trial 0.5 4 --report out.html",
        "rest=rest.edf arithmetic=sums.edf --picks C3 C4",
    ),
    "info": ("session.xdf",),
    "record": ("--stream MyHeadset --tasks rest arithmetic --out me_raw.fif",),
    "train": ("me_raw.fif --out me.npz",),
    "decode": ("me.npz later_raw.fif", "me.npz --stream MyHeadset --smooth 2"),
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{PROGRAM}: error: {message}. See '{self.prog} --help'.\n")


def make_parser() -> argparse.ArgumentParser:
    """Describe the command line."""
    parser = _Parser(prog=PROGRAM, description="Decode mental tasks from EEG.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    for name, (purpose, add_options) in {
        "compare": ("find whether the tasks can be told apart, and by what", _compare),
        "info": ("show a recording's channels and markers", _info),
        "record": ("cue tasks, and record them from an LSL stream", _record),
        "train": ("score a decoder, and save it", _train),
        "decode": ("run a saved decoder on a file or an LSL stream", _decode),
    }.items():
        examples = "".join(f"  {PROGRAM} {name} {each}\n" for each in _EXAMPLES[name])
        command = commands.add_parser(
            name,
            help=purpose,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=f"examples:\n{examples}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
        )
        add_options(command.add_argument)
    return parser


def _reading(add: _Add) -> None:
    add("--sfreq", type=float, metavar="HZ", help="the rate of a table with no times")
    add("--unit", metavar="UNIT", help="V, mV, uV or nV (default: judged by size)")


def _trials(add: _Add) -> None:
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


def _inputs(add: _Add) -> None:
    add(
        "sources",
        nargs="+",
        metavar="SOURCE",
        help="simulated, keirn, bci2a, eegbci, BIDS_FOLDER, FILE ... or TASK=FILE ...",
    )
    add("--subject", metavar="N", help="of a data set or BIDS folder: 3, 1-8 or 1,4")
    add("--session", choices=("train", "test"), help="of bci2a (default: train)")
    _reading(add)
    _trials(add)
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


def _compare(add: _Add) -> None:
    _inputs(add)
    add("--window", type=float, default=0.5, metavar="S", help="seconds (default: 0.5)")
    add("--blink-channel", metavar="CH", help="where blinks are largest (default: EOG)")
    add(
        "--recenter",
        action="store_true",
        help="centre TaskDecoder on unlabelled test data",
    )
    add("--report", type=Path, metavar="FILE.html", help="write a report with figures")
    add("--json", action="store_true", help="print the rows as JSON")


def _info(add: _Add) -> None:
    add("file", metavar="FILE", help="a recording, or a BIDS folder")
    add("--subject", metavar="N", help="in a Purdue file or a BIDS folder")
    _reading(add)


def _record(add: _Add) -> None:
    add("--stream", required=True, metavar="NAME", help="the LSL stream")
    add("--tasks", required=True, nargs="+", metavar="TASK", help="two or more")
    add("--out", required=True, type=Path, metavar="FILE.fif", help="a new file")
    add(
        "--trials", type=int, default=20, metavar="N", help="of each task (default: 20)"
    )
    add(
        "--duration",
        type=float,
        default=4.0,
        metavar="S",
        help="of a trial (default: 4)",
    )
    add(
        "--pause",
        type=float,
        default=2.0,
        metavar="S",
        help="between trials (default: 2)",
    )
    add("--unit", metavar="UNIT", help="V, mV, uV or nV (default: judged by size)")
    add("--seed", type=int, metavar="N", help="of the order (default: new each time)")


def _train(add: _Add) -> None:
    _inputs(add)
    add(
        "--window",
        type=float,
        metavar="S",
        help="seconds (default: 2, if the trials allow)",
    )
    add(
        "--out", required=True, type=Path, metavar="FILE.npz", help="the decoder's file"
    )
    add("--overwrite", action="store_true", help="replace that file")


def _decode(add: _Add) -> None:
    add("decoder", type=Path, metavar="DECODER", help="a file from train")
    add("file", nargs="?", metavar="FILE", help="a recording")
    add("--stream", metavar="NAME", help="an LSL stream, instead of FILE")
    _reading(add)
    _trials(add)
    add(
        "--step",
        type=float,
        default=0.25,
        metavar="S",
        help="between decisions (default: 0.25)",
    )
    add("--smooth", type=float, default=0.0, metavar="S", help="average over this time")
    add("--min-confidence", type=float, default=0.0, metavar="P", help="else abstain")
    add("--recenter", action="store_true", help="follow a new day's drift")
    add("--publish", metavar="NAME", help="send the decisions as an LSL stream")
    add(
        "--duration",
        type=float,
        metavar="S",
        help="of a stream (default: until Ctrl-C)",
    )
    add("--json", action="store_true", help="print a line of JSON for each decision")
