"""The real recordings, prepared as tests and benchmarks need them."""

import mne
import numpy as np
import pandas as pd
from scipy.signal import lfilter

import mne_mentaltask as mt

PURDUE_SITES = ["C3", "C4", "P3", "P4", "O1", "O2"]


def eegmat_raw(folder, subject, part):
    file = folder / "eegmat" / f"Subject{subject:02d}_{part}.edf"
    raw = mne.io.read_raw_edf(file, preload=True, verbose="error")
    return raw.rename_channels(lambda name: name.removeprefix("EEG "))


def eegmat_windows(folder, subject):
    """Half-second windows of the first minute of each task: six sites at 250 Hz."""
    parts = []
    for part, task in ((1, "rest"), (2, "arithmetic")):
        raw = eegmat_raw(folder, subject, part).pick(PURDUE_SITES)
        raw.crop(0, 60, include_tmax=False).resample(250)
        parts.append(raw.set_annotations(mne.Annotations([0], [60], [task])))
    return mt.make_windows(mne.concatenate_raws(parts), 0.5)


def eeglab_raw(folder):
    file = folder / "eeglab" / "eeglab_data.set"
    return mne.io.read_raw_eeglab(
        file, eog=["EOG1", "EOG2"], preload=True, verbose="error"
    )


def eeglab_with_vertical_eog(folder):
    raw = eeglab_raw(folder)
    data = np.vstack(
        [raw.get_data(PURDUE_SITES), np.diff(raw.get_data(["EOG1", "FPz"]), axis=0)]
    )
    info = mne.create_info(
        [*PURDUE_SITES, "VEOG"], raw.info["sfreq"], ["eeg"] * 6 + ["eog"]
    )
    return mne.io.RawArray(data, info, verbose=False)


def bci2a_excerpt(folder):
    """Microvolts of shape (25, 16383), with the channels' names as the index."""
    return pd.read_csv(folder / "bci2a" / "excerpt_25ch.csv", header=None, index_col=0)


def eegmat_with_blinks(folder, subject):
    """Return real EEG with and without real blinks added through a known pattern.

    The EOG is the EEG of Fp1 minus F3 with the blinks on top, so that it holds brain
    activity as a real EOG does.
    """
    source = eeglab_with_vertical_eog(folder).pick("VEOG").resample(500)
    veog = source.filter(None, 15, picks="all").get_data()[0]
    peaks, _ = mne.preprocessing.peak_finder(veog, 200e-6, verbose=False)
    blinks = [
        veog[peak - 150 : peak + 250] for peak in peaks if 150 < peak < len(veog) - 250
    ]
    blinks = [b - np.linspace(b[0], b[-1], len(b)) for b in blinks]

    eeg = eegmat_raw(folder, subject, 1).crop(0, 170)
    frontal = np.diff(eeg.get_data(["F3", "Fp1"]), axis=0)
    pattern = {"Fp": 0.6, "F": 0.25, "T": 0.08, "C": 0.1, "P": 0.05, "O": 0.02}
    names = [name for name in eeg.ch_names if name not in ("A2-A1", "ECG ECG", "Fp1")]
    weights = [pattern.get(name[:2], pattern[name[0]]) for name in names]
    train = np.zeros(eeg.n_times)
    for index, start in enumerate(range(1000, eeg.n_times - 1000, 2100)):
        train[start : start + 400] = blinks[index % len(blinks)]
    info = mne.create_info([*names, "VEOG"], 500, ["eeg"] * len(names) + ["eog"])
    clean = np.vstack([eeg.get_data(names), frontal])
    dirty = clean + np.outer([*weights, 1], train)
    return [mne.io.RawArray(data, info, verbose=False) for data in (dirty, clean)]


def blink_error(cleaned, dirty, clean):
    """The power of the error left in the EEG, as a fraction of the blinks' power."""
    truth = clean.get_data("eeg")
    error, blinks = (raw.get_data("eeg") - truth for raw in (cleaned, dirty))
    return np.mean(error**2) / np.mean(blinks**2)


def ar2_sources(n_sources, n_times, seed=0):
    """Gaussian sources of unit variance that differ only in their spectra."""
    rng = np.random.default_rng(seed)
    poles = zip(
        np.linspace(0.1, 3, n_sources), rng.uniform(0.9, 0.98, n_sources), strict=True
    )
    sources = np.array(
        [
            lfilter([1], [1, -2 * r * np.cos(w), r**2], rng.standard_normal(n_times))
            for w, r in poles
        ]
    )
    return sources / sources.std(axis=1, keepdims=True)


def amari_index(product):
    """Zero for a scaled permutation, and at most one."""
    size, n = np.abs(product), len(product)
    excess = sum((size / size.max(axis, keepdims=True)).sum() - n for axis in (0, 1))
    return excess / (2 * n * (n - 1))


def rest_as_trials(folder, subject, tasks):
    """One real rest recording at six sites, cut into pieces with made-up tasks."""
    raw = eegmat_raw(folder, subject, 1).pick(PURDUE_SITES).crop(0, 176)
    seconds = 176 / len(tasks)
    onsets = seconds * np.arange(len(tasks))
    return raw.set_annotations(mne.Annotations(onsets, seconds, list(tasks)))


ARTEFACTS = {
    "50 mV offset": lambda times, rng: 50e-3 + 0 * times,
    "10 µV at 50 Hz": lambda times, rng: _mains(times, 50, rng),
    "10 µV at 60 Hz": lambda times, rng: _mains(times, 60, rng),
    "0.1 µV hiss": lambda times, rng: 1e-7 * rng.standard_normal((6, len(times))),
}


def _mains(times, freq, rng):
    phases = rng.uniform(0, 2 * np.pi, (3, 6, 1))
    waves = (
        np.sin(2 * np.pi * k * freq * times + phases[k - 1]) / k for k in (1, 2, 3)
    )
    return 1e-5 * sum(waves)


def rest_as_runs(folder, subject, artefact=None):
    """Sixteen runs of one rest recording, with an artefact on those of task b."""
    rest = rest_as_trials(folder, subject, "a")
    rng, runs = np.random.default_rng(0), []
    for task, data in zip(
        "abbabaababbaabab", np.split(rest.get_data()[:, :88000], 16, 1), strict=True
    ):
        if artefact and task == "b":
            data = data + ARTEFACTS[artefact](np.arange(5500) / 500, rng)
        run = mne.io.RawArray(data, rest.info, verbose=False)
        runs.append(run.set_annotations(mne.Annotations(0, 11, task)))
    return mne.concatenate_raws(runs)


def eegbci_trials(folder, subject, band=None):
    """Left against right, in one window from 0.5 to 3.5 s after each cue."""
    raw = mt.datasets.fetch_eegbci(subject, path=folder)
    raw = raw.filter(*band) if band else raw
    return mt.make_windows(raw, 3, tasks=["left_hand", "right_hand"], tmin=0.5)


def sam40_trials(folder, subject):
    return mne.read_epochs(folder / "sam40" / f"sub-{subject:02d}-epo.fif")
