"""Verdicts on real rest EEG (eegmat) with simulated artefacts and rhythms added."""

import confounds as add
import mne
import pandas as pd
from people import data_folder

from mne_mentaltask.evaluation import prepare_windows, run_jobs

N_RUNS, WINDOWS = 6, (0.5, 1, 2)
ARTEFACTS = {
    "glances": (add.glances, False),
    "reading": (add.reading, False),
    "looking down": (add.looking_down, False),
    "more blinks": (add.blinks, False),
    "jaw": (add.jaw, False),
    "jaw, stored within 1-40 Hz": (add.jaw, True),
    "hum and noise on one electrode": (add.hum, False),
    "offset and noise on one electrode": (add.one_electrode, False),
    "offsets and noise on three": (add.three_electrodes, False),
    "slow potential": (add.slow_potential, False),
}


def verdict(folder, seed, low_passed, *additions):
    mne.set_log_level("warning")
    raw = add.with_added(folder, seed, *additions, low_passed=low_passed)
    return prepare_windows(raw, WINDOWS[seed % 3]).compare(n_jobs=1).attrs["verdict"]


def n_decodable(*arguments):
    jobs = [(data_folder(), seed, *arguments) for seed in range(N_RUNS)]
    return run_jobs(verdict, jobs, n_jobs=-1).count("decodable")


def measure():
    rows = {
        name: {
            "alone": n_decodable(low_passed, artefact),
            "with a mu rhythm": n_decodable(low_passed, artefact, add.mu),
        }
        for name, (artefact, low_passed) in ARTEFACTS.items()
    }
    yield pd.DataFrame(rows).T.rename_axis(f"decodable, of {N_RUNS}", axis=1)
