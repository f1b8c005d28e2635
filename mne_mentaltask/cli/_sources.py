"""Turn the options that name data into calls that load them."""

import re
import shlex
from argparse import Namespace
from pathlib import Path
from typing import Any

from .. import io
from .._utils._checks import listing
from ..trials import count_markers, find_cues, find_tasks, possible_tasks
from ._terminal import as_text

_DATA_SETS = ("simulated", "keirn", "bci2a", "eegbci")
_LONGEST_RANGE = 10_000
# The options for reading a file, and the arguments that they stand for.
READING_OPTIONS = {
    "sfreq": "sfreq",
    "unit": "unit",
    "events": "events",
    "event_column": "event_column",
    "onset_column": "onset_column",
    "xdf_stream": "stream",
    "board": "board",
}


def reading(options: Namespace) -> dict[str, Any]:
    """Give the arguments for reading files."""
    return {key: getattr(options, name) for name, key in READING_OPTIONS.items()}


def find_subjects(options: Namespace) -> list[Any]:
    """List the people that the options ask for; None stands for a file's only one."""
    first, *others = options.sources
    name = None if others else first
    if options.session is not None and name != "bci2a":
        raise ValueError("--session applies to bci2a only. Leave it out.")
    if options.runs is not None and name != "eegbci":
        raise ValueError("--runs applies to eegbci only. Leave it out.")
    if name in _DATA_SETS and (options.events or options.event_column):
        raise ValueError(f"{name} has its own markers. Leave out --events.")
    wanted = _parse_list("--subject", options.subject) if options.subject else []
    if name in _DATA_SETS:
        if not all(isinstance(each, int) for each in wanted):
            raise ValueError(
                f"--subject must be like 3, 1-8 or 1,4, got {options.subject!r}."
            )
        return wanted or [1]
    if name and (people := list(io.find_bids_recordings(name))):
        return io.choose_people(people, wanted) if wanted else people
    if wanted and not re.search(r"\.(mat|ascii(\.gz)?)$", first, re.I):
        raise ValueError(
            f"--subject applies to {listing(_DATA_SETS)}, a Purdue file and a BIDS "
            "folder. Leave it out."
        )
    return wanted or [None]


def load_trials(options: Namespace, subject: Any) -> Any:
    """Load one person's recording, with its trials marked."""
    from .. import datasets, simulation  # slow to import, and info needs neither

    name = options.sources[0] if len(options.sources) == 1 else None
    if name == "simulated":
        inst = simulation.simulate_keirn(subject)
    elif name == "keirn":
        inst = datasets.fetch_keirn(subject, verbose="info")
    elif name == "bci2a":
        inst = datasets.fetch_bci2a(subject, options.session or "train", verbose="info")
    elif name == "eegbci":
        inst = datasets.fetch_eegbci(subject, **_parse_runs(options), verbose="info")
    else:
        sources = [_parse_source(source) for source in options.sources]
        inst = io.read_recordings(sources, subject=subject, **reading(options))
        named = [source[0] for source in sources if isinstance(source, tuple)]
        if len(named) == len(sources):  # a user's own names are tasks, even "fixation"
            return mark(inst, options.tasks or named, options.trial)
    return mark(inst, options.tasks, options.trial)


def mark(inst: Any, words: list[str] | None, trial: list[float] | None) -> Any:
    """Apply --tasks and --trial, or else say which would find trials."""
    from ..trials import mark_trials

    tasks: dict[str, list[str]] | None = None
    markers = count_markers(inst)
    if words:
        tasks = {}
        for word in map(as_text, words):
            name, _, given = (word, "", "") if word in markers else word.partition("=")
            listed = [given] if given in markers else given.split(",")
            tasks.setdefault(name, []).extend(listed if given else [name])
    elif not (find_cues(list(markers)) or find_tasks(inst)):
        if trial is None or not possible_tasks(markers):
            raise ValueError(_no_trials(inst))
        tasks = {marker: [marker] for marker in possible_tasks(markers)}
    return mark_trials(inst, tasks, *(trial or ()))


def trial_options(inst: Any) -> str | None:
    """Give the options that would find trials, or None if none would."""
    if not (suggested := io.suggest_trials(inst)):
        return None if suggested is None else ""
    # argparse would take a marker such as "-1" for an option.
    tasks = [f"task{m}={m}" if m.startswith("-") else m for m in suggested["tasks"]]
    end = f"{suggested['tmax']:g}"
    window = ["--window", end] if suggested["tmax"] < 0.5 else []
    return shlex.join(["--tasks", *tasks, "--trial", "0", end, *window])


def _no_trials(inst: Any) -> str:
    markers, options = io.list_markers(inst), trial_options(inst)
    found = f"The markers are {markers}." if markers else "There are no markers."
    remedy = (
        f"Make trials of them, as with: {options}"
        if options
        else ("Give TASK=FILE for each recording, or add a column of labels.")
    )
    return f"There are no trials: no annotation has a duration. {found} {remedy}"


def _parse_runs(options: Namespace) -> dict[str, Any]:
    if options.runs is None:
        return {}
    runs = _parse_list("--runs", text := ",".join(options.runs))
    if not all(isinstance(run, int) for run in runs):
        raise ValueError(f"--runs must be like 3, 1-8 or 1,4, got {text!r}.")
    return {"runs": runs}


def _parse_list(flag: str, text: str) -> list[Any]:
    items: list[Any] = []
    for part in text.split(","):
        if found := re.fullmatch(r"(\d+)(?:-(\d+))?", part.strip()):
            numbers = range(int(found[1]), int(found[2] or found[1]) + 1)
            if not numbers or numbers[-1] - numbers[0] > _LONGEST_RANGE:
                raise ValueError(f"{flag} must be like 3, 1-8 or 1,4, got {text!r}.")
            items += numbers
        else:
            items.append(part.strip())
    return list(dict.fromkeys(items))


def _parse_source(source: str) -> str | tuple[str, str]:
    task, equals, name = source.partition("=")
    is_named = bool(equals) and not Path(source).exists()
    name = name if is_named else source
    if not name or not Path(name).expanduser().exists():
        raise FileNotFoundError(
            f"There is no file {name!r}. Give a FILE, TASK=FILE for each recording, "
            f"TASK=FOLDER, or just one of {listing(_DATA_SETS)}."
        )
    return (as_text(task), name) if is_named else name
