"""MATLAB and NumPy files: the published data sets, or else a recipe for Epochs."""

import zipfile
from pathlib import Path

import mne
import numpy as np
from scipy.io import whosmat

from ..._utils._files import starts_with
from ...datasets import read_bci2a, read_keirn
from ...datasets._bci2a_design import BCI2A_EEG, BCI2A_EOG

Arrays = dict[str, tuple[int, ...]]


def is_bci2a(raw: mne.io.BaseRaw) -> bool:
    """Recognise a GDF file of data set 2a, as MNE reads it."""
    names = raw.ch_names
    return len(names) == len(BCI2A_EEG + BCI2A_EOG) and (names[0], *names[-3:]) == (
        "EEG-Fz",
        *BCI2A_EOG,
    )


def read_arrays(file: Path, subject: int) -> mne.io.BaseRaw:
    """Read a Purdue or 2a file, and explain what to do with any other."""
    arrays = _list_arrays(file)
    if file.suffix.lower() == ".mat" and ("data" in arrays or "classlabel" in arrays):
        try:
            return read_bci2a(file)
        except ValueError as error:
            if "is not a recording of" not in str(error):
                raise
        try:
            return read_keirn(file, subject)
        except ValueError as error:
            if "does not hold the Purdue" not in str(error):
                raise
    raise ValueError(_recipe(file, arrays))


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
