"""Turn the sources that a user names, files and folders, into a list of files."""

import re
from collections import Counter
from collections.abc import Sequence
from os import PathLike
from pathlib import Path
from typing import TypeAlias

from .._utils._checks import listing
from .._utils._messages import note
from .._utils._typing import PathArg
from ..trials import is_trial
from ._files._bids import by_number, find_bids_recordings
from ._formats import ENDINGS, header_of

Source: TypeAlias = PathArg | tuple[str, PathArg]
_ONE_RECORDING = (".mff", ".ds", ".mefd")  # formats that are folders
_NO_RECORDING = re.compile(r"[.~]|(readme|notes?|licen[cs]e)\b", re.IGNORECASE)


def list_files(
    sources: Sequence[Source], subject: int | str | None
) -> dict[Path, str | None]:
    """Give each file, with the task that it is named as if any."""
    if isinstance(sources, str | PathLike) or not len(sources):
        raise ValueError(
            f"sources must be a list of one path or more, got {sources!r}."
        )
    files: dict[Path, str | None] = {}
    seen = set()
    for source in sources:
        task, fname = (None, source) if isinstance(source, str | PathLike) else source
        if task is not None and not (task and is_trial(task)):
            raise ValueError(
                f"{fname} needs a task with a name, and one that does not start with "
                "BAD or EDGE, which MNE reserves."
            )
        for file in _files_of(Path(fname).expanduser(), subject):
            if file.exists():
                if (
                    identity := (file.stat().st_ino or file, file.stat().st_dev)
                ) in seen:
                    raise ValueError(
                        f"{file} is given twice. Give each recording once."
                    )
                seen.add(identity)
            files[file] = task
    return files


def choose_people(people: Sequence[str], wanted: Sequence[int | str]) -> list[str]:
    """Find people by their labels, so that 1 also finds "01"."""
    labels = {label.lstrip("0"): label for label in people} | {p: p for p in people}
    keys = [str(each).removeprefix("sub-") for each in wanted]
    if missing := [key for key in keys if key not in labels]:
        raise ValueError(
            f"There is no subject {listing(missing)}. Choose from {listing(people)}."
        )
    return [labels[key] for key in keys]


def _files_of(path: Path, subject: int | str | None) -> list[Path]:
    if not path.is_dir() or path.suffix.lower() in _ONE_RECORDING:
        return [path]
    if not (people := find_bids_recordings(path)):
        return _recordings_in(path)
    if subject is None and len(people) > 1:
        raise ValueError(f"{path} holds subjects {listing(people)}. Choose one.")
    return people[choose_people(list(people), [subject or next(iter(people))])[0]]


def _recordings_in(folder: Path) -> list[Path]:
    """List the recordings of the commonest format, with 2 before 10."""
    entries = [e for e in folder.iterdir() if not _NO_RECORDING.match(e.name)]
    entries.sort(key=by_number)
    files = [e for e in entries if e.suffix.lower() in ENDINGS and not header_of(e)]
    if not files:
        inner = [f"{e.name}={e}" for e in entries if e.is_dir()][:3]
        raise ValueError(
            f"{folder} is a folder with no recording in it, and no EEG in BIDS. "
            + (
                f"If it has a folder for each task, give them as: {' '.join(inner)}"
                if inner
                else "Give the folder that holds the files."
            )
        )
    counts = Counter(file.suffix.lower() for file in files)
    # Text beside as many files of another format is notes on them, or a copy.
    ending = max(counts, key=lambda each: (counts[each], ENDINGS.index(each)))
    if others := [file.name for file in files if file.suffix.lower() != ending]:
        note(f"Read the {ending} files of {folder}, and not {listing(others, 5)}.")
    return [file for file in files if file.suffix.lower() == ending]
