"""Read BIDS, through mne-bids."""

import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import mne
import pandas as pd

from ..._utils._messages import note
from ..._utils._typing import PathArg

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
    for file in sorted(
        files, key=lambda f: re.sub(r"\d+", lambda n: n[0].zfill(9), f.name)
    ):
        if named := _RECORDING.fullmatch(file.name):
            people.setdefault(named[1], []).append(file)
    return people


def is_bids(file: Path) -> bool:
    """Tell whether a file is named and placed as BIDS has it."""
    return bool(_RECORDING.fullmatch(file.name)) and (
        file.resolve().parent.name == "eeg" or _sidecar(file, "events.tsv").exists()
    )


def read_bids(file: Path) -> mne.io.BaseRaw:
    """Read a recording with the events and channels of its sidecars."""
    if find_spec("mne_bids") is None:
        raise ImportError(f"{file} is in BIDS, which needs mne-bids. {_INSTALL}")
    import mne_bids

    entities = mne_bids.get_entities_from_fname(file.name, on_error="ignore")
    folder = file.absolute().parent
    if folder.name == "eeg" and folder.parent.name.startswith(("sub-", "ses-")):
        path = mne_bids.get_bids_path_from_fname(file.absolute(), check=False)
        # Its warnings are of sidecars that a decoder has no use for.
        raw = mne_bids.read_raw_bids(path, {"preload": True}, verbose="error")
    else:
        raw = _read_loose(file, mne_bids)
    known = {key: entities[key] for key in ("subject", "session") if entities.get(key)}
    if entities.get("run"):
        known["run"] = int(entities["run"])
    raw.annotations.extras = [known.copy() for _ in raw.annotations.onset]
    return raw


def bids_task(file: Path) -> str | None:
    """Give the task in a BIDS file's name."""
    found = re.search(r"_task-([^_]+)", file.name) if is_bids(file) else None
    return found[1] if found else None


def _sidecar(file: Path, ending: str) -> Path:
    return file.with_name(f"{file.name.rpartition('_')[0]}_{ending}")


def _read_loose(file: Path, mne_bids: Any) -> mne.io.BaseRaw:
    """Read a file that was taken out of its tree, together with its sidecars."""
    raw = mne.io.read_raw(file, preload=True)
    if (events := _sidecar(file, "events.tsv")).exists():
        found = mne_bids.events_file_to_annotation_kwargs(events, verbose="error")
        marks = mne.Annotations(found["onset"], found["duration"], found["description"])
        raw.set_annotations(marks, emit_warning=False)
    if (table := _sidecar(file, "channels.tsv")).exists():
        rows = pd.read_csv(table, sep="\t", dtype=str, encoding="utf-8-sig").set_index(
            "name"
        )
        rows = rows[rows.index.isin(raw.ch_names)]
        kinds = {"TRIG": "stim", "EEG": "eeg", "ECG": "ecg", "EMG": "emg"}
        types = {
            name: "eog" if kind.endswith("EOG") else kinds.get(kind, "misc")
            for name, kind in rows["type"].dropna().str.upper().items()
        }
        raw.set_channel_types(types, on_unit_change="ignore")
        if "status" in rows:
            raw.info["bads"] = list(rows.index[rows["status"] == "bad"])
    else:
        note(f"There is no {table.name}, so channels are typed by their names.")
    return raw
