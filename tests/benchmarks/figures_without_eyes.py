"""The manual's other figures on eegbci, with the eyes taken out of every recording."""

from unittest import mock

import decoder
import mne
import numpy as np
import pandas as pd
import papers
from people import data_folder, over_people
from recordings import eegbci_trials

import mne_mentaltask as mt
from mne_mentaltask.decoding import TaskDecoder

EYES, PEOPLE = ["F7", "F8", "Fp1", "Fp2"], range(1, 13)
FETCH = mt.datasets.fetch_eegbci


def fetch_without_eyes(*args, **options):
    """Regress out four channels, fitted below 4 Hz, and drop the forehead."""
    raw = FETCH(*args, **options)
    rest = [n for n in raw.ch_names if n not in EYES and n[:2] not in ("Fp", "AF")]
    slow = raw.copy().filter(None, 4)
    weights = np.linalg.lstsq(slow.get_data(EYES).T, slow.get_data(rest).T)[0].T
    eyes = weights @ raw.get_data(EYES)
    return raw.pick(rest).apply_function(lambda x: x - eyes, channel_wise=False)


def person(folder, subject):
    windows, band, folds = decoder.eegbci(folder, subject)
    y = np.unique(windows.metadata["task"], return_inverse=True)[1]
    rows = {"TaskDecoder": (TaskDecoder(), windows)}
    rows |= {name: (peer, band) for name, peer in decoder.PEERS.items()}
    scores = {k: decoder.cross_validate(*row, y, folds)[0] for k, row in rows.items()}
    for paper in (papers.chowdhury, papers.wang):
        with mne.use_log_level("error"):
            found = dict(paper(folder, subject, 0))
        scores |= {f"{paper.__name__}: {k}": 100 * v for k, v in found.items()}
    return scores


def measure():
    folder = data_folder()
    with mock.patch.object(mt.datasets, "fetch_eegbci", fetch_without_eyes):
        scores = pd.DataFrame([person(folder, subject) for subject in PEOPLE], PEOPLE)
        people = {subject: eegbci_trials(folder, subject) for subject in PEOPLE}
    yield scores.apply(over_people).to_frame("mean (95 % interval)")
    study = mt.evaluation.compare_study(
        people, [], pipelines=[TaskDecoder()], split="subject"
    )
    yield pd.Series({"trained on the others": over_people(100 * study["accuracy"])})
