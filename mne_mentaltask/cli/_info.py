"""The ``info`` command."""

import shlex
from argparse import Namespace

from .. import io
from .._utils._messages import printable
from ._output import bullets, paragraph, sections, working
from ._parser import PROGRAM
from ._sources import READING_OPTIONS, reading, trial_options


def run(options: Namespace) -> None:
    """Describe a recording or a stream."""
    if (options.file is None) == (options.stream is None):
        raise ValueError(
            "Give either a FILE or --stream. In an XDF file, --xdf-stream chooses."
        )
    if options.file is not None:
        _show_file(options)
    elif not options.stream:
        with working() as notes:
            text = io.describe_streams()
        print(sections(text, bullets(notes)))
    else:
        given = {"unit": options.unit, "channels": options.channels}
        with working() as notes, io.LiveStream(options.stream, **given) as source:
            text = io.describe_stream(source)
        print(sections(text, bullets(notes)))


def _show_file(options: Namespace) -> None:
    """Describe a recording, and give a command that would compare its tasks."""
    if options.channels:
        raise ValueError("--channels applies to --stream only. Leave it out.")
    people = list(io.find_bids_recordings(options.file))
    subject = options.subject or next(iter(people), None)
    with working() as notes:
        inst = io.read_recording(options.file, subject=subject, **reading(options))
    if len(people) > 1:
        notes.append(f"This is subject {subject}, of {', '.join(people)}.")
    trials = trial_options(inst)
    # A file that is one trial takes no table of events.
    needless = ("events", "event_column", "onset_column") if trials is None else ()
    given = [
        word
        for name in ("subject", *READING_OPTIONS)
        if (values := getattr(options, name)) is not None and name not in needless
        for value in (values if name == "events" else [values])
        for word in (
            f"--{name.replace('_', '-')}",
            f"{value:g}" if name == "sfreq" else value,
        )
    ]
    if trials is None:
        advice = "It does not mark two tasks. With a file for each task, give them all:"
        words = [f"rest={options.file}", "other=OTHER_FILE"]
    else:
        advice, words = "To compare its tasks:", [options.file]
    command = (
        f"{PROGRAM} compare {shlex.join([*words, *given])} {trials or ''}".rstrip()
    )
    lines = io.describe_recording(inst).split("\n")
    described = "\n".join(paragraph(line) if len(line) > 88 else line for line in lines)
    print(sections(described, bullets(notes), f"{advice}\n{printable(command)}"))
