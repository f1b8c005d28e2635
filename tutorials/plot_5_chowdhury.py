"""
Chowdhury and Aditya: TDP against AAR in motor imagery
======================================================

Chowdhury and Aditya, "A Comparative Analysis on Feature Extraction and Classification
of EEG Signal for Brain-Computer Interface Applications", train on the first day of BCI
Competition IV 2a and test on the second. Eight CSP filters feed time-domain
parameters (TDP) or adaptive AR coefficients (AAR), which are classified at each time.

By default this runs three subjects (a download of 260 MB), with coarse grids and a
decision every half second. ``MNE_MENTALTASK_FULL=1`` runs all nine, every 0.2 s.
"""

# %%
# Trials, filtered
# ----------------
# The paper's trial counts show that it left out the flagged trials. The filter is
# causal, so that nothing after a decision's time reaches it.
import os

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from mne.decoding import CSP
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.metrics import cohen_kappa_score
from sklearn.model_selection import StratifiedKFold
from sklearn.multiclass import OneVsRestClassifier
from sklearn.svm import SVC

import mne_mentaltask as mt
from mne_mentaltask.features import AAR, TDP

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
FULL = os.environ.get("MNE_MENTALTASK_FULL") == "1"
SUBJECTS = range(1, 10 if FULL else 4)
STRIDE = 50 if FULL else 125  # samples between decisions
mne.set_log_level("warning")


def load(subject, session):
    fetch = mt.simulation.simulate_bci2a if SIMULATE else mt.datasets.fetch_bci2a
    epochs = fetch(subject, session, return_epochs=True)["not artifact"].pick("eeg")
    butterworth = {"order": 5, "ftype": "butter"}
    return epochs.filter(7, 30, method="iir", iir_params=butterworth, phase="forward")


example = load(1, "train")
origin, times = mt.data_origin(example), example.times
decisions = slice(STRIDE - 1, None, STRIDE)
imagery = (times >= 0.5) & (times < 4)

# %%
# Spatial filters
# ---------------
# CSP is fitted to the imagery period, and then filters whole trials. Its patterns
# should lie over the motor areas.


def fit_csp(X, y):
    with mne.use_log_level("warning"):
        return CSP(n_components=8, transform_into="csp_space").fit(X[..., imagery], y)


csp = fit_csp(example.get_data(), example.events[:, 2])
figure, axes = plt.subplots(2, 4, figsize=(8, 4), layout="constrained")
for index, (ax, pattern) in enumerate(zip(axes.flat, csp.patterns_, strict=False)):
    pattern = pattern / np.abs(pattern).max()
    image, _ = mne.viz.plot_topomap(
        pattern, example.info, axes=ax, vlim=(-1, 1), show=False
    )
    ax.set_title(f"CSP {index + 1}")
figure.colorbar(image, ax=axes, label="Weight / largest weight", shrink=0.7)
title = figure.suptitle(f"CSP patterns of subject 1 ({origin})")

# %%
# Three methods, and their parameters
# -----------------------------------
# With ``reduce=None`` the features are time courses. The paper chose its parameters
# by 8-fold cross-validation on the training day. We draw the same curves from the
# features 3 s after the cue, refitting CSP in each fold.
lda = OneVsRestClassifier(LinearDiscriminantAnalysis())


def svm(sigma):
    return SVC(gamma=1 / (2 * sigma**2))  # one against one


methods = {
    "AAR+LDA": (AAR(6, update=0.004, reduce=None), lda),
    "TDP+LDA": (TDP(5, update=0.0045, reduce=None), lda),
    "TDP+SVM": (TDP(5, update=0.0045, reduce=None), svm(4)),
}
updates = [0.001, 0.002, 0.0045, 0.01, 0.02, 0.05] if FULL else [0.001, 0.0045, 0.02]
settings = {
    **{("u", "TDP+LDA", u): (TDP(update=u), lda) for u in updates},
    **{("k", "TDP+LDA", k): (TDP(k), lda) for k in range(0, 8, 1 if FULL else 2)},
    **{
        ("UC", f"AAR+LDA, p = {p}", uc): (AAR(p, update=uc), lda)
        for p in (4, 6, 8)
        for uc in ([0.0005, 0.001, 0.004, 0.01, 0.03] if FULL else [0.001, 0.004, 0.03])
    },
    **{("σ", "TDP+SVM", s): (TDP(), svm(s)) for s in (0.5, 1, 2, 4, 8)},
}


