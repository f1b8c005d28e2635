"""Read BIDS, through mne-bids."""

import re
from collections import Counter
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import mne

from ..._utils._checks import listing
from ..._utils._messages import note
from ..._utils._typing import PathArg
from ...trials import count_markers, site
from .._reading import Choices, Reading
from ._edf import mark_pauses

_RECORDING = re.compile(
    r"sub-([a-z\d]+)(_[a-z]+-[a-z\d+]+)*_eeg\.(edf|bdf|vhdr|set|fif)", re.I
)
_INSTALL = (
    'Install it with: pip install "mne-mentaltask[bids]", or pip install mne-bids.'
)


def find_bids_recordings(folder: PathArg) -> dict[str, list[Path]]:
    """List the EEG recordings in a BIDS folder, person by person.

    Parameters
    ----------
    folder : path-like
        The root of a BIDS data set, or a person's or a session's folder in it.

    Returns
    -------
    files : dict
        Each person's files, in the order of their sessions and runs, to pass to
        :func:`read_recordings`.
    """
    root, people = Path(folder).expanduser(), dict[str, list[Path]]()
    depths = ("", "eeg/", "ses-*/eeg/", "sub-*/eeg/", "sub-*/ses-*/eeg/")
    files = [file for depth in depths for file in root.glob(f"{depth}sub-*_eeg.*")]
    for file in sorted(files, key=by_number):
        if named := _RECORDING.fullmatch(file.name):
            people.setdefault(named[1], []).append(file)
    return people


def by_number(file: Path) -> str:
    """Give a key that sorts names with 2 before 10."""
    return re.sub(r"\d+", lambda number: number[0].zfill(20), file.name)


def is_bids(file: Path) -> bool:
    """Tell whether a file is named and placed as BIDS has it, wherever it links to."""
    return bool(_RECORDING.fullmatch(file.name)) and (
        file.parent.resolve().name == "eeg" or _sidecar(file, "events.tsv").exists()
    )


def read_bids(file: Path, choices: Choices) -> Reading:
    """Read a recording with the events and channels of its sidecars."""
    if find_spec("mne_bids") is None:
        raise ImportError(f"{file} is in BIDS, which needs mne-bids. {_INSTALL}")
    import mne_bids

    for sidecar in (_sidecar(file, name) for name in ("events.tsv", "channels.tsv")):
        if sidecar.is_symlink() and not sidecar.exists():
            raise ValueError(
                f"{file} has a sidecar, {sidecar.name}, that is a link to nothing. In "
                "DataLad, fetch it with: datalad get"
            )
    raw, events = _read_in_tree(file, mne_bids) or _read_loose(file, mne_bids)
    reading = Reading(raw, None, mark_pauses(file, raw))
    if choices.event_column is not None or (reading.timing and events):
        from .._tables._events import apply_events

        if events is None:
            raise ValueError(f"{file} has no events.tsv. Leave the column out.")
        apply_events(reading, events, choices, is_sidecar=True)
    entities = mne_bids.get_entities_from_fname(file.name, on_error="ignore")
    known = {key: entities[key] for key in ("subject", "session") if entities.get(key)}
    if entities.get("run"):
        known["run"] = int(entities["run"])
    raw.annotations.extras = [known.copy() for _ in raw.annotations.onset]
    return reading


def name_bids_tasks(parts: dict[Path, Any]) -> dict[Path, str]:
    """Keep the tasks of BIDS files apart, and give those that are one trial each."""
    tasks = {
        file: found[1]
        for file in parts
        if is_bids(file) and (found := re.search(r"_task-([^_]+)", file.name))
    }
    if len(set(tasks.values())) < 2:
        return {}
    markers = {(task, m) for f, task in tasks.items() for m in count_markers(parts[f])}
    if not markers:
        return tasks
    n_tasks = Counter(marker for _, marker in markers)
    renamed = set()
    for file, task in tasks.items():
        names = {m: f"{task}/{m}" for m in count_markers(parts[file]) if n_tasks[m] > 1}
        parts[file].annotations.rename(names)
        renamed |= set(names.values())
    note(
        f"These files are of the BIDS tasks {listing(sorted(set(tasks.values())))}."
        + f" The markers that they share are named {listing(sorted(renamed), 8)}."
        * bool(renamed)
    )
    return {}


def _sidecar(file: Path, ending: str) -> Path:
    return file.with_name(f"{file.name.rpartition('_')[0]}_{ending}")


def _read_in_tree(file: Path, mne_bids: Any) -> tuple[Any, Path | None] | None:
    folder = file.parent.resolve()
    if folder.name != "eeg" or not folder.parent.name.startswith(("sub-", "ses-")):
        return None
    path = mne_bids.get_bids_path_from_fname(folder / file.name, check=False)
    if table := path.find_matching_sidecar("channels", ".tsv", on_error="ignore"):
        # mne-bids would go by position, or refuse, where the table's names differ.
        stored = mne.io.read_raw(file, verbose="error").ch_names
        if list(_channels(table).index) != stored:
            return _read_loose(file, mne_bids, table)
    # Its warnings are of sidecars that a decoder has no use for.
    raw = mne_bids.read_raw_bids(path, {"preload": True}, verbose="error")
    return raw, path.find_matching_sidecar("events", ".tsv", on_error="ignore")


def _read_loose(
    file: Path, mne_bids: Any, table: Path | None = None
) -> tuple[Any, Path | None]:
    """Read a file and the sidecars beside it, taking channels by their names."""
    raw = mne.io.read_raw(file, preload=True, verbose="error")
    if (events := _sidecar(file, "events.tsv")).exists():
        found = mne_bids.events_file_to_annotation_kwargs(events, verbose="error")
        marks = mne.Annotations(found["onset"], found["duration"], found["description"])
        raw.set_annotations(marks, emit_warning=False)
    if (table := table or _sidecar(file, "channels.tsv")).exists():
        _describe_channels(raw, table)
    else:
        note(f"There is no {table.name}, so channels are typed by their names.")
    return raw, events if events.exists() else None


def _channels(table: Path) -> Any:
    import pandas as pd

    rows = pd.read_csv(
        table, sep="\t", dtype=str, encoding="utf-8-sig", na_filter=False
    )
    return rows.set_index("name")


def _describe_channels(raw: mne.io.BaseRaw, table: Path) -> None:
    rows = _channels(table)
    sites = Counter(map(site, raw.ch_names))
    names = {site(name): name for name in raw.ch_names if sites[site(name)] == 1}
    rows.index = [n if n in raw.ch_names else names.get(site(n), n) for n in rows.index]
    if unknown := [name for name in rows.index if name not in raw.ch_names]:
        note(f"{table.name} lists {listing(unknown, 8)}, which the recording lacks.")
    rows = rows.drop(unknown)
    kinds = {"TRIG": "stim", "EEG": "eeg", "ECG": "ecg", "EMG": "emg", "N/A": "eeg"}
    types = {
        name: "eog" if kind.endswith("EOG") else kinds.get(kind, "misc")
        for name, kind in rows["type"].str.upper().items()
    }
    raw.set_channel_types(types, on_unit_change="ignore")
    if "status" in rows:
        raw.info["bads"] = list(rows.index[rows["status"].str.lower() == "bad"])
