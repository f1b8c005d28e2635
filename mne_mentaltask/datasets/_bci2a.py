"""Data set 2a of BCI Competition IV, recorded in Graz."""

import re
from os import PathLike
from pathlib import Path

import mne
import numpy as np
import pooch
from mne.utils import warn
from numpy.typing import ArrayLike

from .._utils._checks import check_option, listing
from .._utils._files import existing_file
from .._utils._typing import Array, PathArg, Verbose
from ._bci2a_design import BCI2A
from ._bci2a_formats import UNKNOWN, read_labels, read_runs
from ._download import Source, fetch

_MIRRORS = (
    "https://lampx.tugraz.at/~bci/database/001-2014/",
    "https://bnci-horizon-2020.eu/database/data-sets/001-2014/",
    # NEMAR's copy of the original files, for when Graz is out of reach.
    "https://data.nemar.org/nm000139/v1.0.2/sourcedata/",
)
_SHA256 = {
    "A01T.mat": "054f02e70cf9c4ada1517e9b9864f45407939c1062c6793516585c6f511d0325",
    "A01E.mat": "53d415f39c3d7b0c88b894d7b08d99bcdfe855ede63831d3691af1a45607fb62",
    "A02T.mat": "5ddd5cb520b1692c3ba1363f48d98f58f0e46f3699ee50d749947950fc39db27",
    "A02E.mat": "d63c454005d3a9b41d8440629482e855afc823339bdd0b5721842a7ee9cc7b12",
    "A03T.mat": "7e731ee8b681d5da6ecb11ae1d4e64b1653c7f15aad5d6b7620b25ce53141e80",
    "A03E.mat": "d4229267ec7624fa8bd3af5cbebac17f415f7c722de6cb676748f8cb3b717d97",
    "A04T.mat": "15850d81b95fc88cc8b9589eb9b713d49fa071e28adaf32d675b3eaa30591d6e",
    "A04E.mat": "81916dff2c12997974ba50ffc311da006ea66e525010d010765f0047e771c86a",
    "A05T.mat": "77387d3b669f4ed9a7c1dac4dcba4c2c40c8910bae20fb961bb7cf5a94912950",
    "A05E.mat": "8b357470865610c28b2f1d351beac247a56a856f02b2859d650736eb2ef77808",
    "A06T.mat": "4dc3be1b0d60279134d1220323c73c68cf73799339a7fb224087a3c560a9a7e2",
    "A06E.mat": "bf67a40621b74b6af7a986c2f6edfff7fc2bbbca237aadd07b575893032998d1",
    "A07T.mat": "43b6bbef0be78f0ac2b66cb2d9679091f1f5b7f0a5d4ebef73d2c7cc8e11aa96",
    "A07E.mat": "b9aaec73dcee002fab84ee98e938039a67bf6a3cbf4fc86d5d8df198cfe4c323",
    "A08T.mat": "7a4b3bd602d5bc307d3f4527fca2cf076659e94aca584dd64f6286fd413a82f2",
    "A08E.mat": "0eedbd89790c7d621c8eef68065ddecf80d437bbbcf60321d9253e2305f294f7",
    "A09T.mat": "b28d8a262c779c8cad9cc80ee6aa9c5691cfa6617c03befe490a090347ebd15c",
    "A09E.mat": "5d79649a42df9d51215def8ffbdaf1c3f76c54b88b9bbaae721e8c6fd972cc36",
}
_NOTICE = (
    "BCI Competition IV data set 2a (BNCI 001-2014) is by Brunner et al., Graz "
    "University of Technology: please cite them. Its licence is CC BY-ND 4.0: give "
    "credit, and do not share altered copies."
)
_PUBLISHED_NAME = re.compile(r"A0(\d)([TE])", re.IGNORECASE)


