"""The ``train`` command."""

import sys
from argparse import Namespace

from .._utils._writing import check_target
from ..evaluation import train_decoder
from ._output import comparison_text, paragraph, working
from ._sources import find_subjects, load_trials


def run(options: Namespace) -> None:
    """Print a decoder's held-out score, and save it."""
    check_target(
        options.out, options.overwrite, "Choose another name, or add --overwrite."
    )
    subject, *others = find_subjects(options)
    if others:
        raise ValueError(
            "A decoder is trained on one person. Choose one with --subject."
        )
    with working() as notes:
        decoder, table = train_decoder(
            load_trials(options, subject),
            options.window,
            options.step,
            picks=options.picks,
            band=options.band,
            split=options.split,
            n_folds=options.folds,
            n_jobs=options.n_jobs,
            progress=True,
        )
    decoder.save(options.out, overwrite=options.overwrite)
    print(comparison_text(table, [*notes, *table.attrs["notes"]]))
    print(f"\nWrote {options.out}")
    if (verdict := table.attrs["verdict"]) != "decodable":
        warning = f"Warning: the verdict is {verdict}. Do not trust this decoder."
        print(paragraph(warning), file=sys.stderr)
