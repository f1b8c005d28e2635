"""
Culpepper: very short windows
=============================

Culpepper, "Discriminating Mental States Using EEG Represented by Power
Spectral Density", asks how short a window can still tell two or three tasks
apart. His recording is not public. **The Purdue recordings stand in**: they
have the same five tasks and rate, but six electrodes where he had eleven.
So only his claim can be tested, and none of his scores.

The whole protocol downloads 23 MB, and takes 14 minutes of processor time,
most of which two cores can share, and 0.7 GB.
``MNE_MENTALTASK_QUICK=1`` stops training sooner, and compares his five
networks on one pair of tasks alone.
"""

# sphinx_gallery_thumbnail_number = 2
# sphinx_gallery_multi_image = "single"
import os
from itertools import combinations

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from sklearn.model_selection import train_test_split
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt
from mne_mentaltask.classifiers import BackpropNet

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
QUICK = os.environ.get("MNE_MENTALTASK_QUICK") == "1"
PARTS = {"train": [1, 2, 6, 7], "validation": [3, 4, 8], "test": [5, 9, 10]}
mne.set_log_level("warning")
if QUICK:
    print("This is a short run, with one network of five for most scores.")

# %%
# Load the data
# -------------
# For your own recording, put ``trials = mt.make_windows(raw, duration=10)``
# here, and name two of its tasks in ``PAIR``. It needs an EOG, and ten trials
# for each of three tasks or more.
load = mt.simulation.simulate_keirn if SIMULATE else mt.datasets.fetch_keirn
trials = load(subject=1, return_epochs=True)
PAIR = ["multiplication", "rotation"]

# %%
# The pipeline
# ------------
# His amplifier kept 0.15 to 30 Hz. Infomax, which here sees the training
# trials alone, gives sources, and the ocular one is dropped.
trials = mt.preprocessing.limit_band(trials, 0.15, 30)
trials.metadata["repetition"] = trials.metadata.groupby("task").cumcount() + 1
origin, sfreq = mt.data_origin(trials), trials.info["sfreq"]
training = trials[f"repetition in {PARTS['train']}"]

ica = mne.preprocessing.ICA(method="infomax", max_iter=200, rng=0)
ica.fit(training, picks=["eeg", "eog"], verbose="error")
ocular, _ = mt.preprocessing.find_bads_blink(ica, training)
sources = ica.get_sources(trials)
kept = [name for i, name in enumerate(sources.ch_names) if i not in ocular]

# %%
# The features are periodograms of windows that start 50 samples apart, through
# the whole of each trial.
periodogram = mt.features.Periodogram(fmin=1, fmax=30, picks=kept)
features = {}
for length in (125, 62, 31, 13):
    windows = mt.make_windows(sources, length / sfreq, step=50 / sfreq)
    X = periodogram.fit_transform(windows).astype(np.float32)  # for speed
    features[length] = X, windows.metadata[["task", "repetition", "window"]]


# %%
# A network stops when the validation error has long ceased to fall, and gets
# back the weights with the best validation accuracy. He waits for 200 epochs.
def classify(X, y, layers, train, validation, test):
    """Give the accuracy on the validation windows and on the test windows."""
    X = StandardScaler().fit(X[train]).transform(X)
    net = BackpropNet(layers, learning_rate=0.003, random_state=0)
    if QUICK:
        net.set_params(patience=50, max_iter=300)
    net.fit(X[train], y[train], X_val=X[validation], y_val=y[validation])
    return [100 * net.score(X[rows], y[rows]) for rows in (validation, test)]


def by_trial(X, table, tasks, layers):
    rows = table["task"].isin(tasks)
    parts = [rows & table["repetition"].isin(n) for n in PARTS.values()]
    return classify(X, table["task"].to_numpy(), layers, *parts)


NETWORKS = [(40, 5), (50, 10), (100, 10), (250, 50), (1000, 100)]
print(f"{PAIR[0]} against {PAIR[1]}, from 125 samples ({origin})")
for layers in NETWORKS:
    scores = by_trial(*features[125], PAIR, layers)
    print("{}-{} hidden units: {:.1f} %".format(*layers, scores[1]))

# %%
# Chance is 50 %. For his best pair, multiplication and rotation, he reports
# 94 %, with the smallest of these networks.
#
# The sources
# -----------
blinking = np.ptp(trials.get_data("eog")[:, 0], axis=1).argmax()
figure, ax = plt.subplots(figsize=(8, 4), layout="constrained")
for index, trace in enumerate(sources.get_data()[blinking]):
    colour = "C3" if index in ocular else "k"
    ax.plot(sources.times, trace / np.ptp(trace) - index, colour, lw=0.5)
ax.set_yticks(-np.arange(ica.n_components_), sources.ch_names)
labels = ax.set(xlabel="Time (s)", title=f"One trial's sources ({origin})")

