"""The options of ``train``."""

from pathlib import Path

from ._decode import add_rest
from ._inputs import Add, add_inputs

PURPOSE = "score a decoder, and save it"
EXAMPLES = (
    "me_raw.fif --out me.npz",
    "eegbci --subject 1-12 --as-prior --out prior.npz",
    "me_raw.fif --prior prior.npz --out me.npz",
)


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
    add_rest(add)
    add("--prior", type=Path, metavar="FILE", help="other people's vote")
    add("--as-prior", action="store_true", help="make such a file, and no decoder")
