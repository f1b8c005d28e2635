"""Choose the reader for a file. Each is imported when needed, to start quickly."""

import re
import warnings
from dataclasses import replace
from pathlib import Path
from typing import Any

import mne

from .._utils._messages import note, one_line, quiet
from ._files._bci2000 import is_bci2000, read_bci2000
from ._files._bids import is_bids, read_bids
from ._files._edf import mark_pauses, without_repeated_samples
from ._reading import Choices, Reading
from ._tidy import tidy
from ._units import scale_of

_TEXT = (".csv", ".tsv", ".txt", ".zip", ".gz", ".tab", ".easy")
_ARRAYS = (".mat", ".npz", ".npy")
_XDF = (".xdf", ".xdfz", ".xdf.gz")
_OF_MNE = (".edf", ".bdf", ".gdf", ".vhdr", ".set", ".fif", ".cnt", ".nedf", ".dat")
ENDINGS = (
    *_TEXT,
    *_ARRAYS,
    *_XDF,
    *_OF_MNE,
    ".mff",
    ".ds",
    ".cdt",
    ".dap",
    ".lay",
    ".eeg",
)
# Files that hold the samples or markers of a header with the same name.
_HEADERS = {
    ".eeg": (".vhdr",),
    ".vmrk": (".vhdr",),
    ".dat": (".vhdr", ".lay", ".dap"),
    ".fdt": (".set",),
}
_BEGIN_AS_TEXT = (".ahdr", ".hdr", ".rs3", ".dpa", ".cef")
# How this package's own errors begin, before the file's name.
_OPENINGS = (
    *("", "Cannot read ", "Cannot unpack "),
    *("The rows of ", "The columns of ", "The times in "),
)


def read_file(file: Path, choices: Choices, events: Path | None = None) -> Any:
    """Read a file as a tidy Raw or Epochs, or raise an error of one line."""
    if not file.exists():
        remedy = "Check the path."
        if file.is_symlink():
            remedy = "It is a link to nothing. In DataLad, fetch it with: datalad get"
        raise FileNotFoundError(f"There is no file {file}. {remedy}")
    scale = None if choices.unit is None else scale_of(choices.unit)
    own = replace(choices, event_column=None) if events else choices
    try:
        with quiet():
            reading = _dispatch(file, own)
            inst, sfreq = reading.inst, choices.sfreq
            if sfreq is not None and abs(inst.info["sfreq"] / sfreq - 1) > 1e-6:
                raise ValueError(
                    f"{file} gives its own sampling rate, {inst.info['sfreq']:g} Hz, "
                    f"and not {sfreq:g} Hz. Leave the rate out."
                )
            tidy(inst, scale or reading.scale, is_typed=reading.is_typed)
    except Exception as error:  # the many readers fail in many ways
        is_ours = str(error).startswith(tuple(f"{each}{file}" for each in _OPENINGS))
        if isinstance(error, ImportError | MemoryError | PermissionError) or (
            isinstance(error, ValueError) and is_ours
        ):
            raise
        if "pip install" in str(error):  # MNE lacks a library for this format
            raise ValueError(f"Cannot read {file}. {_reason(error)}") from error
        raise ValueError(
            f"Cannot read {file} ({_reason(error)}). Give a whole recording: a table "
            "of text, XDF, or a format that MNE reads, such as EDF, BDF, FIF or "
            "BrainVision."
        ) from error
    if events:
        from ._tables._events import apply_events

        apply_events(reading, events, choices)
    return inst


def header_of(file: Path) -> Path | None:
    """Find the header beside a file that holds only a part of a recording."""
    headers = map(file.with_suffix, _HEADERS.get(file.suffix.lower(), ()))
    return next((header for header in headers if header.exists()), None)


def _reason(error: Exception) -> str:
    """Quote a library's error. A remedy stands last, so only the middle may go."""
    text = one_line(error) or "it is not what its ending says"
    return text if len(text) < 1000 else f"{text[:400]} [...] {text[-500:]}"


def _dispatch(file: Path, choices: Choices) -> Reading:
    file = header_of(file) or file
    name = file.name.lower()
    if is_bids(file):
        return read_bids(file, choices)
    if name.endswith(_XDF):
        from ._files._xdf import read_xdf

        reading = read_xdf(file, choices)
    elif name.endswith(_ARRAYS) or re.search(r"\.ascii(\.gz)?$", name):
        from ._files._arrays import read_arrays

        reading = read_arrays(file, choices)
    elif name.endswith(".dat") and is_bci2000(file):
        reading = read_bci2000(file)
    elif _is_text(file):
        from ._tables._table import read_table

        return read_table(file, choices)
    else:
        reading = _read_with_mne(file)
    if choices.event_column is not None:
        raise ValueError(
            f"{file} has no columns of markers to choose from. Give a table of them, "
            "with events= or --events, or leave the column out."
        )
    return reading


def _is_text(file: Path) -> bool:
    if file.name.lower().endswith(".fif.gz") or not file.is_file():
        return False
    with file.open("rb") as stream:
        start = stream.read(2**12)
    if (ending := file.suffix.lower()) in (*_TEXT, ""):
        return b"BOXY.EXE" not in start[:256]  # the one .txt that MNE reads
    is_taken = ending in (*ENDINGS, *_BEGIN_AS_TEXT) and ending != ".dat"
    return not is_taken and b"\n" in start and not re.search(rb"[\0-\x08]", start)


def _read_with_mne(file: Path) -> Reading:
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        inst = _open(file)
    if file.suffix.lower() == ".gdf" and _is_bci2a(inst.ch_names):
        from ..datasets import read_bci2a

        return Reading(read_bci2a(file), 1.0)
    timing = mark_pauses(file, inst)
    needless = "naming conventions|has multiple events"
    if timing:  # MNE cropped the annotations before the pauses were allowed for
        needless += r"|annotation\(s\)|EDF\+D"
    for text in (one_line(warning.message) for warning in caught):
        if not re.search(needless, text):
            note(text)
    if timing is None and file.suffix.lower() in (".edf", ".bdf"):
        inst = without_repeated_samples(inst)
    return Reading(inst, None, timing)


def _is_bci2a(names: list[str]) -> bool:
    return len(names) == 25 and (names[0], names[-2]) == ("EEG-Fz", "EOG-central")


def _open(file: Path) -> Any:
    name = file.name.lower()
    is_fif = name.endswith((".fif", ".fif.gz"))
    if is_fif and re.search(r"[-_]epo\.fif", name):
        return mne.read_epochs(file)
    # Where two formats share an ending, read_raw hides why each reader failed.
    if name.endswith(".cnt"):
        with file.open("rb") as stream:
            is_ant = stream.read(4) in (b"RIFF", b"RF64")
        read = mne.io.read_raw_ant if is_ant else mne.io.read_raw_cnt
        return read(file, preload=True)
    try:
        return mne.io.read_raw(file, preload=True)
    except (TypeError, ValueError) as error:
        if is_fif and mne.what(file) == "epochs":
            return mne.read_epochs(file)
        if name.endswith(".set") and "trials" in str(error):
            from ._files._eeglab import read_eeglab_epochs

            return read_eeglab_epochs(file)
        raise