# %%
# A red source is one that the blink rule found, and that was dropped.
#
# All pairs and triples
# ---------------------
# The validation trials choose a network for each length.
cases = [
    (size, length, layers, tasks)
    for size in (2, 3)
    for length in features
    for layers in (NETWORKS[:1] if QUICK else NETWORKS)
    for tasks in combinations(sorted(trials.event_id), size)
]
jobs = [(*features[n], tasks, layers) for _, n, layers, tasks in cases]
results = pd.DataFrame(cases, columns=["size", "samples", "network", "tasks"])
results[["validation", "held out"]] = mt.evaluation.run_jobs(
    by_trial, jobs, n_jobs=-1, progress="Networks"
)

keys = ["size", "samples", "network"]
merit = results.groupby(keys)["validation"].transform("mean")
best = merit.groupby([results["size"], results["samples"]]).transform("max")
results = results[merit == best]

# %%
figure, axes = plt.subplots(2, figsize=(8, 7.5), layout="constrained")
for ax, (size, rows) in zip(axes, results.groupby("size"), strict=True):
    grid = rows.pivot_table("held out", "tasks", "samples").rename(", ".join)
    grid = grid.rename_axis(index=None, columns="Samples in a window")
    mt.viz.plot_grid(grid, f"{size} tasks: chance is {1 / size:.0%}", axes=ax)
title = figure.suptitle(f"Held-out accuracy in percent ({origin})")

# %%
# Each row shows what a shorter window costs. Thirteen samples leave a single
# frequency, 19 Hz, within his band.
#
# Best and worst
# --------------
# He took ten windows from each trial, split these feature vectors in halves,
# and reported the half that chose the weights. Windows of one trial are then
# on both sides. We repeat that for the sets that rank first and last.
published = {
    2: {125: (94, 77), 62: (90, 69), 31: (82, 69), 13: (85, 67)},
    3: {125: (86, 71), 62: (77, 63), 31: (74, 56), 13: (66, 51)},
}
rows = {}
for (size, length), ranked in results.groupby(["size", "samples"]):
    X, table = features[length]
    ends = ranked.sort_values("validation").iloc[[-1, 0]].to_dict("records")
    scores = published[size][length]
    for rank, row, score in zip(("best", "worst"), ends, scores, strict=True):
        his = table["task"].isin(row["tasks"]) & (table["window"] < 10)
        one, other = train_test_split(
            np.flatnonzero(his), test_size=0.5, random_state=0
        )
        y = table["task"].to_numpy()
        halves, _ = classify(X, y, row["network"], one, other, other)
        rows[size, length, rank] = {
            "published": score,
            "ours": halves,
            "held out": row["held out"],
        }
        network = "-".join(map(str, row["network"]))
        print(f"{length:3} {rank:5} {network:8}", *row["tasks"], sep="  ")

# %%
# Those are the lengths, networks and sets behind the scores below. From 125
# samples down, his best networks were 40-5, 40-5, 100-10 and 1000-100 for
# pairs, and 100-10 and then 250-50 for triples. His best pair was most often
# multiplication and rotation, and his worst counting and letter-composing.
table = pd.DataFrame(rows).T.rename_axis(["tasks", "samples", "set"])
print(f"Accuracy in percent ({origin})")
print(table.round(1))

# %%
for size, name in ((2, "pairs"), (3, "triples")):
    mt.viz.plot_published(
        table.loc[size].rename(lambda n: f"{n} samples,", level="samples"),
        origin,
        ylabel=f"Accuracy for {name} (%)",
        chance=100 / size,
    )
plt.show()

# %%
# "Ours" follows his protocol, and the held-out bar is the one to believe. His
# protocol can score above it by recognising trials, and by choosing the
# weights on the windows that it scores.
#
# Where this departs from the paper
# ---------------------------------
# - Other data: another person, fewer electrodes, and none at the front.
# - The blink rule picks the ocular source, so that no one has to look.
# - The features are standardised logarithms, and the rate adapts by Adam.
# - The best and the worst set are ranked on our validation trials.
#
# Conclusion
# ----------
# His claim is that 50 ms lose little against half a second. We give that loss
# over the best and worst sets, and judge his rankings by the held-out scores.
# :doc:`/papers` tests the claim on ten other people, and whether sources beat
# sensors.
by_length = table.groupby("samples").mean()
loss = by_length.loc[125] - by_length.loc[13]
print(f"Points lost from 125 samples to 13 ({origin})")
print(loss.round(1).to_string())

sound = table.assign(ours=table["held out"])
outcome = mt.evaluation.format_outcome(
    table,
    origin,
    rankings={
        "the four lengths": sound.groupby("samples").mean(),
        "pairs against triples": sound.groupby("tasks").mean(),
    },
    short=QUICK,
    other_data="the paper's recording is not public",
)
print(outcome)
