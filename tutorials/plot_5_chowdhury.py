"""
Chowdhury: TDP against AAR
==========================

Chowdhury and Aditya, "A Comparative Analysis on Feature Extraction and
Classification of EEG Signal for Brain-Computer Interface Applications", train
on the first day of BCI Competition IV 2a and test on the second. Eight CSP
filters feed time-domain parameters (TDP) or adaptive AR coefficients (AAR).

The whole protocol downloads 780 MB, and takes 8 minutes of processor time,
most of which two cores can share, and 3.2 GB.
``MNE_MENTALTASK_QUICK=1`` runs three subjects of nine, with three folds of
eight, coarse grids, and a decision every 0.5 s and not every 0.2 s.
"""

# sphinx_gallery_thumbnail_number = 2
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
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

import mne_mentaltask as mt
from mne_mentaltask.features import AAR, TDP

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
QUICK = os.environ.get("MNE_MENTALTASK_QUICK") == "1"
SUBJECTS = range(1, 4 if QUICK else 10)
mne.set_log_level("warning")
if QUICK:
    print("This is a short run, with three subjects of nine.")

# %%
# Load the data
# -------------
# For your own recordings, let ``load`` return a person's trials as Epochs,
# with the cue at 0 s and at least 4 s after it, for the session "train" or
# "test". If you have fewer than nine people, set ``SUBJECTS`` too.
fetch = mt.simulation.simulate_bci2a if SIMULATE else mt.datasets.fetch_bci2a


def load(subject, session):
    return fetch(subject, session, return_epochs=True)["not artifact"]


# %%
# The winning pipeline
# --------------------
# The filter is causal, so that nothing after a decision's time reaches it.
def both_days(subject):
    butterworth = {"order": 5, "ftype": "butter"}
    return [
        load(subject, session)
        .load_data()
        .pick("eeg")
        .filter(7, 30, method="iir", iir_params=butterworth, phase="forward")
        for session in ("train", "test")
    ]


first, second = both_days(SUBJECTS[0])
origin, times = mt.data_origin(first), first.times
imagery = (times >= 0.5) & (times < 4)

lda = OneVsRestClassifier(LinearDiscriminantAnalysis())
csp = CSP(n_components=8, transform_into="csp_space")
model = make_pipeline(csp, TDP(5, update=0.0045), lda)
model.fit(first.get_data()[..., imagery], first.events[:, 2])
score = model.score(second.get_data()[..., imagery], second.events[:, 2])
print(f"The first subject, on the second day: {score:.1%} ({origin})")

# %%
# With four tasks, chance is 25 %. The paper has 84 % for subject 1.
figure, axes = plt.subplots(2, 4, figsize=(8, 4), layout="constrained")
for ax, pattern in zip(axes.flat, csp.patterns_, strict=False):
    pattern = pattern / np.abs(pattern).max()
    image, _ = mne.viz.plot_topomap(
        pattern, first.info, axes=ax, vlim=(-1, 1), show=False
    )
figure.colorbar(image, ax=axes, label="Weight / largest weight", shrink=0.7)
title = figure.suptitle(f"The first subject's CSP patterns ({origin})")

# %%
# Patterns over the motor areas mean that the filters use the motor rhythms.
#
# Three methods, at every time
# ----------------------------
# With ``reduce=None`` the features are time courses, and a classifier is
# trained for each time.
methods = {
    "AAR+LDA": (AAR(6, update=0.004, reduce=None), lda),
    "TDP+LDA": (TDP(5, update=0.0045, reduce=None), lda),
    "TDP+SVM": (TDP(5, update=0.0045, reduce=None), SVC(gamma=1 / (2 * 4**2))),
}
stride = round((0.5 if QUICK else 0.2) * first.info["sfreq"])
decisions = slice(stride - 1, None, stride)


