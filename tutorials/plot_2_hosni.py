"""
Hosni et al.: three representations, with and without blinks
============================================================

Hosni, Gadallah, Bahgat and AbdelWahab, "Classification of EEG Signals Using Different
Feature Extraction Techniques for Mental-Task BCI", tell three Purdue tasks apart from
half-second windows. They ask which of three representations serves best, and whether
removing blinks by ICA beats discarding the windows that hold them.

By default the grid of SVM parameters has every fourth power of two.
``MNE_MENTALTASK_FULL=1`` searches all 33 × 33.
"""

# %%
# Six trials of three tasks
# -------------------------
# We take three trials from each of two days, in 20 windows each.
import os

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from sklearn.metrics import euclidean_distances
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
FULL = os.environ.get("MNE_MENTALTASK_FULL") == "1"
mne.set_log_level("warning")

load = mt.simulation.simulate_keirn if SIMULATE else mt.datasets.fetch_keirn
raw = load(subject=1)
origin = mt.data_origin(raw)
windows = mt.make_windows(
    raw, duration=0.5, tasks=["baseline", "letter-composing", "multiplication"]
)
calibration = windows["task == 'letter-composing' and trial_number == 5"]
windows = windows["trial_number in (1, 2, 3, 6, 7, 8)"]
print(f"{len(windows)} windows ({origin})")

# %%
# The blink component
# -------------------
# Extended Infomax is fitted to all seven channels of one letter trial, which is not
# among the six. A component is ocular if its largest weight, in volts, is on the EOG.
# It is a blink where its projection there exceeds 100 µV.
ica = mne.preprocessing.ICA(
    method="infomax", fit_params={"extended": True}, random_state=0
).fit(calibration, picks=["eeg", "eog"])
blinks, peaks = mt.preprocessing.find_bads_blink(ica, windows)
print(f"Blink components: {blinks} ({origin})")

weights = ica.pre_whitener_ * ica.get_components()
weights /= np.abs(weights).max(axis=0)
figure, (left, right) = plt.subplots(1, 2, figsize=(8, 3.5), layout="constrained")
image = left.imshow(np.abs(weights), cmap="Reds", vmin=0)
left.set_yticks(range(len(ica.ch_names)), ica.ch_names)
left.set(xlabel="Component", ylabel="Channel")
figure.colorbar(image, label="Weight / largest weight")
largest = peaks.argmax()
eeg = mne.pick_info(ica.info, mne.pick_types(ica.info, eeg=True))
scalp = np.abs(weights[: len(eeg.ch_names), largest])
image, _ = mne.viz.plot_topomap(scalp, eeg, names=eeg.ch_names, axes=right, show=False)
right.set_xlabel(f"Component {largest}")
figure.colorbar(image, label="Weight / largest weight")
title = figure.suptitle(f"Mixing weights and the blink's map ({origin})")

# %%
# On Epochs, the component is subtracted only from the windows in which it is a
# blink. The alternative is to discard every window whose EOG strays by 100 µV.
cleaned = mt.preprocessing.remove_blinks(windows, ica, verbose=True)
eog = windows.get_data("eog")[:, 0]
quiet = windows[np.abs(eog - np.median(eog)).max(axis=1) < 100e-6]
print(f"Rejection drops {1 - len(quiet) / len(windows):.0%} ({origin}); published: 9%")
figure = mt.viz.plot_blink_removal(raw, mt.preprocessing.remove_blinks(raw, ica))

# %%
# Three representations
# ---------------------
# None of them learns anything, so each can be computed once for all windows.
representations = {
    "AR": mt.features.AR(order=6),
    "AR spectrum": mt.features.ARSpectrum(order=6),
    "Power differences": mt.features.BandDifference(pairs="ordered"),
}
features = {
    (treatment, name): (estimator.fit_transform(epochs), epochs.metadata)
    for treatment, epochs in {"ICA": cleaned, "Rejection": quiet}.items()
    for name, estimator in representations.items()
}

