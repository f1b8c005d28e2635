"""The ``decode`` command."""

import json
import shutil
import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import redirect_stdout, suppress
from typing import Any, TextIO

from .. import io
from .._utils._messages import counted, printable
from ..decoding import (
    Decision,
    StreamDecoder,
    decode_recording,
    decode_stream,
    read_decoder,
    score_decisions,
)
from ..trials import count_markers, find_cues
from ._output import paragraph, print_notes, working
from ._sources import mark
from ._terminal import as_text


def run(options: Namespace) -> None:
    """Show the decisions of a saved decoder."""
    if (options.file is None) == (options.stream is None):
        raise ValueError("Give either a FILE or --stream NAME to decode.")
    if options.file is not None and (options.publish or options.duration):
        raise ValueError(
            "--publish and --duration apply to --stream only. Leave them out."
        )
    decoder = read_decoder(options.decoder)
    stream = StreamDecoder(
        decoder,
        step=options.step,
        smooth=options.smooth,
        min_confidence=options.min_confidence,
        recenter=options.recenter,
        dwell=options.dwell,
        rest=as_text(options.rest),
    )
    out = sys.stdout
    if options.file is None:
        with (
            redirect_stdout(sys.stderr),
            io.LiveStream(options.stream, unit=options.unit) as source,
            suppress(KeyboardInterrupt),
        ):
            decisions = decode_stream(
                stream, source, duration=options.duration, publish=options.publish
            )
            for _ in _shown(decisions, options.json, out, in_place=out.isatty()):
                pass
        return
    with working() as notes:
        raw = io.read_recording(options.file, sfreq=options.sfreq, unit=options.unit)
        has_tasks = (
            options.tasks or options.trial or find_cues(list(count_markers(raw)))
        )
        marked = mark(raw, options.tasks, options.trial) if has_tasks else raw
    decided = list(
        _shown(decode_recording(stream, raw), options.json, out, in_place=False)
    )
    if not decided:
        raise ValueError(
            f"{options.file} is shorter than the decoder's window. Give a longer one."
        )
    score = score_decisions(stream, decided, marked)
    if not score and count_markers(raw):
        notes.append(
            f"No trial is named as one of {', '.join(map(str, decoder.classes_))}. To "
            "get a score, add --tasks NAME=MARKER."
        )
    print_notes(notes)
    if score:
        print(
            paragraph(_score_text(score, options.recenter or decoder.recenter)),
            file=sys.stderr if options.json else out,
        )


def _shown(
    decisions: Iterator[Decision], as_json: bool, out: TextIO, *, in_place: bool
) -> Iterator[Decision]:
    """Print each decision as it passes."""
    back = ""
    for decision in decisions:
        if as_json:
            text = json.dumps(vars(decision))
        else:
            lines = _bars(decision, 30 if in_place else 10)
            text = "  ".join(lines)
            if in_place:  # draw over the last one
                width = shutil.get_terminal_size().columns - 1
                text = back + "\n".join(f"{line[:width]}\x1b[K" for line in lines)
                back = f"\x1b[{len(lines)}F"
        print(text, file=out, flush=True)
        yield decision


def _bars(decision: Decision, length: int) -> list[str]:
    names = [printable(task) for task in decision.probabilities]
    width = max(map(len, names))
    choice = f"({decision.reason})" if decision.reason else printable(decision.task)
    return [f"{decision.time:8.2f} s  {choice:{max(width, 12)}}"] + [
        f"{name:{width}} |{'#' * round(length * p):{length}}| {100 * p:3.0f} %"
        for name, p in zip(names, decision.probabilities.values(), strict=True)
    ]


def _score_text(score: dict[str, Any], recentered: bool) -> str:
    return (
        f"Score: {score['n_right']} of {counted(score['n_trials'], 'trial')} right "
        f"({100 * score['n_right'] / score['n_trials']:.0f} %), by the mean "
        f"probability over each. Of the {score['n_decisions']} decisions within them, "
        f"{100 * score['accuracy']:.0f} % were right and "
        f"{100 * score['abstained']:.0f} % "
        f"abstained.{' The decoder re-centred as it ran.' * recentered} This counts "
        "only if the decoder was not trained on this recording."
    )
