"""
Dobrea et al.: coherence, and a bank of adaptive oscillators
============================================================

Dobrea, Dobrea and Costin, "An EEG Coherence Based Method Used for Mental Tasks
Classification", look for gamma frequencies that recur between two trials of a task.
Oscillators at those frequencies then follow the EEG, and their amplitudes are the
features. The windows overlap by 95 %, so the way they are split decides the score.

By default each network is trained once. ``MNE_MENTALTASK_FULL=1`` averages ten.
"""

# %%
# Trials above 20 Hz
# ------------------
# The paper high-passes two trials of each task of subject 2, and keeps 2250 samples.
import os

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from sklearn.metrics import confusion_matrix
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
FULL = os.environ.get("MNE_MENTALTASK_FULL") == "1"
TASKS = ["baseline", "counting", "letter-composing", "multiplication", "rotation"]
mne.set_log_level("warning")

load = mt.simulation.simulate_keirn if SIMULATE else mt.datasets.fetch_keirn
trials = load(subject=2, return_epochs=True).pick("eeg").filter(20, None)
trials.crop(0.5, 9.5, include_tmax=False)
origin, sfreq = mt.data_origin(trials), trials.info["sfreq"]
first_two = trials["trial_number <= 2"]

# %%
# Coherence between two trials
# ----------------------------
# The paper's 95 % limit counts every section as independent. With 95 % overlap they
# are not, and unrelated signals cross that limit at most frequencies. Counting only
# the sections that fit side by side gives a cautious limit. Mains is coherent between
# any two trials, and tells nothing about the task.
one, other = first_two["multiplication"].get_data("C3")[:, 0]
values, freqs, n_sections = mt.features.coherence(one, other, sfreq)

figure, ax = plt.subplots(figsize=(8, 3.5), layout="constrained")
ax.plot(freqs, values, color="k", linewidth=0.8)
for label, n, colour in (("all", n_sections, "C3"), ("separate", len(one) / 512, "C0")):
    limit = mt.features.coherence_limit(n)
    ax.axhline(limit, color=colour, label=f"95 % limit, {label} sections")
ax.set(xlim=(20, 100), ylim=(0, 1.15), xlabel="Frequency (Hz)", ylabel="Coherence")
ax.set_title(f"Two multiplication trials at C3 ({origin})")
legend = ax.legend(ncols=2, loc="upper center")

# %%
# The model follows a signal
# --------------------------
# Fitting :class:`~mne_mentaltask.features.AAPP` takes each task's most coherent
# frequency in each channel, and adds their doubles, sums and differences.
aapp = mt.features.AAPP().fit(first_two, first_two.metadata["task"])
print(f"Fundamentals in Hz ({origin})")
print(pd.DataFrame(aapp.fundamentals_, aapp.ch_names_, TASKS).round(1))
print(f"{len(aapp.get_feature_names_out())} features; the paper was left with 104")

windows = mt.make_windows(trials, duration=256 / sfreq, step=12 / sfreq)
signal = 1e6 * windows[0].get_data()[0, 0]
model = 1e6 * aapp.model_signal(windows[0])[0, 0]

# %%
# The paper says that the model converges within 30 samples. We can test that on true
# sinusoids. On EEG the error before each update stays about as large as the signal:
# the model follows gamma activity, but does not predict it.
oscillators = list(aapp.oscillators_[0].values())
times = np.arange(2500) / sfreq
tones = np.sin(2 * np.pi * np.outer(aapp.fundamentals_[0], times) + 1).sum(axis=0)
*_, traced = mt.features.aapp(tones, oscillators, sfreq)
error = np.convolve((tones - traced) ** 2, np.ones(25) / 25, "valid") / np.var(tones)
print(f"Sinusoids: the error falls to a tenth after {np.argmax(error < 0.1)} samples")
ratio = np.var(signal - model) / np.var(signal)
print(f"EEG: error / signal power is {ratio:.2f} ({origin})")

figure, (top, bottom) = plt.subplots(2, figsize=(8, 5), layout="constrained")
top.plot(windows.times, signal, "k", linewidth=0.8, label="signal")
top.plot(windows.times, model, "C3", linewidth=0.8, label="model")
top.set(xlabel="Time (s)", ylabel="C3 (µV)", title=f"One window ({origin})")
top.legend(ncols=2)
bottom.semilogy(error)
bottom.axvline(30, color="0.5", linestyle="--", label="published: 30 samples")
bottom.set(
    xlabel="Sample", ylabel="Error / signal power", title="Five simulated sinusoids"
)
legend = bottom.legend()