def over_time(sources, y, train, test):
    """Give each method's kappa and accuracy at each time."""
    scores = {}
    for name, (features, classifier) in methods.items():
        X = features.fit(sources[train]).transform(sources)[..., decisions]
        kappa, accuracy = mt.evaluation.kappa_over_time(
            classifier,
            X[train],
            y[train],
            X[test],
            y[test],
            return_accuracy=True,
        )
        scores["kappa", name], scores["accuracy", name] = kappa, 100 * accuracy
    return pd.DataFrame(scores, times[decisions])


# %%
# The paper chose its parameters by 8-fold cross-validation on the first day.
# We draw the same curves from the features 3 s after the cue.
rates = [0.001, 0.0045, 0.02] if QUICK else [0.001, 0.002, 0.0045, 0.01, 0.02]
settings = {
    "Update coefficient of TDP": {u: (TDP(update=u), lda) for u in rates},
    "Derivatives in TDP": {
        k: (TDP(k), lda) for k in ((1, 3, 5, 7) if QUICK else range(8))
    },
    "Update coefficient of AAR": {
        u: (AAR(update=u), lda) for u in (0.001, 0.004, 0.03)
    },
    "Order of AAR": {p: (AAR(p), lda) for p in (4, 6, 8)},
    "Width of the SVM's kernel": {
        s: (TDP(), SVC(gamma=1 / (2 * s**2))) for s in (1, 2, 4, 8)
    },
}


def by_setting(sources, y, train, test):
    early, kappas = sources[..., times < 3].copy(), {}
    for parameter, choices in settings.items():
        for value, steps in choices.items():
            model = make_pipeline(*steps).fit(early[train], y[train])
            guess = model.predict(early[test])
            kappas[parameter, value] = cohen_kappa_score(y[test], guess)
    return pd.Series(kappas)


# %%
# CSP is fitted anew to the training trials of every split.
def evaluate(X, y, train, test):
    with mne.use_log_level("warning"):
        sources = csp.fit(X[train][..., imagery], y[train]).transform(X)
    return [f(sources, y, train, test) for f in (over_time, by_setting)]


first_day, second_day, curves = {}, {}, []
for subject in SUBJECTS:
    days = both_days(subject)
    X = np.concatenate([day.get_data() for day in days])
    y = np.concatenate([day.events[:, 2] for day in days])
    train, test = np.split(np.arange(len(y)), [len(days[0])])
    folds = StratifiedKFold(3 if QUICK else 8).split(train, y[train])
    day_1 = X[: len(train)]
    jobs = [(X, y, train, test)] + [(day_1, y, *fold) for fold in folds]
    (second_day[subject], _), *by_fold = mt.evaluation.run_jobs(
        evaluate, jobs, n_jobs=-1, progress=f"Subject {subject}"
    )
    first_day[subject] = sum(course for course, _ in by_fold) / len(by_fold)
    curves += [kappas for _, kappas in by_fold]

# %%
kappa = sum(second_day.values())["kappa"] / len(second_day)
figure, ax = plt.subplots(figsize=(7, 3.5), layout="constrained")
ax.axvspan(0, 4, color="0.92", label="imagery")
ax.axhline(0, color="k", linestyle="--", label="chance")
ax.plot(kappa, label=list(kappa))
ax.set(xlabel="Time from the cue (s)", ylabel="Kappa on the second day")
ax.set_title(f"Mean of {len(second_day)} subjects ({origin})")
legend = ax.legend()

# %%
# Kappa is 0 by chance and 1 with no mistakes. It should stay at chance before
# the cue. It need not fall at once after the imagery, since the features have
# a memory.
curves = sum(curves) / len(curves)
figure, axes = plt.subplots(2, 3, figsize=(9, 5), layout="constrained")
choices = zip(settings, (0.0045, 5, 0.004, 6, 4), strict=True)
for ax, (parameter, choice) in zip(axes.flat, choices, strict=False):
    curve = curves[parameter].rename("{:g}".format)
    ax.plot(curve, "o-", label="kappa")
    ax.plot(curve.idxmax(), curve.max(), "*", ms=15, label="best here")
    ax.axvline(f"{choice:g}", c="0.6", ls="--", label="published choice")
    ax.set(xlabel=parameter, ylabel="Kappa")
