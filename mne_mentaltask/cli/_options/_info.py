"""The options of ``info``."""

from ._inputs import Add, add_reading

PURPOSE = "show a recording's channels and markers"
EXAMPLES = ("session.xdf",)


def add_options(add: Add) -> None:
    """Add the command's options."""
    add("file", metavar="FILE", help="a recording, or a BIDS folder")
    add("--subject", metavar="N", help="in a Purdue file or a BIDS folder")
    add_reading(add)
