"""
Culpepper: periodograms of ICA sources, down to 13 samples
==========================================================

Culpepper, "Discriminating Mental States Using EEG Represented by Power Spectral
Density", asks how short a window can still tell two or three tasks apart. His own
recording is not public. **The Purdue recordings stand in**: they have the same five
tasks and sampling rate, but six electrodes where he had twelve channels.

By default only his smallest network is trained. ``MNE_MENTALTASK_FULL=1`` tries all
four.
"""

# %%
# Sources
# -------
# The trials are split three ways before anything is fitted, with both days in each
# part. Infomax sees the training trials alone.
import os
from itertools import combinations

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
FULL = os.environ.get("MNE_MENTALTASK_FULL") == "1"
PARTS = {"train": [1, 2, 6, 7], "validation": [3, 4, 8], "test": [5, 9, 10]}
mne.set_log_level("warning")

load = mt.simulation.simulate_keirn if SIMULATE else mt.datasets.fetch_keirn
trials = load(subject=1, return_epochs=True)
origin, sfreq = mt.data_origin(trials), trials.info["sfreq"]
training = trials[f"trial_number in {PARTS['train']}"]

ica = mne.preprocessing.ICA(method="infomax", max_iter=200, random_state=0)
ica.fit(training, picks=["eeg", "eog"])
ocular, _ = mt.preprocessing.find_bads_blink(ica, training)
sources = ica.get_sources(trials)
print(f"Ocular sources, to be dropped: {ocular} ({origin})")

with_blink = np.ptp(trials.get_data("eog")[:, 0], axis=1).argmax()
traces = sources.get_data()[with_blink]
figure, ax = plt.subplots(figsize=(8, 4), layout="constrained")
for index, trace in enumerate(traces):
    colour = "C3" if index in ocular else "k"
    ax.plot(sources.times, trace / np.ptp(trace) - index, colour, linewidth=0.5)
ax.set_yticks(-np.arange(len(traces)), sources.ch_names)
ax.set(xlabel="Time (s)", ylabel="Source, scaled to its range")
title = ax.set_title(f"One trial, with the ocular source in red ({origin})")

# %%
# Four window lengths
# -------------------
# Each trial gives ten windows that start 50 samples apart. The shorter the window,
# the coarser its periodogram.
kept = [name for index, name in enumerate(sources.ch_names) if index not in ocular]
features = {}
figure, ax = plt.subplots(figsize=(7, 3.5), layout="constrained")
for length in (125, 62, 31, 13):
    windows = mt.make_windows(sources, length / sfreq, step=50 / sfreq)["window < 10"]
    periodogram = mt.features.Periodogram(fmin=1, picks=kept)
    X = periodogram.fit_transform(windows)
    features[length] = X, windows.metadata
    mean = X[:, : len(periodogram.freqs_)].mean(axis=0)
    ax.plot(periodogram.freqs_, mean, ".-", label=f"{length} samples")
ax.set(xlabel="Frequency (Hz)", ylabel="Mean log density (source units)")
ax.set_title(f"Periodograms of {kept[0]} ({origin})")
legend = ax.legend()

# %%
# All pairs and triples
# ---------------------
# Training stops after 200 epochs with no lower validation error, and the weights
# with the best validation accuracy come back. The paper reports that accuracy. Since
# it chose the weights it is optimistic, so we also score the trials held out.
networks = [(40, 5), (100, 10), (250, 50), (1000, 100)] if FULL else [(40, 5)]
names = sorted(trials.event_id)


def classify(X, metadata, tasks, layers):
    """Give the accuracy on the validation trials and on the held-out ones."""
    y = metadata["task"].to_numpy()
    train, validation, test = (
        np.isin(y, tasks) & np.isin(metadata["trial_number"], numbers)
        for numbers in PARTS.values()
    )
    X = StandardScaler().fit(X[train]).transform(X)
    net = mt.classifiers.BackpropNet(layers, learning_rate=0.003, random_state=0)
    net.fit(X[train], y[train], X_val=X[validation], y_val=y[validation])
    return [100 * net.score(X[rows], y[rows]) for rows in (validation, test)]


cases = [
    (kind, length, tasks, layers)
    for kind, size in {"pairs": 2, "triples": 3}.items()
    for length in features
    for tasks in combinations(names, size)
    for layers in networks
]
scores = mt.evaluation.run_jobs(
    classify,
    [(*features[length], tasks, layers) for _, length, tasks, layers in cases],
    n_jobs=-1,
    progress="Networks" if FULL else None,
)
results = pd.DataFrame(cases, columns=["kind", "samples", "tasks", "layers"])
results[["validation (paper)", "held out"]] = scores
results["tasks"] = [", ".join(task[:4] for task in tasks) for tasks in results["tasks"]]

# The validation trials also choose one network for each window length.
means = results.groupby(["kind", "samples", "layers"])["validation (paper)"].mean()
best_networks = means.groupby(["kind", "samples"]).idxmax()
results = (
    results.set_index(means.index.names).sort_index().loc[best_networks].reset_index()
)

figure, axes = plt.subplots(1, 2, figsize=(10, 4.5), layout="constrained")
for ax, (kind, rows) in zip(axes, results.groupby("kind"), strict=True):
    grid = rows.pivot(index="tasks", columns="samples", values="held out")
    image = ax.imshow(grid, vmin=30, vmax=100, aspect="auto")
    ax.set_xticks(range(grid.shape[1]), grid.columns)
    ax.set_yticks(range(grid.shape[0]), grid.index)
    ax.set(title=kind, xlabel="Window (samples)", ylabel="Tasks")
figure.colorbar(image, label="Held-out accuracy (%)")
title = figure.suptitle(f"Every pair and triple ({origin})")

# %%
# Where this departs from the paper
# ---------------------------------
# - Other data: another person, fewer electrodes, and none at the front.
# - He halves his trials into training and validation. We split 4, 3 and 3, to have
#   some that nothing was chosen on.
# - The blink rule picks the ocular source, so that no one has to look.
# - The features are standardised logarithms, without the 0 Hz bin. The rate adapts by
#   Adam.
#
# Best and worst
# --------------
# The validation score picks the best and the worst set of tasks, and the held-out
# score is that of the same set. On other data this compares a method and reproduces
# no number; on simulated data it only shows that the code runs.
published = {
    "pairs": {125: (94, 77), 62: (90, 69), 31: (82, 69), 13: (85, 67)},
    "triples": {125: (86, 71), 62: (77, 63), 31: (74, 56), 13: (66, 51)},
}
columns = ["published", "validation (paper)", "held out"]
for kind, by_length in published.items():
    rows = {}
    for length, (best, worst) in by_length.items():
        ranked = results[(results["kind"] == kind) & (results["samples"] == length)]
        ranked = ranked.sort_values("validation (paper)")
        rows[f"{length} samples, best"] = {"published": best, **ranked.iloc[-1]}
        rows[f"{length} samples, worst"] = {"published": worst, **ranked.iloc[0]}
    table = pd.DataFrame.from_dict(rows, orient="index")
    print(f"Accuracy in percent for {kind}, published and obtained here ({origin})")
    print(table[[*columns, "tasks", "layers"]].round(1).to_string(), end="\n\n")
    mt.viz.plot_published(table[columns], origin, ylabel=f"Accuracy for {kind} (%)")
plt.show()
