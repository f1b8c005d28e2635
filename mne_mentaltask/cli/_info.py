"""The ``info`` command."""

import shlex
from argparse import Namespace

from .. import io
from .._utils._messages import printable
from ._output import bullets, paragraph, sections, working
from ._parser import PROGRAM
from ._sources import trial_options


def run(options: Namespace) -> None:
    """Describe a recording, and give a command that would compare its tasks."""
    people = list(io.find_bids_recordings(options.file))
    subject = options.subject or next(iter(people), None)
    with working() as notes:
        inst = io.read_recording(
            options.file, sfreq=options.sfreq, unit=options.unit, subject=subject
        )
    if len(people) > 1:
        notes.append(f"This is subject {subject}, of {', '.join(people)}.")
    given = [
        word
        for name in ("subject", "sfreq", "unit")
        if (value := getattr(options, name)) is not None
        for word in (f"--{name}", f"{value:g}" if name == "sfreq" else value)
    ]
    if (trials := trial_options(inst)) is None:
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
