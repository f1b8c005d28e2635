"""The options of ``train``."""

from pathlib import Path

from ._inputs import Add, add_inputs

PURPOSE = "score a decoder, and save it"
EXAMPLES = ("me_raw.fif --out me.npz",)


def add_options(add: Add) -> None:
    """Add the command's options."""
    add_inputs(add)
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
