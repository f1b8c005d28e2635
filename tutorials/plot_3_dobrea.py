"""
Dobrea: adaptive oscillators
============================

Dobrea, Dobrea and Costin, "An EEG Coherence Based Method Used for Mental Tasks
Classification", look for gamma frequencies that recur between two trials of a
task. Oscillators at those frequencies then follow the EEG (the AAPP model),
and their amplitudes are the features.

The whole protocol downloads 23 MB, and takes 2 minutes of processor time,
most of which two cores can share, and 0.7 GB.
``MNE_MENTALTASK_QUICK=1`` trains one network for each score, and not ten.
"""

# sphinx_gallery_thumbnail_number = 2
import os

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from sklearn.metrics import confusion_matrix
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt
from mne_mentaltask.classifiers import BackpropNet
from mne_mentaltask.features import AAPP

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
QUICK = os.environ.get("MNE_MENTALTASK_QUICK") == "1"
mne.set_log_level("warning")
if QUICK:
    print("This is a short run, with one network of ten.")

# %%
# Load the data
# -------------
# For your own recording, put ``trials = mt.make_windows(raw, duration=10)``
# here. It needs the channel C3, and five tasks with five trials of 10 s each.
load = mt.simulation.simulate_keirn if SIMULATE else mt.datasets.fetch_keirn
trials = load(subject=2, return_epochs=True)

# %%
# The pipeline
# ------------
# The paper high-passes subject 2 at 20 Hz, and cuts windows of 256 samples
# every 12. We train on two trials of each task, and test on two others.
trials.pick("eeg").filter(20, None).crop(0.5, 9.5, include_tmax=False)
trials.metadata["repetition"] = trials.metadata.groupby("task").cumcount() + 1
origin, sfreq = mt.data_origin(trials), trials.info["sfreq"]
tasks = sorted(trials.event_id)
windows = mt.make_windows(trials, duration=256 / sfreq, step=12 / sfreq)
y, number = windows.metadata[["task", "repetition"]].to_numpy().T

first_two = trials["repetition <= 2"]
aapp = AAPP().fit(first_two, first_two.metadata["task"])
X = aapp.transform(windows)

# %%
# A third trial tells the network when to stop.
by_trial = [np.flatnonzero(np.isin(number, n)) for n in ([1, 2], 3, [4, 5])]


def classify(X, train, validation, test, seed=0):
    """Train the paper's network, and give its confusion matrix."""
    X = StandardScaler().fit(X[train]).transform(X)
    net = BackpropNet((40,), random_state=seed)
    net.fit(X[train], y[train], X_val=X[validation], y_val=y[validation])
    return confusion_matrix(y[test], net.predict(X[test]))


def accuracy(counts):
    return 100 * np.trace(counts) / counts.sum()


print(f"Five tasks: {accuracy(classify(X, *by_trial)):.1f} % ({origin})")

# %%
# Chance is 20 %, and the paper reports 70 %. We look at the method's two
# parts, and then at the split behind that figure.
#
# Coherence between trials
# ------------------------
# Each task gives one pair of trials at C3. The paper tests whether such pairs
# share one coherence, and pools them.
one, other = (
    np.array([first_two[task].get_data("C3")[n, 0] for task in tasks])
    for n in (0, 1)
)
each, freqs, _ = mt.features.coherence(one, other, sfreq)
pooled, _, n_sections = mt.features.pooled_coherence(one, other, sfreq)
n_separate = one.shape[1] / 512  # the sections that fit side by side
_, p_common = mt.features.common_coherence_test(each, n_separate)
limits = {
    "all sections (paper)": mt.features.coherence_limit(n_sections),
    "separate sections": mt.features.coherence_limit(5 * n_separate),
}

# %%
figure, (top, bottom) = plt.subplots(2, sharex=True, layout="constrained")
top.plot(freqs, pooled, "k", linewidth=0.8)
for (label, limit), colour in zip(limits.items(), ["C3", "C0"], strict=True):
    top.axhline(limit, color=colour, label=f"95 % limit, {label}")
top.set(ylabel="Pooled coherence", title=f"Five pairs of trials ({origin})")
top.legend()
bottom.semilogy(freqs, p_common, "k", linewidth=0.8)
bottom.axhline(0.05, color="C0")
labels = bottom.set(
    xlim=(20, 100), xlabel="Frequency (Hz)", ylabel="p of a common mean"
)

# %%
# Sections that overlap by 95 % are not independent, so even unrelated signals
# cross the paper's limit at most frequencies. Only a peak above the cautious
# one counts. Where p is above its line at 0.05, the pairs may be pooled.
#
# The model follows the signal
# ----------------------------
# Each task's most coherent frequency becomes a fundamental, and their doubles,
# sums and differences are added. Each sample then updates all oscillators.
signal = windows[0].get_data()[0, 0]
traces = {
    "before each update": aapp.model_signal(windows[0])[0, 0],
    "after it": aapp.model_signal(windows[0], after_update=True)[0, 0],
}

