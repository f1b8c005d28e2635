"""A new person from the other eleven, on real eegbci: balanced accuracy (%)."""

from functools import partial

import pandas as pd
from people import data_folder, over_people
from recordings import eegbci_trials

from mne_mentaltask.decoding import TaskDecoder
from mne_mentaltask.evaluation import compare_study


def measure():
    people = {n: partial(eegbci_trials, data_folder(), n) for n in range(1, 13)}
    rows = {"as trained": TaskDecoder(), "re-centred": TaskDecoder(recenter=True)}
    study = compare_study(people, [], pipelines=rows, split="subject", n_jobs=-1)
    scores = 100 * study.pivot(index="subject", columns="features", values="accuracy")
    scores["gain"] = scores["re-centred"] - scores["as trained"]
    yield pd.DataFrame({"mean": scores.apply(over_people)})
