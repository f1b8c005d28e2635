"""The options of ``record``."""

from pathlib import Path

from ._inputs import Add

PURPOSE = "cue tasks, and record them from an LSL stream"
EXAMPLES = (
    "--stream MyHeadset --tasks rest arithmetic --out me_raw.fif",
    "--stream MyHeadset --decoder me.npz --out practice_raw.fif",
)


def add_channels(add: Add) -> None:
    """Add the option that names a stream's channels."""
    add(
        "--channels",
        nargs="+",
        metavar="CH",
        help="a name for each channel of the stream, or - to leave it out",
    )


def add_options(add: Add) -> None:
    """Add the command's options."""
    add("--stream", required=True, metavar="NAME", help="the LSL stream")
    add(
        "--tasks",
        nargs="+",
        metavar="TASK",
        help="two or more (default: those of --decoder)",
    )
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
    add_channels(add)
    add("--decoder", type=Path, metavar="FILE", help="show its bar, and score the run")
    add("--beep", action="store_true", help="sound the cues, for closed eyes")
    add(
        "--rest",
        default="rest",
        metavar="TASK",
        help="the task that means rest (default: rest)",
    )
