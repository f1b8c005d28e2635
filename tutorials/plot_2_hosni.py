"""
Hosni: three kinds of feature
=============================

Hosni, Gadallah, Bahgat and AbdelWahab, "Classification of EEG Signals Using
Different Feature Extraction Techniques for Mental-Task BCI", tell three Purdue
tasks apart from half-second windows. Which of three kinds of feature serves
best? And is removing blinks better than discarding the windows that hold them?

The whole protocol downloads 23 MB, and takes 7 minutes of processor time,
most of which two cores can share, and 0.7 GB.
``MNE_MENTALTASK_QUICK=1`` searches only every fourth power of two.
"""

# sphinx_gallery_thumbnail_number = 2
import os

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from sklearn.metrics import euclidean_distances
from sklearn.model_selection import LeaveOneGroupOut, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt
from mne_mentaltask.classifiers import DAGSVM

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
QUICK = os.environ.get("MNE_MENTALTASK_QUICK") == "1"
mne.set_log_level("warning")
if QUICK:
    print("This is a short run, with 9 × 9 of the grid's 33 × 33 points.")

# %%
# Load the data
# -------------
# For your own recording, make ``raw`` here with ``mt.io.read_recording`` and
# ``mt.mark_trials``. The first result needs two trials of each task. The rest
# needs an EOG, and ``SPARE`` to name a trial that can be spared for the ICA.
load = mt.simulation.simulate_keirn if SIMULATE else mt.datasets.fetch_keirn
TASKS = ["baseline", "letter-composing", "multiplication"]
raw = mt.mark_trials(load(subject=1), TASKS)
SPARE = "task == 'letter-composing' and repetition == 5"

# %%
# The winning pipeline
# --------------------
# We take three trials of each task from each of two days. The paper's winner
# is an AR model of order 6, and an SVM with these parameters.
origin = mt.data_origin(raw)
every_window = mt.make_windows(raw, duration=0.5)
repetition = every_window.metadata.groupby("task")["trial"].rank("dense")
every_window.metadata["repetition"] = repetition.astype(int)
windows = every_window["repetition in (1, 2, 3, 6, 7, 8)"]
y, numbers = windows.events[:, 2], windows.metadata["repetition"].to_numpy()

svm = DAGSVM(C=8, gamma=2**-4)
model = make_pipeline(mt.features.AR(order=6), StandardScaler(), svm)
by_trial = LeaveOneGroupOut()
scores = cross_val_score(model, windows, y, groups=numbers, cv=by_trial)
print(f"With the blinks left in: {scores.mean():.1%} ({origin})")

# %%
# With three tasks chance is 33 %, and the paper's best is 70 %. The rest of
# the paper adds blink removal, two rival features and the search for the
# parameters.
#
# Remove the blinks
# -----------------
# Extended Infomax is fitted to one letter trial that is not among the six. A
# component is ocular if its largest weight is on the EOG, and it is subtracted
# from the windows in which it exceeds 100 µV there.
ica = mne.preprocessing.ICA(
    method="infomax", fit_params={"extended": True}, rng=0
).fit(every_window[SPARE], picks=["eeg", "eog"])
cleaned = mt.preprocessing.remove_blinks(windows, ica)

eog = windows.get_data("eog")[:, 0]
quiet = np.abs(eog - np.median(eog)).max(axis=1) < 100e-6
print(f"Windows with a blink: {1 - quiet.mean():.0%} ({origin})")

# %%
# Discarding these is the usual alternative. It cost the paper 9 % of its data.
figure = mt.viz.plot_blink_removal(
    raw, mt.preprocessing.remove_blinks(raw, ica)
)

# %%
# A blink should leave the scalp channels as well as the EOG.
#
# Search the grid
# ---------------
# Each of 30 partitions has four trials to train on, one to validate on and one
# to test on. The machine that is tested is refitted on five.
estimators = {
    "AR": mt.features.AR(order=6),
    "AR spectrum": mt.features.ARSpectrum(order=6),
    "Power differences": mt.features.BandDifference(pairs="ordered"),
}
exponents = np.arange(-16, 17, 4 if QUICK else 1)


def search(X, train):
    """Train at every grid point, and tell which other windows come right."""
    other = np.setdiff1d(np.arange(len(y)), train)
    X = StandardScaler().fit(X[train]).transform(X)
    distances = euclidean_distances(X, X[train], squared=True)
    right = {}
    for gamma in exponents:
        kernel = np.exp(-(2.0**gamma) * distances)
        seen, unseen = kernel[train], kernel[other]
        for c in exponents:
            svm = DAGSVM(2.0**c, kernel="precomputed").fit(seen, y[train])
            right[gamma, c] = svm.predict(unseen) == y[other]
    return pd.DataFrame(right, index=other)


# %%
# Partitions that train on the same trials share one search.
fits = {"validation": {}, "test": {}}
for train, tuning, testing in mt.evaluation.trial_partitions(numbers):
    a, b = numbers[tuning[0]], numbers[testing[0]]
    fits["validation"][a, b] = tuple(train), tuning
    fits["test"][b] = tuple(np.union1d(train, tuning)), testing