axes[1, 2].axis("off")
axes[1, 2].legend(*axes[0, 0].get_legend_handles_labels(), loc="center")
title = figure.suptitle(f"Cross-validation on the first day ({origin})")

# %%
# Where a curve is flat, the published choice is as good as the star.
#
# Table 3
# -------
# The paper does not say at which time it scores. The competition took the peak
# on the test day, and so does "ours". That time is chosen on the test data, so
# beside it we give the score at the time that did best on the first day.
published = {
    "kappa": {
        "AAR+LDA": [0.69, 0.32, 0.51, 0.30, 0.19, 0.24, 0.56, 0.48, 0.49],
        "TDP+LDA": [0.79, 0.40, 0.71, 0.46, 0.29, 0.37, 0.64, 0.59, 0.61],
        "TDP+SVM": [0.76, 0.33, 0.67, 0.39, 0.13, 0.29, 0.59, 0.60, 0.58],
    },
    "accuracy": {
        "AAR+LDA": [76.9, 49.1, 63.0, 47.4, 39.5, 43.3, 67.2, 60.9, 62.1],
        "TDP+LDA": [84.0, 54.8, 78.0, 59.7, 46.7, 52.6, 72.6, 69.0, 70.5],
        "TDP+SVM": [82.2, 49.8, 75.1, 54.0, 35.1, 47.0, 69.3, 69.7, 68.6],
    },
}
rows = {}
for subject, scores in second_day.items():
    for measure, name in scores:
        time = first_day[subject]["kappa", name].idxmax()
        rows[measure, name, f"subject {subject}"] = {
            "published": published[measure][name][subject - 1],
            "ours": scores[measure, name].max(),
            "time from first day": scores[measure, name][time],
        }
table = pd.DataFrame(rows).T.sort_index()
for measure, tolerance in {"accuracy": 3, "kappa": 0.04}.items():
    compared = mt.evaluation.against_published(
        table.loc[measure], origin, tolerance=tolerance
    )
    print(f"\nTable 3: {measure} ({origin})")
    print(compared.round(2).to_string())

# %%
means = table.loc["kappa"].groupby(level=0).mean()
figure = mt.viz.plot_published(means, origin, ylabel="Mean kappa", chance=0)
plt.show()

# %%
# Over all nine subjects the paper's mean kappas are 0.42, 0.54 and 0.48, and
# its accuracies 56.6, 65.3 and 61.2 %. The competition's winner had 0.57.
#
# Where this departs from the paper
# ---------------------------------
# - It states 288 trials a day. That it left out the flagged ones is our
#   inference: its accuracies are whole counts out of the trials that remain.
# - It gives both five derivatives and 40 features, which would mean four.
# - It does not give the period that CSP is fitted to. We use 0.5 to 4 s.
# - We keep its parameters for the table, and do not choose them again.
#
# Conclusion
# ----------
# The paper finds TDP better than AAR, and LDA better than an SVM. The outcome
# counts the kappas of Table 3. :doc:`/papers` tests both claims on twelve
# other people.
graz = SIMULATE or "Competition IV 2a" in str(first.info["description"])
outcome = mt.evaluation.format_outcome(
    table.loc["kappa"],
    origin,
    tolerance=0.04,
    unit="of kappa",
    rankings={
        "TDP against AAR": means.loc[["TDP+LDA", "AAR+LDA"]],
        "LDA against the SVM": means.loc[["TDP+LDA", "TDP+SVM"]],
    },
    short=QUICK,
    other_data=None if graz else "these are not the paper's recordings",
)
print(outcome)
