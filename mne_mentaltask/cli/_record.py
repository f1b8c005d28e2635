"""The ``record`` command."""

import shlex
from argparse import Namespace
from itertools import count
from pathlib import Path
from typing import Any

from .. import decoding, io
from .._utils._messages import collect_notes, counted, printable
from ..trials import count_markers
from ._cues import make_cues
from ._output import paragraph
from ._parser import PROGRAM
from ._terminal import as_text, ending_like_ctrl_c


def run(options: Namespace) -> None:
    """Show cues, and save the stream."""
    decoder = options.decoder and decoding.read_decoder(options.decoder)
    if not (options.tasks or decoder):
        raise ValueError("Name two or more --tasks, or give a --decoder.")
    tasks = [as_text(str(task)) for task in options.tasks or decoder.classes_]
    io.check_recording(tasks, options.out)
    known = dict.fromkeys([*tasks, *map(str, decoder.classes_ if decoder else ())])
    no_rest = decoding.no_rest_note(list(known), as_text(options.rest))
    channels = options.channels and [as_text(name) for name in options.channels]
    with (
        ending_like_ctrl_c(),
        collect_notes() as notes,
        make_cues(tasks if options.beep else [], notes) as cues,
        io.LiveStream(
            as_text(options.stream), unit=options.unit, channels=channels
        ) as source,
    ):
        notes += [no_rest] if no_rest else []
        intro = paragraph(_instructions(source.name, tasks, options))
        settings = {
            "n_trials": options.trials,
            "duration": options.duration,
            "pause": options.pause,
            "random_state": options.seed,
            "show": lambda report: cues.report(f"{intro}\n\n{report}"),
            "cue": cues.cue,
            "watch": cues.watch,
        }
        if decoder:
            stream = decoding.StreamDecoder(decoder)
            raw, score = decoding.record_feedback(
                stream, source, tasks, options.out, cues.feedback, **settings
            )
        else:
            raw = io.record_trials(source, tasks, options.out, **settings)
    if decoder:
        print(paragraph(_score_text(score)))
    counts = count_markers(raw)
    wrote = f"Wrote {options.out}, with {counted(sum(counts.values()), 'trial')}."
    if len(counts) < 2:
        print(wrote, "Training needs two tasks, so record again under another name.")
    else:
        print(wrote, "To train on it:")
        print(printable(_train_command(options)))


def _train_command(options: Namespace) -> str:
    rest = ["--rest", options.rest] * (options.rest != "rest")
    names = (f"decoder{number or ''}.npz" for number in count())
    out = next(name for name in names if not Path(name).exists())
    return shlex.join([PROGRAM, "train", str(options.out), *rest, "--out", out])


def _instructions(name: str, tasks: list[str], options: Namespace) -> str:
    text = f"Recording {name!r}. Do each task while its name shows, and relax at '+'."
    if options.decoder:
        text += " The bar grows as the decoder recognises the task."
    if options.beep:
        codes = (f"{counted(n, 'beep')} for {task}" for n, task in enumerate(tasks, 1))
        text += f" You hear {', '.join(codes)}, and one more when the trial is over."
    return text


def _score_text(score: dict[str, Any]) -> str:
    if not score:
        return "No score: no trial was as long as the decoder's window."
    return (
        f"Score: {score['n_right']} of {counted(score['n_trials'], 'trial')} right "
        f"({100 * score['n_right'] / score['n_trials']:.0f} %), by the mean "
        "probability over each."
    )
