"""MATLAB and NumPy files: the published data sets, a matrix, or a recipe for Epochs."""

import zipfile
from contextlib import suppress
from pathlib import Path

import numpy as np
from scipy.io import whosmat

from ..._utils._files import read_mat, starts_with
from ..._utils._typing import Array
from ...datasets import read_bci2a, read_keirn
from .._reading import Choices, Reading
from .._text import check_file_size
from ._matrix import flatten, read_matrix

Arrays = dict[str, tuple[int, ...]]


def read_arrays(file: Path, choices: Choices) -> Reading:
    """Read a Purdue or 2a file or one matrix, and explain what to do with any other."""
    if ".ascii" in file.name.lower():
        return Reading(read_keirn(file, choices.subject), 1.0)
    arrays = _list_arrays(file)
    is_cell = min(arrays.get("data", (0,))) == 1 and max(arrays["data"]) <= 325
    if file.suffix.lower() == ".mat" and (is_cell or "classlabel" in arrays):
        try:
            return Reading(read_bci2a(file), 1.0)
        except ValueError as error:
            if "is not a recording of" not in str(error):
                raise
        try:
            return Reading(read_keirn(file, choices.subject), 1.0)
        except ValueError as error:
            if "does not hold the Purdue" not in str(error):
                raise
    if (reading := read_matrix(file, _load(file), choices.sfreq)) is None:
        raise ValueError(_recipe(file, arrays))
    return reading


def _load(file: Path) -> dict[str, Array]:
    """Load all but what is pickled."""
    if file.suffix.lower() == ".mat":
        return dict(flatten(read_mat(file)))
    if file.suffix.lower() == ".npy":
        return {"": np.load(file, mmap_mode="r")}
    arrays = {}
    with np.load(file) as archive:
        check_file_size(file, sum(entry.file_size for entry in archive.zip.infolist()))
        for name in archive.files:
            with suppress(ValueError):
                arrays[name] = archive[name]
    return arrays


def _list_arrays(file: Path) -> Arrays:
    """Read the names and shapes, and none of the contents."""
    if starts_with(file, b"MATLAB 7.3"):
        raise ValueError(f"{file} is in MATLAB's HDF5 format. Save it with -v7.")
    if file.suffix.lower() == ".mat":
        return {name: shape for name, shape, _ in whosmat(file)}
    if file.suffix.lower() == ".npy":
        return {"": np.load(file, mmap_mode="r").shape}
    arrays = {}
    with zipfile.ZipFile(file) as archive:
        for name in archive.namelist():
            with archive.open(name) as stream:
                old = np.lib.format.read_magic(stream) == (1, 0)
                read = (
                    np.lib.format.read_array_header_1_0
                    if old
                    else np.lib.format.read_array_header_2_0
                )
                arrays[name.removesuffix(".npy")] = read(stream)[0]
    return arrays


def _recipe(file: Path, arrays: Arrays) -> str:
    listed = ", ".join(f"{name!r} {shape}" for name, shape in list(arrays.items())[:20])
    signal = max(arrays, key=lambda name: np.prod(arrays[name]), default="X")
    n_trials = arrays.get(signal, ())[:1]
    labels = next(
        (n for n, s in arrays.items() if (np.prod(s),) == n_trials and n != signal), "y"
    )
    load = "scipy.io.loadmat" if file.suffix.lower() == ".mat" else "np.load"
    X, y = (f"f[{signal!r}]", f"f[{labels!r}]") if signal else ("f", "labels")
    return (
        f"{file} holds arrays, with no word on what they mean: {listed or 'none'}. In "
        "Python, with trials as (n_trials, n_channels, n_times) in µV, and your rate "
        f"for 250: import mne, numpy as np, scipy.io; f = {load}({str(file)!r}); X = "
        f"{X}; y = np.ravel({y}).astype(int); i = np.arange(len(y)); "
        "mne.EpochsArray(1e-6 * X, mne.create_info(X.shape[1], 250, 'eeg'), np.c_[i, 0 "
        "* i, y]).save('my-epo.fif')"
    )
