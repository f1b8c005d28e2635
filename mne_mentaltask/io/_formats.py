"""Choose the reader for a file."""

import re
import warnings
from pathlib import Path
from typing import Any

import mne

from .._utils._checks import check_number
from .._utils._messages import note, one_line, quiet
from .._utils._typing import PathArg
from ..datasets import read_bci2a, read_keirn
from ._files._arrays import is_bci2a, read_arrays
from ._files._bids import is_bids, read_bids
from ._files._eeglab import read_eeglab_epochs
from ._files._xdf import read_xdf
from ._tables._table import read_table
from ._tidy import tidy
from ._units import scale_of

_TEXT = (".csv", ".tsv", ".txt", ".zip", ".gz", ".tab", "")
_ARRAYS = (".mat", ".npz", ".npy")


def read_file(
    fname: PathArg, sfreq: float | None, unit: str | None, subject: int
) -> Any:
    """Read a file as a tidy Raw or Epochs, or raise an error of one line."""
    file = Path(fname).expanduser()
    if not file.exists():
        raise FileNotFoundError(f"There is no file {file}. Check the path.")
    sfreq = None if sfreq is None else check_number("sfreq", sfreq)
    scale = None if unit is None else scale_of(unit)
    try:
        with quiet():
            inst, declared = _dispatch(file, sfreq, subject)
            if sfreq is not None and abs(inst.info["sfreq"] / sfreq - 1) > 1e-6:
                raise ValueError(
                    f"{file} gives its own sampling rate, {inst.info['sfreq']:g} Hz, "
                    f"and not {sfreq:g} Hz. Leave the rate out."
                )
            tidy(inst, scale or declared)
    except Exception as error:  # the many readers fail in many ways
        if isinstance(error, ImportError | MemoryError | PermissionError) or (
            isinstance(error, ValueError) and str(error).startswith(_own_openings(file))
        ):
            raise
        reason = one_line(str(error).strip().split("\n")[0])[:200]
        raise ValueError(
            f"Cannot read {file} ({reason or 'it is not what its ending says'}). Give "
            "a whole recording: a table of text, XDF, or a format that MNE reads, such "
            "as EDF, BDF, FIF or BrainVision."
        ) from error
    return inst


def _own_openings(file: Path) -> tuple[str, ...]:
    """List how the messages of this package's readers begin, to pass them on whole."""
    openings = (
        "",
        "Cannot read ",
        "Cannot unpack ",
        "The rows of ",
        "The columns of ",
        "The times in ",
    )
    return tuple(f"{opening}{file}" for opening in openings)


def _dispatch(
    file: Path, sfreq: float | None, subject: int
) -> tuple[Any, float | None]:
    """Return the data as they are stored, and their scale if the format fixes it."""
    name = file.name.lower()
    if is_bids(file):
        return read_bids(file), None
    if name.endswith((".xdf", ".xdfz", ".xdf.gz")):
        return read_xdf(file, sfreq), None
    if name.endswith(_ARRAYS):
        return read_arrays(file, subject), 1.0
    if re.search(r"\.ascii(\.gz)?$", name):
        return read_keirn(file, subject), 1.0
    is_text = file.suffix.lower() in _TEXT and not name.endswith(".fif.gz")
    if is_text and file.is_file() and not _is_boxy(file):
        return read_table(file, sfreq)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", RuntimeWarning)
        inst = _read_with_mne(file)
    if name.endswith(".gdf") and is_bci2a(inst):
        return read_bci2a(file), 1.0
    for text in (one_line(warning.message) for warning in caught):
        if not re.search("naming conventions|has multiple events", text):
            note(text)
    return inst, None


def _is_boxy(file: Path) -> bool:
    """Recognise the one text format that MNE reads by the ending .txt."""
    with file.open("rb") as stream:
        return b"BOXY.EXE" in stream.read(256)


def _read_with_mne(file: Path) -> Any:
    name = file.name.lower()
    is_fif = name.endswith((".fif", ".fif.gz"))
    if is_fif and (re.search(r"[-_]epo\.fif", name) or mne.what(file) == "epochs"):
        return mne.read_epochs(file)
    try:
        return mne.io.read_raw(file, preload=True)
    except TypeError as error:
        if name.endswith(".set") and "trials" in str(error):
            return read_eeglab_epochs(file)
        raise