# %%
figure, axes = plt.subplots(2, sharex=True, layout="constrained")
for ax, (name, trace) in zip(axes, traces.items(), strict=True):
    r = np.corrcoef(signal, trace)[0, 1]
    ax.plot(windows.times, 1e6 * signal, "k", linewidth=0.8, label="signal")
    ax.plot(windows.times, 1e6 * trace, "C3", linewidth=0.8, label="model")
    ax.set(ylabel="C3 (µV)", title=f"The model {name}: r = {r:.2f} ({origin})")
ax.set(xlabel="Time (s)", xlim=(0, 0.5))
legend = ax.legend(ncols=2)

# %%
# The paper's close trace is the lower one. It has already seen the sample, so
# it is a fit. The upper one shows what the model can predict.
#
# Two ways to split
# -----------------
# The paper splits the 1670 windows of two trials 80/20, and scores the 20 %
# that also stop the training. If that split is random, each scored window has
# near copies in the training set.
confusions = {}
for name, kept in {"4 tasks": tasks[1:], "5 tasks": tasks}.items():
    sound = [rows[np.isin(y[rows], kept)] for rows in by_trial]
    train, rest = train_test_split(sound[0], test_size=0.2, random_state=0)
    splits = {"random (paper)": (train, rest, rest), "by trial": sound}
    for split, parts in splits.items():
        jobs = [(X, *parts, seed) for seed in range(1 if QUICK else 10)]
        confusions[name, split] = sum(
            mt.evaluation.run_jobs(
                classify, jobs, n_jobs=-1, progress=f"{name}, {split}"
            )
        )
table = pd.Series({key: accuracy(c) for key, c in confusions.items()})
table = table.unstack()[list(splits)].set_axis(["ours", "by trial"], axis=1)
table.insert(0, "published", [78.3, 70.0])
table = mt.evaluation.against_published(table, origin)
print(f"Accuracy in percent ({origin})")
print(table.round(1))

# %%
figure = mt.viz.plot_published(table, origin, chance=[25, 20])

# %%
# "Ours" is the paper's random split. Whatever it gains over the split by trial
# is leakage. These are the confusion matrices for five tasks.
published = [
    [65.0, 15.0, 5.0, 8.3, 6.7],
    [11.9, 64.2, 3.1, 8.9, 11.9],
    [7.6, 3.9, 78.5, 6.3, 3.7],
    [8.3, 8.3, 10.0, 70.0, 3.4],
    [7.3, 7.3, 11.8, 1.5, 72.1],
]
figure, axes = plt.subplots(1, 3, figsize=(12, 3.8), layout="constrained")
mt.viz.plot_confusion(published, tasks, "published", axes=axes[0])
for ax, split in zip(axes[1:], splits, strict=True):
    counts = confusions["5 tasks", split]
    mt.viz.plot_confusion(counts, tasks, f"{split}, {origin}", axes=ax)
plt.show()

# %%
# Do the chosen frequencies matter?
# ---------------------------------
# We swap them for random ones. We also try the amplitudes' root mean square
# over the window, in place of their last values.
at_random = np.random.default_rng(0).uniform(30, 100, (6, 5))
fundamentals = {"chosen": aapp.fundamentals_, "random": at_random}
variants = pd.DataFrame()
for name, freqs in fundamentals.items():
    for reduce in ("last", "rms"):
        X = AAPP(freqs, reduce=reduce).fit_transform(windows)
        variants.loc[name, reduce] = accuracy(classify(X, *by_trial))
print(f"Accuracy in percent, split by trial ({origin})")
print(variants.round(1))

# %%
# One run on one person is noisy. Over ten real people (:doc:`/papers`), the
# chosen fundamentals did no better than random ones.
#
# Where this departs from the paper
# ---------------------------------
# - It does not say which two trials it used, nor how it split them. We take
#   the first two, and read the split as random.
# - We keep mains out of the fundamentals, and choose the step sizes.
# - The features are magnitudes, since a sign only tells where a window began.
# - The network learns by Adam, and stops after 200 epochs with no progress.
# - The root mean square is ours. The default row of ``compare_features`` uses
#   it, and high-passes each window.
#
# Conclusion
# ----------
# The outcome is that of the paper's own split. With windows that overlap by
# 95 %, meeting its scores does not show that a new trial could be classified:
# only the split by trial says that.
purdue = SIMULATE or "Keirn" in str(trials.info["description"])
outcome = mt.evaluation.format_outcome(
    table,
    origin,
    rankings={"four tasks against five": table},
    short=QUICK,
    other_data=None if purdue else "these are not the paper's recordings",
)
print(outcome)