def evaluate(X, y, train, test, settings):
    """Give each method's kappa over time, and each setting's kappa at 3 s."""
    sources = fit_csp(X[train], y[train]).transform(X)
    courses = {}
    for name, (features, classifier) in methods.items():
        values = features.fit(sources[train]).transform(sources)[..., decisions]
        courses[name] = mt.evaluation.kappa_over_time(
            classifier, values[train], y[train], values[test], y[test]
        )
    early, kappas = np.ascontiguousarray(sources[..., times < 3]), {}
    for key, (features, classifier) in settings.items():
        values = features.fit(early[train]).transform(early)
        predicted = classifier.fit(values[train], y[train]).predict(values[test])
        kappas[key] = cohen_kappa_score(y[test], predicted)
    return pd.DataFrame(courses, times[decisions]), kappas


def run_subject(subject):
    """Cross-validate on the first day, then train on it and test on the second."""
    days = [example if subject == 1 else load(subject, "train"), load(subject, "test")]
    X = np.concatenate([day.get_data(copy=False) for day in days])
    y = np.concatenate([day.events[:, 2] for day in days])
    first, second = np.split(np.arange(len(y)), [len(days[0])])
    folds = StratifiedKFold(8).split(first, y[first])
    jobs = [(X[: len(first)], y, train, test, settings) for train, test in folds]
    *by_fold, (test_day, _) = mt.evaluation.run_jobs(
        evaluate,
        [*jobs, (X, y, first, second, {})],
        n_jobs=-1,
        progress=f"Subject {subject}" if FULL else None,
    )
    training_day = sum(courses for courses, _ in by_fold) / len(by_fold)
    return training_day, test_day, [kappas for _, kappas in by_fold]


results = {subject: run_subject(subject) for subject in SUBJECTS}

by_setting = [pd.Series(kappas) for *_, folds in results.values() for kappas in folds]
curves = sum(by_setting) / len(by_setting)
figure, axes = plt.subplots(2, 2, figsize=(8, 5.5), sharey=True, layout="constrained")
chosen = {"u": 0.0045, "k": 5, "UC": 0.004, "σ": 4}
for ax, (parameter, value) in zip(axes.flat, chosen.items(), strict=True):
    for name, curve in curves[parameter].groupby(level=0):
        ax.plot(curve[name], "o-", label=name)
    ax.axvline(value, color="0.6", linestyle="--", label="published choice")
    ax.set(
        xlabel=parameter, ylabel="Kappa", xscale="linear" if parameter == "k" else "log"
    )
    ticks = curves[parameter].index.unique(level=1)
    ax.set_xticks(ticks, [f"{tick:g}" for tick in ticks])
    ax.minorticks_off()
    ax.legend(fontsize="small")
title = figure.suptitle(f"Cross-validation on the training day ({origin})")

# %%
# Kappa over time
# ---------------
# A classifier is trained at each time of the first day, and tested at the same time
# of the second.
mean_course = sum(test_day for _, test_day, _ in results.values()) / len(results)
figure, ax = plt.subplots(figsize=(7, 3.5), layout="constrained")
ax.axvspan(0, 4, color="0.92", label="imagery")
ax.plot(mean_course, label=list(mean_course))
ax.set(xlabel="Time from the cue (s)", ylabel="Kappa")
ax.set_title(f"Test day, mean of {len(results)} subjects ({origin})")
legend = ax.legend()

# %%
# Where this departs from the paper
# ---------------------------------
# - It does not say at which time it scores. The competition took the peak of kappa
#   on the test day, which is chosen on the test data. We give that, and beside it
#   kappa at the time that did best in cross-validation on the training day.
# - It gives both k = 5 and 40 TDP features, which would mean k = 4. We use k = 5.
# - It does not give the period that CSP is fitted to. We use 0.5 to 4 s.
# - We keep its parameters for the table, and do not choose them again.
#
# Table 3
# -------
# Over nine subjects its means are 0.42, 0.54 and 0.48, and the competition's winner
# had 0.57. Simulated subjects share only their numbers with the real ones, and their
# scores are no reproduction.
published = {
    "AAR+LDA": [0.69, 0.32, 0.51, 0.30, 0.19, 0.24, 0.56, 0.48, 0.49],
    "TDP+LDA": [0.79, 0.40, 0.71, 0.46, 0.29, 0.37, 0.64, 0.59, 0.61],
    "TDP+SVM": [0.76, 0.33, 0.67, 0.39, 0.13, 0.29, 0.59, 0.60, 0.58],
}
rows = {
    (name, subject): {
        "published": published[name][subject - 1],
        "peak on test day": test_day[name].max(),
        "time from training day": test_day[name][training_day[name].idxmax()],
    }
    for name in methods
    for subject, (training_day, test_day, _) in results.items()
}
table = pd.DataFrame.from_dict(rows, orient="index").rename_axis(["method", "subject"])
means = table.groupby("method").mean()
print(f"Kappa by subject, published and obtained here ({origin})")
print(table.round(2).to_string())
print(f"\nMean of these {len(results)} subjects ({origin})")
print(means.round(2).to_string())
figure = mt.viz.plot_published(means, origin, ylabel="Mean kappa")
plt.show()
