"""PhysioNet's EEG Motor Movement/Imagery recordings, through MNE's cache."""

from collections.abc import Sequence
from functools import cache
from importlib.resources import files
from pathlib import Path

import mne
import numpy as np
import pooch

from .._utils._checks import check_int, listing
from .._utils._messages import quiet
from .._utils._typing import PathArg, Verbose
from ..trials import add_positions, epochable
from ._download import Source, fetch

_MIRRORS = ("https://physionet.org/files/eegmmidb/1.0.0/",)
_FOLDER = "MNE-eegbci-data/files/eegmmidb/1.0.0"
_N_SUBJECTS = 109
# The tasks that T0, T1 and T2 stand for, by run.
_TASKS = {
    1: ("eyes_open",),
    2: ("eyes_closed",),
    **dict.fromkeys((3, 7, 11), ("rest", "left_hand_moved", "right_hand_moved")),
    **dict.fromkeys((4, 8, 12), ("rest", "left_hand", "right_hand")),
    **dict.fromkeys((5, 9, 13), ("rest", "hands_moved", "feet_moved")),
    **dict.fromkeys((6, 10, 14), ("rest", "hands", "feet")),
}
_NOTICE = (
    "The EEG Motor Movement/Imagery recordings are by Schalk et al. (2004), on "
    "PhysioNet: please cite both. Their licence is ODC-By 1.0."
)


@mne.verbose
def fetch_eegbci(
    subject: int = 1,
    runs: int | Sequence[int] = (4, 8, 12),
    *,
    path: PathArg | None = None,
    download: bool = True,
    verbose: Verbose = None,
) -> mne.io.BaseRaw:
    """Load runs of PhysioNet's motor imagery, downloading 2.6 MB for each new one.

    Parameters
    ----------
    subject : int
        From 1 to 109.
    runs : int | list of int
        From 1 to 14. In 4, 8 and 12 the tasks are ``left_hand`` and ``right_hand``,
        imagined; in 6, 10 and 14, ``hands`` and ``feet``. The run before each has the
        real movement, as in ``left_hand_moved``. Trials alternate with ``rest``. Runs
        1 and 2 are ``eyes_open`` and ``eyes_closed``.
    path : path-like | None
        The folder that holds ``MNE-eegbci-data``. None takes MNE's setting
        ``MNE_DATASETS_EEGBCI_PATH``, else ``MNE_DATASETS_MENTALTASK_PATH``, else
        ``MNE_DATA``, else ``~/mne_data``.
    download : bool
        Whether to fetch runs that are not in the cache. If not, they give a
        FileNotFoundError.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    raw : mne.io.Raw
        64 EEG channels with positions, in volts, with the runs in the order of
        recording. Trials carry ``subject``, ``session`` and ``run``.

    References
    ----------
    Schalk, McFarland, Hinterberger, Birbaumer and Wolpaw, "BCI2000: a general-purpose
    brain-computer interface (BCI) system", IEEE Trans. Biomed. Eng. 51(6), 2004,
    doi:10.1109/TBME.2004.827072.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.datasets.fetch_eegbci(7, runs=[4, 8])  # doctest: +SKIP
    """
    if (subject := check_int("subject", subject)) > _N_SUBJECTS:
        raise ValueError(f"subject must be from 1 to {_N_SUBJECTS}, got {subject}.")
    numbers = sorted(check_int("A run", run) for run in np.ravel(runs).tolist())
    if not numbers or numbers != sorted(set(numbers) & set(_TASKS)):
        raise ValueError(
            "runs must be distinct numbers from 1 to 14, got "
            f"{listing(numbers) or 'none'}."
        )
    found = {run: _fetch_run(subject, run, path, download) for run in numbers}
    with quiet():
        parts = [_read_run(file, subject, run) for run, file in found.items()]
        raw = mne.concatenate_raws(parts)
        mne.datasets.eegbci.standardize(raw)
        raw.set_annotations(epochable(raw.annotations), emit_warning=False)
    add_positions(raw.info)
    raw.info["line_freq"] = 60.0
    raw.info["description"] = (
        f"PhysioNet motor imagery (Schalk et al.), subject {subject}"
    )
    return raw


def _fetch_run(subject: int, run: int, path: PathArg | None, download: bool) -> Path:
    person = f"S{subject:03d}"
    name = f"{person}R{run:02d}.edf"
    expected = _checksums()[f"{person}/{name}"]
    source = Source(
        name,
        [f"{mirror}{person}/{name}" for mirror in _MIRRORS if download],
        lambda file: pooch.file_hash(str(file)) == expected,
    )
    return fetch(
        [source],
        path,
        notice=_NOTICE,
        simulator="simulate_bci2a",
        subfolder=f"{_FOLDER}/{person}",
        setting="MNE_DATASETS_EEGBCI_PATH",
    )


@cache
def _checksums() -> dict[str, str]:
    lines = files("mne").joinpath("data", "eegbci_checksums.txt").read_text("utf-8")
    rows = (line.split() for line in lines.splitlines() if line.startswith("S"))
    return {name: checksum for name, checksum, *_ in rows}


def _read_run(file: Path, subject: int, run: int) -> mne.io.BaseRaw:
    # Some files' last trial outlasts them, which is no news to a user.
    raw = mne.io.read_raw_edf(file, preload=True, verbose="error")
    marks = raw.annotations
    names = {f"T{code}": task for code, task in enumerate(_TASKS[run])}
    marks.rename(
        {code: task for code, task in names.items() if code in marks.description}
    )
    marks.extras = [{"subject": subject, "session": 1, "run": run} for _ in marks]
    return raw
