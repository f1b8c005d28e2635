"""The ``decode`` command."""

import sys
from argparse import Namespace
from contextlib import redirect_stdout, suppress
from typing import Any

from .. import io
from .._utils._messages import counted
from ..decoding import (
    StreamDecoder,
    decode_recording,
    decode_stream,
    no_rest_note,
    read_decoder,
    score_commands,
    score_decisions,
)
from ..trials import count_markers, find_cues
from ._decisions import Display, commands_text, settings_text
from ._output import paragraph, print_notes, sections, working
from ._sources import mark, reading
from ._terminal import as_text, ending_like_ctrl_c


def run(options: Namespace) -> None:
    """Show the decisions of a saved decoder."""
    if (options.file is None) == (options.stream is None):
        raise ValueError("Give either a FILE or --stream NAME to decode.")
    if options.file and (options.publish or options.duration or options.channels):
        raise ValueError(
            "--publish, --duration and --channels apply to --stream only. Leave them "
            "out."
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
    warning = no_rest_note(decoder.classes_.tolist(), stream.rest)
    decode = _decode_live if options.file is None else _decode_file
    decode(stream, options, [warning] if warning else [])


def _decode_live(stream: StreamDecoder, options: Namespace, notes: list[str]) -> None:
    display = Display(sys.stdout, options.json, in_place=sys.stdout.isatty())
    channels = options.channels and list(map(as_text, options.channels))
    with (
        ending_like_ctrl_c(),
        redirect_stdout(display),
        io.LiveStream(
            as_text(options.stream), unit=options.unit, channels=channels
        ) as source,
        suppress(KeyboardInterrupt),
    ):
        for decision in decode_stream(
            stream, source, duration=options.duration, publish=options.publish
        ):
            print_notes(notes)  # only now, so that an error stands alone
            notes.clear()
            display.show(decision)


def _decode_file(
    stream: StreamDecoder, options: Namespace, warnings: list[str]
) -> None:
    decoder, display = stream.decoder, Display(sys.stdout, options.json)
    with working() as notes:
        raw = io.read_recording(options.file, **reading(options))
        has_tasks = (
            options.tasks or options.trial or find_cues(list(count_markers(raw)))
        )
        marked = mark(raw, options.tasks, options.trial) if has_tasks else raw
    decided = list(map(display.show, decode_recording(stream, raw)))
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
    print_notes([*notes, *warnings])
    if score:
        tmin = options.trial[0] if options.trial else 0.0
        commands = score_commands(stream, decided, marked, tmin=tmin)
        report = sections(
            paragraph(_score_text(score, options.recenter or decoder.recenter)),
            paragraph(_commands_text(stream, options.min_confidence, commands)),
        )
        print(report, file=sys.stderr if options.json else sys.stdout)


def _commands_text(stream: StreamDecoder, least: float, score: dict[str, Any]) -> str:
    settings = settings_text(stream.dwell or 0, least)
    text = f"Commands, {'as they would be ' * (stream.dwell is None)}with {settings}: "
    text += commands_text(score)
    tuned = stream.decoder.score_.get("commands", {})
    if stream.dwell is None and tuned.get("dwell") is not None:
        suggested = settings_text(tuned["dwell"], tuned["min_confidence"])
        text += f" Training suggested {suggested}."
    return text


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