# %%
# Thirty partitions and a grid
# ----------------------------
# Each partition has four trials to train on, one to validate on and one to test on.
# The machine that is tested is refitted on five. Many partitions share a training
# set, so we fit each distinct one once and note which windows it gets right.
exponents = np.arange(-16, 17, 1 if FULL else 4)


def search_grid(X, y, train):
    """Tell, for each gamma and C, which windows are classified correctly."""
    X = StandardScaler().fit(X[train]).transform(X)
    distances = euclidean_distances(X, X[train], squared=True)
    correct = np.zeros((len(exponents), len(exponents), len(y)), bool)
    held = np.setdiff1d(np.arange(len(y)), train)
    for row, gamma in enumerate(2.0**exponents):
        kernel = np.exp(-gamma * distances)
        for column, penalty in enumerate(2.0**exponents):
            svm = mt.classifiers.DAGSVM(penalty, kernel="precomputed")
            svm.fit(kernel[train], y[train])
            correct[row, column, held] = svm.predict(kernel[held]) == y[held]
    return correct


def run_partitions(X, metadata, label):
    """Give validation and test accuracy, each of shape (30, n_gamma, n_C)."""
    y = pd.factorize(metadata["task"])[0]
    scored = []
    for train, validation, test in mt.evaluation.trial_partitions(
        metadata["trial_number"]
    ):
        scored.append((tuple(train), validation))
        scored.append((tuple(np.union1d(train, validation)), test))
    distinct = sorted({train for train, _ in scored})
    grids = mt.evaluation.run_jobs(
        search_grid,
        [(X, y, list(train)) for train in distinct],
        n_jobs=-1,
        progress=label if FULL else None,
    )
    correct = dict(zip(distinct, grids, strict=True))
    accuracy = 100 * np.array(
        [correct[train][..., held].mean(-1) for train, held in scored]
    )
    return accuracy[0::2], accuracy[1::2]


results = {key: run_partitions(*data, ", ".join(key)) for key, data in features.items()}

figure, axes = plt.subplots(1, 3, figsize=(9, 3.2), sharey=True, layout="constrained")
for ax, name in zip(axes, representations, strict=True):
    mean = results["ICA", name][1].mean(axis=0)
    image = ax.pcolormesh(exponents, exponents, mean, vmin=30, vmax=100)
    ax.set(title=name, xlabel="log₂ C")
axes[0].set_ylabel("log₂ gamma")
figure.colorbar(image, label="Test accuracy (%)")
title = figure.suptitle(f"The DAGSVM grid, mean of 30 partitions ({origin})")

# %%
# Where this departs from the paper
# ---------------------------------
# - The paper names neither its subject nor its trials. We use subject 1, and the
#   first three trials of each day.
# - Its kernel parameter "σ" is read as scikit-learn's gamma.
# - It does not say how features are scaled. We take logarithms of powers and
#   standardise on the training trials, so the best gamma need not match.
# - Its Table 1 reports the parameters with the best *test* score, which flatters
#   them. We give that, and beside it the test score of the parameters that each
#   partition's validation trial chose.
#
# Tables 1 and 2
# --------------
# The ICA rows are Table 1, and Table 2 sets them against rejection. Scores on
# simulated data are no reproduction.
rows = {}
for key, (validation, test) in results.items():
    chosen = validation.reshape(len(test), -1).argmax(axis=1)
    mean = test.mean(axis=0)
    gamma, penalty = exponents[list(np.unravel_index(mean.argmax(), mean.shape))]
    rows[key] = {
        "chosen on test (paper)": mean.max(),
        "chosen on validation": test.reshape(len(test), -1)[
            range(len(test)), chosen
        ].mean(),
        "log2 gamma": gamma,
        "log2 C": penalty,
    }
table = pd.DataFrame.from_dict(rows, orient="index")
table.insert(0, "published", [70, 56, 63, 63.6, 51, 58.6])
print(f"Accuracy in percent, published and obtained here ({origin})")
print(table.round(1).to_string())
print("Published log2 gamma and log2 C with ICA: AR -4 and 3, the others -8 and 3")
figure = mt.viz.plot_published(table.iloc[:, :3], origin, chance=100 / 3)
plt.show()