@mne.verbose
def fetch_bci2a(
    subject: int = 1,
    session: str = "train",
    *,
    return_epochs: bool = False,
    path: PathArg | None = None,
    calibration: bool = False,
    verbose: Verbose = None,
) -> mne.io.RawArray | mne.EpochsArray:
    """Load one day of one subject of data set 2a, downloading 43 MB the first time.

    Parameters
    ----------
    subject : int
        From 1 to 9.
    session : "train" | "test"
        The first or the second day.
    return_epochs : bool
        Whether to return the trials as Epochs, from 2 s before the cue to 5.5 s after.
    path : path-like | None
        The data folder. None takes MNE's setting ``MNE_DATASETS_MENTALTASK_PATH``,
        else ``MNE_DATA``, else ``~/mne_data``.
    calibration : bool
        Whether the Raw begins with the EOG calibration runs, which have no trials.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    inst : mne.io.Raw | mne.Epochs
        As from :func:`read_bci2a`.

    References
    ----------
    Brunner, Leeb, Müller-Putz, Schlögl and Pfurtscheller, "BCI Competition 2008: Graz
    data set A".

    Examples
    --------
    >>> import mne_mentaltask as mt
    >>> raw = mt.datasets.fetch_bci2a(1, "test")  # doctest: +SKIP
    """
    check_option("subject", subject, BCI2A.subjects)
    check_option("session", session, BCI2A.sessions)
    name = f"A{int(subject):02d}{'T' if session == 'train' else 'E'}.mat"
    source = Source(
        name,
        [mirror + name for mirror in _MIRRORS],
        lambda file: pooch.file_hash(str(file)) == _SHA256[name],
    )
    file = fetch([source], path, notice=_NOTICE, simulator="simulate_bci2a")
    return read_bci2a(file, return_epochs=return_epochs, calibration=calibration)


@mne.verbose
def read_bci2a(
    fname: PathArg,
    *,
    labels: PathArg | ArrayLike | None = None,
    return_epochs: bool = False,
    calibration: bool = False,
    verbose: Verbose = None,
) -> mne.io.RawArray | mne.EpochsArray:
    """Read one recording of data set 2a from a file.

    Parameters
    ----------
    fname : path-like
        A ``.mat`` file from BNCI, or a ``.gdf`` file from the competition.
    labels : path-like | array | None
        The competition's label file, or the classes as numbers from 1 to 4. An
        evaluation GDF needs them; without, its trials are named ``unknown``.
    return_epochs : bool
        Whether to return the trials as Epochs, from 2 s before the cue to 5.5 s after.
    calibration : bool
        Whether the Raw begins with the EOG calibration runs, which have no trials.
    verbose : bool | str | int | None
        MNE's logging level for this call.

    Returns
    -------
    inst : mne.io.Raw | mne.Epochs
        22 EEG and 3 EOG channels at 250 Hz, in volts, with no baseline correction.
        A trial is annotated for the 4 s from its cue, and carries ``session``,
        ``run``, ``trial_number`` and ``artifact``, the data set's own flag. The
        missing samples between a GDF's runs are cut out.
    """
    file = existing_file(fname)
    runs = read_runs(file)
    classes = np.concatenate([run.classes for run in runs])
    named = _PUBLISHED_NAME.match(file.name)
    is_test = UNKNOWN in classes or bool(named and named[2].upper() == "E")
    if labels is not None:
        classes = _merge_labels(classes, labels, file)
    elif UNKNOWN in classes:
        problem = (
            f"{file} is an evaluation file, which holds no classes. Pass labels=, the "
            "competition's label file for this recording."
        )
        if return_epochs:
            raise ValueError(problem)
        warn(f"{problem} Its trials are named 'unknown'.")

    tasks = iter(np.array(["unknown", *BCI2A.tasks])[classes].tolist())
    parts = [
        (run.data, list(zip(run.cues.tolist(), tasks, run.flagged, strict=False)))
        for run in runs
        if calibration or len(run.cues)
    ]
    session = "test" if is_test else "train"
    description = f"BCI Competition IV 2a (Brunner et al.), {file.stem}"
    return BCI2A.recording(parts, session, description, return_epochs)


def _merge_labels(classes: Array, labels: PathArg | ArrayLike, file: Path) -> Array:
    if isinstance(labels, str | PathLike):
        label_file = existing_file(labels)
        given = read_labels(label_file)
        # Most recordings share one order of classes, so only the names can tell.
        names = [_PUBLISHED_NAME.match(each.name) for each in (file, label_file)]
        if len({name[0].upper() for name in names if name}) > 1:
            raise ValueError(
                f"{label_file.name} is the label file of another recording than "
                f"{file.name}. Pass the one with the same name."
            )
    else:
        given = np.ravel(labels)
    if len(given) != len(classes):
        raise ValueError(
            f"Got {len(given)} labels for the {len(classes)} trials of {file}. Pass "
            "one for each trial, flagged ones included."
        )
    if given.dtype.kind not in "iuf" or not np.isin(given, (1, 2, 3, 4)).all():
        raise ValueError(
            f"labels must be the numbers 1 to 4, got {listing(np.unique(given))}."
        )
    if np.any((classes != UNKNOWN) & (classes != given)):
        raise ValueError(
            f"The labels contradict the classes in {file}. It needs no labels."
        )
    return given.astype(int)