distinct = {train for part in fits.values() for train, _ in part.values()}

validation, test = {}, {}
for name, estimator in estimators.items():
    X = estimator.fit_transform(cleaned)
    jobs = [(X, list(train)) for train in distinct]
    results = mt.evaluation.run_jobs(search, jobs, n_jobs=-1, progress=name)
    right = dict(zip(distinct, results, strict=True))
    validation[name], test[name] = (
        pd.DataFrame(
            {
                key: 100 * right[train].loc[rows].mean()
                for key, (train, rows) in part.items()
            }
        )
        for part in fits.values()
    )

# %%
figure, axes = plt.subplots(1, 3, figsize=(11, 3.8), layout="constrained")
for ax, name in zip(axes, estimators, strict=True):
    mean = validation[name].mean(axis=1)
    mean = mean.rename_axis(["Kernel's gamma (log₂)", "Penalty C (log₂)"])
    mt.viz.plot_grid(mean.unstack(), name, axes=ax)
title = figure.suptitle(f"Validation accuracy in percent ({origin})")

# %%
# The frame marks the optimum. A large gamma only memorises the training
# windows. With a small one the SVM is as good as linear, and only the product
# of gamma and C counts. So an optimum on the grid's edge lies on a plateau,
# and a wider grid would give much the same machine.
#
# Table 1: a row for each validation trial
# ----------------------------------------
# Each validation trial chooses the parameters, which are then scored over all
# partitions. Among equals we take those nearest to the middle of the grid.
central_first = sorted(test[name].index, key=lambda point: np.hypot(*point))
rows = []
for name in estimators:
    for trial in np.unique(numbers):
        votes = validation[name][trial].mean(axis=1).round(9)
        point = votes[central_first].idxmax()
        rows.append((name, trial, *point, test[name].loc[point].mean()))
columns = ["features", "validation trial", "log2 gamma", "log2 C", "accuracy"]
table_1 = pd.DataFrame(rows, columns=columns).set_index(columns[:2])
print(f"Accuracy in percent ({origin})")
print(table_1.round(1))

# %%
# The paper's six rows run from 66 to 70 % for AR, from 54.4 to 56 % for the
# spectrum and from 61 to 63 % for the differences. Its headline is the best
# row. That is a little optimistic, since the validation trial is also tested.
# So we add a held-out score: each partition chooses for its own test trial.
#
# Table 2: removal against rejection
# ----------------------------------
# The best row's parameters are used again, on the windows with no blink.
results = {}
for name, estimator in estimators.items():
    best = table_1.loc[name].sort_values("accuracy").iloc[-1]
    chosen = validation[name].loc[central_first].idxmax()
    held_out = [test[name].loc[point, b] for (_, b), point in chosen.items()]
    svm = DAGSVM(C=2 ** best["log2 C"], gamma=2 ** best["log2 gamma"])
    model = make_pipeline(estimator, StandardScaler(), svm)
    rejected = cross_val_score(
        model, windows[quiet], y[quiet], groups=numbers[quiet], cv=by_trial
    )
    results[name, "with ICA"] = best["accuracy"], np.mean(held_out)
    results[name, "with rejection"] = 100 * rejected.mean(), np.nan
table_2 = pd.DataFrame(results, ["ours", "held out"]).T
table_2.insert(0, "published", [70, 63.6, 56, 51, 63, 58.6])
table_2 = mt.evaluation.against_published(table_2, origin)
print(f"Accuracy in percent ({origin})")
print(table_2.round(1).to_string(na_rep=""))

# %%
figure = mt.viz.plot_published(table_2, origin, chance=100 / len(set(y)))
plt.show()

# %%
# "Ours" is the best row, as in the paper, and its lead over the held-out
# score is what choosing that row adds. In the paper AR leads, and ICA gains
# about five points over rejection.
#
# Where this departs from the paper
# ---------------------------------
# - It names neither its subject nor its trials. We use subject 1, and the
#   first three trials of each day.
# - It does not say what Table 1's six rows are. One for each validation trial
#   is our reading, as is taking its "σ" for scikit-learn's gamma.
# - It does not say how features are scaled. We take logarithms of powers and
#   standardise on the training trials, so the best gamma need not match.
#
# Conclusion
# ----------
# The paper recommends AR coefficients after ICA, from one person. Since that
# person is not named, a miss may mean no more than that it was another one.
# :doc:`/papers` tests the order of the features on ten other people.
scores = table_2[["published", "ours"]]
purdue = SIMULATE or "Keirn" in str(raw.info["description"])
outcome = mt.evaluation.format_outcome(
    scores,
    origin,
    rankings={
        "the three features": scores.xs("with ICA", level=1),
        "ICA against rejection": scores.groupby(level=1).mean(),
    },
    short=QUICK,
    other_data=None if purdue else "these are not the paper's recordings",
)
print(outcome)
