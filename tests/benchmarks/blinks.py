"""Error left by subject, in % of the blinks' power: real blinks added to real EEG."""

from functools import partial

import pandas as pd
from mne.preprocessing import ICA, EOGRegression
from people import data_folder
from recordings import blink_error, eegmat_with_blinks

from mne_mentaltask.preprocessing import remove_blinks


def by_correlation(raw):
    """As MNE's tutorials do it: the EOG stays out of the fit."""
    filtered = raw.copy().filter(1, None, picks="all")
    ica = ICA(method="infomax", fit_params={"extended": True}, rng=0)
    ica.fit(filtered, decim=3)
    return ica.apply(raw.copy(), exclude=ica.find_bads_eog(filtered)[0])


def by_regression(raw):
    raw = raw.copy().set_eeg_reference([])
    return EOGRegression().fit(raw).apply(raw)


def measure():
    folder = data_folder()
    methods = {
        "remove_blinks": remove_blinks,
        "remove_blinks, SOBI": partial(remove_blinks, method="sobi"),
        "ICA.find_bads_eog": by_correlation,
        "EOGRegression": by_regression,
    }
    table = pd.DataFrame(index=list(methods))
    for subject in range(4):
        dirty, clean = eegmat_with_blinks(folder, subject)
        table[subject] = [blink_error(f(dirty), dirty, clean) for f in methods.values()]
    yield (100 * table.assign(mean=table.mean(axis=1))).round(2)