# %%
# Two ways to split
# -----------------
# The paper splits the 1670 windows of two trials 80/20, and scores the 20 % that also
# stop the training. If that split is random, each scored window has near copies in
# the training set. Our split by trial trains on the same two trials, stops on a
# third, and scores the other two. The fundamentals come from the first two alone.
X = aapp.transform(windows)
y, number = (
    windows.metadata["task"].to_numpy(),
    windows.metadata["trial_number"].to_numpy(),
)
print(f"{np.sum(number <= 2)} windows in two trials of each task")


def classify(X, y, number, tasks, split, seed):
    """Train a network; give its learning curves and its confusion matrix."""
    rows = np.flatnonzero(np.isin(y, tasks))
    train = rows[number[rows] <= 2]
    validation, test = rows[number[rows] == 3], rows[number[rows] > 3]
    if split == "random (paper)":
        train, test = train_test_split(train, test_size=0.2, random_state=seed)
        validation = test
    X = StandardScaler().fit(X[train]).transform(X)
    net = mt.classifiers.BackpropNet((40,), random_state=seed)
    net.fit(X[train], y[train], X_val=X[validation], y_val=y[validation])
    return net.history_, confusion_matrix(y[test], net.predict(X[test]), labels=tasks)


task_sets = {"4 tasks": TASKS[1:], "5 tasks": TASKS}
splits = ("random (paper)", "by trial")
runs = {
    (name, split): mt.evaluation.run_jobs(
        classify,
        [(X, y, number, tasks, split, seed) for seed in range(10 if FULL else 1)],
        n_jobs=-1 if FULL else None,
        progress=f"{name}, {split}" if FULL else None,
    )
    for name, tasks in task_sets.items()
    for split in splits
}

figure, axes = plt.subplots(2, 2, figsize=(8, 5), sharey=True, layout="constrained")
for ax, (key, results) in zip(axes.flat, runs.items(), strict=True):
    history = results[0][0]
    ax.plot(history["train_error"], label="training")
    ax.plot(history["validation_error"], label="validation")
    ax.set(title=", ".join(key), xlabel="Epoch", ylabel="Mean squared error")
axes[0, 0].legend()
title = figure.suptitle(f"Learning curves ({origin})")

# %%
# Where this departs from the paper
# ---------------------------------
# - It does not say which two trials it used, nor how it split them. We take the first
#   two, and read the split as random.
# - We keep mains out of the fundamentals.
# - It gives no step sizes. Ours are free of the unit and stable for any number of
#   oscillators. The features are magnitudes, since an amplitude's sign only tells
#   where the window began.
# - The network learns by Adam, and stops after 200 epochs with no progress.
#
# The confusion matrices
# ----------------------
# Scores on simulated data are no reproduction.
published = {
    "4 tasks": [
        [79.6, 3.2, 6.3, 10.9],
        [2.9, 84.1, 5.7, 7.3],
        [6.1, 13.6, 77.3, 3.0],
        [14.7, 10.3, 2.9, 72.1],
    ],
    "5 tasks": [
        [65.0, 15.0, 5.0, 8.3, 6.7],
        [11.9, 64.2, 3.1, 8.9, 11.9],
        [7.6, 3.9, 78.5, 6.3, 3.7],
        [8.3, 8.3, 10.0, 70.0, 3.4],
        [7.3, 7.3, 11.8, 1.5, 72.1],
    ],
}
table = pd.DataFrame({"published": {"4 tasks": 78.3, "5 tasks": 70.0}})
figure, axes = plt.subplots(2, 3, figsize=(11, 7), layout="constrained")
for row, (name, tasks) in zip(axes, task_sets.items(), strict=True):
    mt.viz.plot_confusion(published[name], tasks, "published", axes=row[0])
    for ax, split in zip(row[1:], splits, strict=True):
        counts = sum(confusion for _, confusion in runs[name, split])
        mt.viz.plot_confusion(counts, tasks, f"{split}\n({origin})", axes=ax)
        table.loc[name, split] = 100 * np.trace(counts) / counts.sum()

# %%
print(f"Accuracy in percent, published and obtained here ({origin})")
print(table.round(1).to_string())
figure = mt.viz.plot_published(table, origin)
plt.show()
