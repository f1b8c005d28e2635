"""The ``train`` command."""

import shlex
import sys
from argparse import Namespace
from functools import partial
from pathlib import Path
from typing import Any

from .._utils._checks import listing
from .._utils._messages import counted
from .._utils._writing import check_target
from ..decoding import read_prior
from ..evaluation import train_decoder, train_prior
from ._decisions import commands_text, settings_text
from ._output import bullets, comparison_text, paragraph, sections, working
from ._sources import find_subjects, load_trials
from ._terminal import as_text


def run(options: Namespace) -> None:
    """Print a decoder's held-out score and save it, or else make a prior."""
    check_target(
        options.out, options.overwrite, "Choose another name, or add --overwrite."
    )
    (_train_prior if options.as_prior else _train_decoder)(options)


def _train_decoder(options: Namespace) -> None:
    subject, *others = find_subjects(options)
    if others:
        raise ValueError(
            "A decoder is trained on one person. Choose one with --subject, or add "
            "--as-prior to make a prior of them all."
        )
    if str(options.prior) == "others" and not options.prior.exists():
        raise ValueError(
            "--prior others is for a study with compare. Make a file of the others "
            "with train --as-prior, and give that."
        )
    prior = options.prior and read_prior(options.prior)
    if prior and options.out.exists() and options.out.samefile(options.prior):
        raise ValueError("--out would replace the prior. Choose another name.")
    with working() as notes:
        decoder, table = train_decoder(
            load_trials(options, subject),
            options.window,
            options.step,
            picks=options.picks,
            band=options.band,
            prior=prior,
            commands=True,
            rest=as_text(options.rest),
            tmin=options.trial[0] if options.trial else 0.0,
            split=options.split,
            n_folds=options.folds,
            n_jobs=options.n_jobs,
            progress=True,
        )
    decoder.save(options.out, overwrite=options.overwrite)
    share = decoder.band_weights_.get("prior", 0)
    print(
        sections(
            comparison_text(table, [*notes, *table.attrs["notes"]]),
            f"The prior has {100 * share:.0f} % of the vote." if prior else "",
            _steering_text(decoder.score_.get("commands"), as_text(options.rest)),
            f"Wrote {options.out}",
        )
    )
    if (verdict := table.attrs["verdict"]) != "decodable":
        warning = f"Warning: the verdict is {verdict}. Do not trust this decoder."
        print(paragraph(warning), file=sys.stderr)


def _steering_text(tuned: dict[str, Any] | None, rest: str) -> str:
    if not tuned:
        need = "a continuous recording" if tuned is None else "more trials"
        return f"No setting for commands can be suggested: that needs {need}."
    figures = paragraph(f"Commands, on held-out data: {commands_text(tuned)}")
    if tuned["dwell"] is None:
        advice = paragraph(
            "No setting is usable for commands: each misses too many trials, or gives "
            "too many commands that are wrong or false. Record more trials, with rest "
            "among them, or try other tasks."
        )
    else:
        settings = settings_text(tuned["dwell"], tuned["min_confidence"])
        if rest != "rest":
            settings += f" --rest {shlex.quote(rest)}"
        advice = f"Suggested for decode: {settings}"
    return f"{figures}\n{advice}"


def _train_prior(options: Namespace) -> None:
    if options.prior or options.band:
        raise ValueError(
            "--prior and --band apply to a decoder, and not to --as-prior. Leave them "
            "out."
        )
    lone = Path(options.sources[0]).name  # a prior is shared, and a path is private
    people = {
        lone if subject is None else subject: partial(load_trials, options, subject)
        for subject in find_subjects(options)
    }
    with working() as notes:
        prior = train_prior(people, options.window, options.step, picks=options.picks)
    prior.save(options.out, overwrite=options.overwrite)
    if len(people) == 1:
        notes.append(
            "These recordings count as one person. For several, give a data set with "
            "--subject, or a BIDS folder."
        )
    summary = (
        f"A prior of {len(people)} {'people' if len(people) > 1 else 'person'} and "
        f"{counted(len(prior.ch_names), 'channel')}, for {listing(prior.tasks)}."
    )
    print(sections(paragraph(summary), bullets(notes), f"Wrote {options.out}"))
