"""The options of ``info``."""

from ._inputs import Add, add_reading
from ._record import add_channels

PURPOSE = "show the channels and markers of a recording, or a live stream"
EXAMPLES = ("session.xdf", "session.csv --events cues.csv", "--stream", "--stream Muse")


def add_options(add: Add) -> None:
    """Add the command's options."""
    add("file", nargs="?", metavar="FILE", help="a recording, or a BIDS folder")
    add("--subject", metavar="N", help="in a Purdue file or a BIDS folder")
    add_reading(add)
    add(
        "--stream",
        nargs="?",
        const="",
        metavar="NAME",
        help="an LSL stream to check; alone, it lists those that are on",
    )
    add_channels(add)
