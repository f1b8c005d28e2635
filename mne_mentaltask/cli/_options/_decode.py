"""The options of ``decode``."""

from pathlib import Path

from ._inputs import Add, add_reading, add_trials
from ._record import add_channels

PURPOSE = "run a saved decoder on a file or an LSL stream"
EXAMPLES = ("me.npz later_raw.fif", "me.npz --stream MyHeadset --dwell 1")


def add_rest(add: Add) -> None:
    """Add the option that names the task of rest."""
    add(
        "--rest",
        default="rest",
        metavar="TASK",
        help="gives no command (default: rest)",
    )


def add_options(add: Add) -> None:
    """Add the command's options."""
    add("decoder", type=Path, metavar="DECODER", help="a file from train")
    add("file", nargs="?", metavar="FILE", help="a recording")
    add("--stream", metavar="NAME", help="an LSL stream, instead of FILE")
    add_channels(add)
    add_reading(add)
    add_trials(add)
    add(
        "--step",
        type=float,
        default=0.25,
        metavar="S",
        help="between decisions (default: 0.25)",
    )
    add("--smooth", type=float, default=0.0, metavar="S", help="average over this time")
    add("--min-confidence", type=float, default=0.0, metavar="P", help="else abstain")
    add(
        "--dwell",
        type=float,
        metavar="S",
        help="give a command when a task has held this long",
    )
    add_rest(add)
    add("--recenter", action="store_true", help="follow a new day's drift")
    add("--publish", metavar="NAME", help="send the decisions as an LSL stream")
    add(
        "--duration",
        type=float,
        metavar="S",
        help="of a stream (default: until Ctrl-C)",
    )
    add("--json", action="store_true", help="print a line of JSON for each decision")
