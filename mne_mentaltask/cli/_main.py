"""Parse the command line, and turn errors into one line."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import NoReturn

from .. import __version__

_PROGRAM = "mne-mentaltask"
_EXAMPLES = f"""examples:
  {_PROGRAM} compare simulated
  {_PROGRAM} compare keirn --subject 2 --tasks baseline multiplication
  {_PROGRAM} compare session_raw.fif --picks C3 C4 --window 1
  {_PROGRAM} compare rest=rest.edf arithmetic=sums.edf --report out.html
"""


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{_PROGRAM}: error: {message}. See '{self.prog} --help'.\n")


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    options = _make_parser().parse_args(argv)
    try:
        from ._compare import compare  # slow to import, and --help does not need it

        compare(options)
    except (MemoryError, OSError, ValueError) as error:
        print(f"{_PROGRAM}: error: {' '.join(str(error).split())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    return 0


def _make_parser() -> argparse.ArgumentParser:
    parser = _Parser(prog=_PROGRAM, description="Decode mental tasks from EEG.")
    parser.add_argument("--version", action="version", version=__version__)
    commands = parser.add_subparsers(dest="command", required=True)
    add = commands.add_parser(
        "compare",
        help="find which features tell the tasks apart",
        description="Find which features tell the tasks apart, and how well.",
        epilog=_EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    ).add_argument
    add(
        "sources",
        nargs="+",
        metavar="SOURCE",
        help="simulated, keirn, bci2a, a FILE with tasks as annotations, or TASK=FILE "
        "for each recording",
    )
    add("--subject", type=int, metavar="N", help="of a data set (default: 1)")
    add("--session", choices=("train", "test"), help="of bci2a (default: train)")
    add("--tasks", nargs="+", metavar="TASK", help="tasks to keep (default: all)")
    add("--picks", nargs="+", metavar="CH", help="channels (default: good EEG or MEG)")
    add("--window", type=float, default=0.5, metavar="S", help="seconds (default: 0.5)")
    add("--step", type=float, metavar="S", help="between windows (default: no overlap)")
    add("--folds", type=int, default=5, metavar="N", help="at most (default: 5)")
    add("--keep-blinks", action="store_true", help="do not remove blinks")
    add("--blink-channel", metavar="CH", help="where blinks are largest (default: EOG)")
    add("--report", type=Path, metavar="FILE.html", help="write a report with figures")
    add("--json", action="store_true", help="print the rows as JSON")
    add("--n-jobs", type=int, metavar="N", help="folds at once; -1 uses all cores")
    return parser
