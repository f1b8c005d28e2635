"""The Purdue mental-task recordings of Keirn and Aunon."""

import hashlib
from pathlib import Path

import mne
import numpy as np
from mne.utils import logger

from .._utils._checks import check_option, listing
from .._utils._files import existing_file
from .._utils._typing import PathArg, Verbose
from ._download import Source, fetch
from ._keirn_design import KEIRN
from ._keirn_formats import read_trials

# Copies pinned to a commit come first, so that every user gets the same bytes.
_MAT_URLS = tuple(
    f"https://raw.githubusercontent.com/{commit}/eegdata.mat"
    for commit in (
        "Wingie/EEG_SVM_LVQ_classifiers/600400d62b899fc381e53a705965c52efb592f39",
        "ErikRamses/EEG-mental-tasks/4f303e64d36e8e4e73b3f6ecb8d035aa226d42f5",
        "delpiero2001/signals/e7e74318ea07ba7419a28308e273722ca0a29bd0",
    )
)
_MAT_BLOB_ID = "08df11c3d01e275a99a036d0a04e8dd6da340a57"
_TEXT_URLS = ("https://www.cs.colostate.edu/eeg/data/alleegdata.ascii.gz",)
# The text form has no known hash: (subject, task, trial, channel, sample, microvolts).
_KNOWN_SAMPLES = (
    (1, "baseline", 1, 0, 0, 1.345),
    (1, "baseline", 1, 5, 0, 3.006),
    (2, "counting", 3, 0, 0, -20.507),
    (3, "multiplication", 2, 0, 0, 11.169),
    (7, "counting", 5, 0, 0, -6.204),
    (7, "counting", 5, 5, 0, -1.482),
    (7, "counting", 5, 5, -1, 13.341),
)
_NOTICE = (
    "The Purdue recordings are by Keirn and Aunon: please cite IEEE Trans. Biomed. "
    "Eng. 37(12), 1990. Colorado State University publishes them and asks to be "
    "acknowledged: https://www.cs.colostate.edu/eeg/main/data/1989_Keirn_and_Aunon"
)


@mne.verbose
def fetch_keirn(
    subject: int = 1,
    *,
    return_epochs: bool = False,
    path: PathArg | None = None,
    verbose: Verbose = None,
) -> mne.io.RawArray | mne.EpochsArray:
    """Load one subject of the Purdue recordings, downloading 23 MB the first time.

    Parameters
    ----------
    subject : int
        From 1 to 7.
    return_epochs : bool
        Whether to return the ten-second trials as Epochs.
    path : path-like | None
        The data folder. None takes MNE's setting ``MNE_DATASETS_MENTALTASK_PATH``,
        else ``MNE_DATA``, else ``~/mne_data``.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    inst : mne.io.Raw | mne.Epochs
        As from :func:`read_keirn`.

    References
    ----------
    Keirn and Aunon, "A new mode of communication between man and his surroundings",
    IEEE Trans. Biomed. Eng. 37(12), 1990, doi:10.1109/10.64464.

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.datasets.fetch_keirn(subject=1)  # doctest: +SKIP
    """
    check_option("subject", subject, KEIRN.trials)
    sources = [
        Source("eegdata.mat", _MAT_URLS, _has_blob_id),
        Source("alleegdata.ascii.gz", _TEXT_URLS, _has_known_contents),
    ]
    file = fetch(sources, path, notice=_NOTICE, simulator="simulate_keirn")
    return read_keirn(file, subject, return_epochs=return_epochs)


@mne.verbose
def read_keirn(
    fname: PathArg,
    subject: int = 1,
    *,
    return_epochs: bool = False,
    verbose: Verbose = None,
) -> mne.io.RawArray | mne.EpochsArray:
    """Read one subject of the Purdue recordings from a file.

    Parameters
    ----------
    fname : path-like
        ``eegdata.mat``, or ``alleegdata.ascii``, gzipped or not.
    subject : int
        From 1 to 7.
    return_epochs : bool
        Whether to return the ten-second trials as Epochs.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    inst : mne.io.Raw | mne.Epochs
        Six EEG channels and a vertical EOG at 250 Hz, in volts. Trials keep the
        file's order, and carry ``subject``, ``session`` (the day, from 1) and the
        data set's own ``trial_number``. A trial that holds NaN is left out.
    """
    file = existing_file(fname)
    trials = read_trials(file)
    subjects = sorted({key[0] for key in trials})
    if subject not in subjects:
        raise ValueError(
            f"{file} has no subject {subject!r}. Choose from {listing(subjects)}."
        )
    kept = []
    for (owner, task, number), data in trials.items():
        if owner == subject and np.isfinite(data).all():
            kept.append((task, number, data))
        elif owner == subject:
            logger.warning(
                f"Left out subject {subject}, {task}, trial {number}: it holds NaN."
            )
    if not kept:
        raise ValueError(f"Every trial of subject {subject} holds NaN. Choose another.")
    description = f"Purdue mental tasks (Keirn and Aunon), subject {subject}"
    return KEIRN.recording(kept, int(subject), description, return_epochs)


def _has_blob_id(file: Path) -> bool:
    """Check git's hash of the file, the only one known."""
    content = file.read_bytes()
    blob = hashlib.sha1(b"blob %d\0" % len(content) + content, usedforsecurity=False)
    return blob.hexdigest() == _MAT_BLOB_ID


def _has_known_contents(file: Path) -> bool:
    try:
        trials = read_trials(file)
    except ValueError:
        return False
    expected = {
        (subject, task, number)
        for subject, n_trials in KEIRN.trials.items()
        for task in KEIRN.tasks
        for number in range(1, n_trials + 1)
    }
    return set(trials) == expected and all(
        abs(trials[subject, task, number][channel, sample] - value) < 1e-3
        for subject, task, number, channel, sample, value in _KNOWN_SAMPLES
    )
