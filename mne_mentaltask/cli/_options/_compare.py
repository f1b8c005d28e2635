"""The options of ``compare``."""

from pathlib import Path

from ._inputs import Add, add_inputs

PURPOSE = "find whether the tasks can be told apart, and by what"
EXAMPLES = (
    "simulated",
    "eegbci --subject 1-12 --tasks left_hand right_hand --split run",
    "session.xdf --tasks left=1 right=2 --trial 0.5 4 --report out.html",
    "rest=rest.edf arithmetic=sums.edf --picks C3 C4",
)


def add_options(add: Add) -> None:
    """Add the command's options."""
    add_inputs(add)
    add("--window", type=float, default=0.5, metavar="S", help="seconds (default: 0.5)")
    add("--blink-channel", metavar="CH", help="where blinks are largest (default: EOG)")
    add(
        "--recenter",
        action="store_true",
        help="centre TaskDecoder on unlabelled test data",
    )
    add(
        "--prior",
        metavar="FILE",
        help="also score with this prior; in a study, 'others' gives each the rest",
    )
    add("--report", type=Path, metavar="FILE.html", help="write a report with figures")
    add("--json", action="store_true", help="print the rows as JSON")
