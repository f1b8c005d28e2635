"""Parse the two published forms of data set 2a, and its label files."""

import re
import warnings
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import mne
import numpy as np

from .._utils._files import damaged, read_mat, starts_with
from .._utils._typing import Array
from ._assembly import SFREQ
from ._bci2a_design import BCI2A

UNKNOWN = 0

_N_CHANNELS = len(BCI2A.eeg) + len(BCI2A.eog)
_CUE_CLASSES = {769: 1, 770: 2, 771: 3, 772: 4, 783: UNKNOWN}
_FLAGGED, _NEW_RUN = 1023, 32766
# The EEG spans +-100 microvolts, and MNE gives a missing sample as -1600.
_MISSING_BELOW = -1500.0


@dataclass(frozen=True)
class Run:
    """Microvolts of shape (25, n_times), with each trial's cue, class and flag."""

    data: Array
    cues: Array
    classes: Array
    flagged: Array


def read_runs(file: Path) -> list[Run]:
    """Read all runs of a recording, those of the calibration included."""
    if starts_with(file, b"GDF"):
        runs = _gdf_runs(file)
    elif starts_with(file, b"MATLAB"):
        runs = _mat_runs(file)
    else:
        raise _not_2a(file, "it is neither a MATLAB nor a GDF file")
    if not any(len(run.cues) for run in runs):
        raise damaged(file, "it has no trials")
    for number, run in enumerate(runs, 1):
        first, stop = (run.cues + offset for offset in BCI2A.epoch)
        if np.any(first < 0) or np.any(stop > run.data.shape[1]):
            raise damaged(file, f"a trial does not fit in run {number}")
    return runs


def read_labels(file: Path) -> Array:
    """Read the classes from one of the competition's label files."""
    contents = read_mat(file) if starts_with(file, b"MATLAB") else {}
    if "classlabel" in contents:
        return np.ravel(contents["classlabel"])
    is_recording = "data" in contents or starts_with(file, b"GDF")
    raise ValueError(
        f"{file} is {'a recording, ' * is_recording}not a label file. As labels, pass "
        "the competition's small .mat file, which holds 'classlabel'."
    )


def _mat_runs(file: Path) -> list[Run]:
    contents = read_mat(file)
    if "classlabel" in contents and "data" not in contents:
        raise ValueError(
            f"{file} is a label file, not a recording. Pass it as labels= with the "
            ".gdf file, or use the 43 MB file of this name that fetch_bci2a gets."
        )
    structs = contents.get("data")
    runs = []
    for struct in structs if isinstance(structs, list) else [structs]:
        if not isinstance(struct, dict) or {"X", "trial", "y", "fs"} - set(struct):
            raise _not_2a(file, "it has no runs with X, trial, y and fs")
        data = np.asarray(struct["X"]).T
        _check_layout(file, len(data) if data.ndim == 2 else 1, struct["fs"])
        # As int: MATLAB stores small whole numbers in types that 500 more overflows.
        starts, classes = (np.ravel(struct[key]).astype(int) for key in ("trial", "y"))
        flagged = np.ravel(struct.get("artifacts", np.zeros(len(starts)))) != 0
        complete = len(starts) == len(classes) == len(flagged)
        if len(starts) and not (complete and np.isin(classes, (1, 2, 3, 4)).all()):
            raise damaged(file, "its trials, classes and flags do not match")
        cues = starts - 1 + BCI2A.cue_delay
        runs.append(Run(data, cues, classes[: len(cues)], flagged[: len(cues)]))
    return runs


def _gdf_runs(file: Path) -> list[Run]:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Channel names are not unique")
            raw = mne.io.read_raw_gdf(file, verbose="error")
            data = raw.get_data(verbose="error") * 1e6
    except NotImplementedError as error:
        raise ValueError(f"MNE reads {file} only if its name ends in .gdf.") from error
    except (AssertionError, LookupError, OSError, RuntimeError, ValueError) as error:
        raise damaged(file, re.sub(r"\s+", " ", str(error))) from error
    _check_layout(file, len(data), raw.info["sfreq"])
    samples = np.rint(raw.annotations.onset * SFREQ).astype(int)
    codes = np.array(
        [int(d) if d.isdigit() else 0 for d in raw.annotations.description]
    )
    is_cue = np.isin(codes, list(_CUE_CLASSES))
    cues = samples[is_cue]
    classes = np.array([_CUE_CLASSES[code] for code in codes[is_cue]], int)
    # A flag sits on its trial's start: it belongs to the next cue.
    flags = np.searchsorted(cues, samples[codes == _FLAGGED])
    flagged = np.isin(np.arange(len(cues)), flags)

    missing = ~np.any(data[: len(BCI2A.eeg)] > _MISSING_BELOW, axis=0)
    changes = np.flatnonzero(np.diff(missing)) + 1
    edges = np.unique([0, *changes, *samples[codes == _NEW_RUN], len(missing)])
    runs = []
    for start, stop in pairwise(edges):
        here = (cues >= start) & (cues < stop)
        if not missing[start]:
            runs.append(
                Run(
                    data[:, start:stop],
                    cues[here] - start,
                    classes[here],
                    flagged[here],
                )
            )
        elif here.any():
            raise damaged(file, "a cue lies in missing samples")
    return runs


def _check_layout(file: Path, n_channels: int, sfreq: float) -> None:
    if n_channels != _N_CHANNELS or sfreq != SFREQ:
        raise _not_2a(
            file,
            f"it has {n_channels} channels at {sfreq} Hz, not {_N_CHANNELS} at 250 Hz",
        )


def _not_2a(file: Path, reason: str) -> ValueError:
    return ValueError(
        f"{file} is not a recording of data set 2a: {reason}. Pass a file such as "
        "A01T.mat or A01T.gdf."
    )
