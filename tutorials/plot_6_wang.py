"""
Wang et al.: single trials from SOBI components
===============================================

Wang, Sutherland, Sanfratello and Tang, "Single-Trial Classification of ERPs Using
Second-Order Blind Identification (SOBI)", tell left, right and bilateral median nerve
stimuli apart in single trials. Two SOBI components do far better than the two best
sensors. Their recordings are not public. **A simulation stands in**, so this tutorial
shows the method at work and reproduces none of their numbers.

By default each person gets 150 stimuli of each kind, and five networks are trained for
each score. ``MNE_MENTALTASK_FULL=1`` uses the paper's trial counts and 100 networks.
"""

# %%
# One simulated person
# --------------------
# SOBI runs on the continuous, unfiltered recording, with the paper's 41 lags as its
# default.
import os

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from scipy.stats import wilcoxon
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt
from mne_mentaltask.preprocessing import SOBI

FULL = os.environ.get("MNE_MENTALTASK_FULL") == "1"
N_TRIALS = (400, 400, 200, 150) if FULL else (150, 150, 150, 150)
N_NETWORKS = 100 if FULL else 5
N_COMPONENTS = 40
SIDES = ("left", "right")
mne.set_log_level("warning")

raw, truth = mt.simulation.simulate_median_nerve(
    1, n_trials=N_TRIALS[0], return_truth=True
)
sobi = SOBI(N_COMPONENTS, tol=1e-3).fit(raw)
precise = SOBI(N_COMPONENTS, tol=1e-9).fit(raw)
print(f"Sweeps to 1e-3: {sobi.n_iter_} (simulated); published: under 40")

figure, ax = plt.subplots(figsize=(6, 3.5), layout="constrained")
ax.semilogy(np.arange(1, precise.n_iter_ + 1), precise.convergence_, ".-")
ax.axhline(1e-3, color="0.6", linestyle="--")
labels = ax.set(
    xlabel="Sweep", ylabel="Largest |sine|", title="Convergence (simulated)"
)

# %%
# Choosing two components and two sensors
# ---------------------------------------
# Each hand area answers the opposite hand. For each hemisphere we take the candidate
# whose mean response to that hand stands out most from its spread, in the *training*
# trials. A component belongs to the hemisphere where most of its map lies. The
# simulator's truth plays no part.
sensor_x = np.array([channel["loc"][0] for channel in raw.info["chs"]])


def cut(raw):
    return mne.Epochs(raw, tmin=-0.05, tmax=0.15, baseline=(None, 0), preload=True)


def describe(epochs, sobi=None):
    """Give ten means for each trial and candidate, and each candidate's side."""
    x = sensor_x
    if sobi is not None:
        x = sensor_x @ sobi.get_components() ** 2
        epochs = sobi.get_sources(epochs)
    bins = mt.features.BinnedAmplitude(0.02, 0.12, 0.01, picks="all").fit_transform(
        epochs
    )
    return bins.reshape(len(epochs), len(x), -1), np.where(x < 0, "left", "right")


def choose(bins, sides, y):
    """Index the clearest candidate of the left and of the right hemisphere."""
    chosen = []
    for side, hand in zip(SIDES, reversed(SIDES), strict=True):
        trials = bins[y == hand]
        response = np.abs(trials.mean(axis=0) / trials.std(axis=0)).max(axis=1)
        chosen.append(np.where(sides == side, response, 0).argmax())
    return chosen


epochs, y = cut(raw), np.array(raw.annotations.description.tolist())
half = slice(len(y) // 2)
components = choose(*describe(epochs[half], sobi), y[half])
sensors = choose(*describe(epochs[half]), y[half])

patterns = (sobi.pre_whitener_ * sobi.get_components())[:, components]
figure, axes = plt.subplots(1, 2, figsize=(7, 3), layout="constrained")
for ax, side, index, pattern in zip(axes, SIDES, components, patterns.T, strict=True):
    image, _ = mne.viz.plot_topomap(1e6 * pattern, raw.info, axes=ax, show=False)
    ax.set_title(f"Component {index}, {side}")
    figure.colorbar(image, label="µV at one SD of the source")
title = figure.suptitle("Maps of the two components (simulated)")

# %%
# Single trials
# -------------
# Each row of an image is a trial. A component answers the opposite hand and both
# hands, and is quiet otherwise.
order = np.argsort(y, kind="stable")
images = {
    "component": sobi.get_sources(epochs).get_data(components),
    "sensor": epochs.get_data(sensors),
}
figure, axes = plt.subplots(
    2, 2, figsize=(8, 6), sharex=True, sharey=True, layout="constrained"
)
for row, (kind, data) in zip(axes, images.items(), strict=True):
    for ax, side, trials in zip(row, SIDES, data.swapaxes(0, 1), strict=True):
        image = ax.imshow(
            trials[order] / trials.std(),
            cmap="RdBu_r",
            vmin=-3,
            vmax=3,
            aspect="auto",
            extent=(1000 * epochs.tmin, 1000 * epochs.tmax, 3, 0),
        )
        ax.set_yticks([0.5, 1.5, 2.5], np.unique(y))
        ax.set(title=f"{side} {kind}", xlabel="Time (ms)", ylabel="Trials by stimulus")
        ax.label_outer()
figure.colorbar(image, ax=axes, label="Amplitude (SD)", shrink=0.6)
title = figure.suptitle("Single trials (simulated)")

# %%
# Does the tolerance move the dipoles?
# ------------------------------------
# The paper finds that a tolerance of 1e-3 and one of 1e-9 put a dipole within 1 mm of
# each other. Here we also know where it really is.
precise_maps = precise.get_components()[
    :, choose(*describe(epochs[half], precise), y[half])
]
maps = mne.EvokedArray(
    np.hstack([patterns, precise.pre_whitener_ * precise_maps]), raw.info
)
maps.set_eeg_reference(projection=True)
dipoles, _ = mne.fit_dipole(maps, mne.make_ad_hoc_cov(maps.info), truth["sphere"])
loose, tight = dipoles.pos[:2], dipoles.pos[2:]
distances = {
    "1e-3 to 1e-9": loose - tight,
    "1e-3 to truth": loose - truth["positions"],
    "1e-9 to truth": tight - truth["positions"],
}
millimetres = {
    key: 1000 * np.linalg.norm(value, axis=1) for key, value in distances.items()
}
print("Distances between dipoles in mm (simulated)")
print(pd.DataFrame(millimetres, SIDES).round(2))

# %%
# Components against sensors
# --------------------------
# A network with 20 hidden units is trained to 90 % on half of the trials, and tested
# on the rest. The paper fits SOBI to the whole recording and draws random halves. SOBI
# sees no labels, but it does see the test trials. So we also fit it to the first half
# of the recording alone, and test on the second.


def classify(bins, sides, y, shuffle, seed):
    """Choose, train and test on one split."""
    train, test = train_test_split(
        np.arange(len(y)), train_size=len(y) // 2, shuffle=shuffle, random_state=seed
    )
    X = bins[:, choose(bins[train], sides, y[train])].reshape(len(y), -1)
    net = mt.classifiers.BackpropNet((20,), target_accuracy=0.9, random_state=seed)
    model = make_pipeline(StandardScaler(), net).fit(X[train], y[train])
    return 100 * model.score(X[test], y[test])


scores = {}
for person, n_trials in enumerate(N_TRIALS, 1):
    raw = mt.simulation.simulate_median_nerve(person, n_trials=n_trials)
    epochs, y = cut(raw), np.array(raw.annotations.description.tolist())
    first_test_trial = float(raw.annotations.onset[len(y) // 2] + epochs.tmin)
    protocols = {"random halves (paper)": None, "later half held out": first_test_trial}
    for protocol, stop in protocols.items():
        inputs = {"components": SOBI(N_COMPONENTS).fit(raw, stop=stop), "sensors": None}
        for kind, unmixing in inputs.items():
            bins, sides = describe(epochs, unmixing)
            accuracies = mt.evaluation.run_jobs(
                classify,
                [(bins, sides, y, stop is None, seed) for seed in range(N_NETWORKS)],
                n_jobs=-1,
                progress=f"Person {person}, {kind}" if FULL else None,
            )
            scores[protocol, kind, person] = np.mean(accuracies)
by_person = pd.Series(scores).rename_axis(["protocol", "input", "person"]).unstack()
print("Accuracy in percent (simulated)")
print(by_person.round(1).to_string())

# %%
# With four people, the smallest p that the exact one-tailed Wilcoxon test can give is
# 1/16. The paper's "p < .05" needs the normal approximation, which four are too few
# for.
for protocol in protocols:
    gain = by_person.loc[protocol, "components"] - by_person.loc[protocol, "sensors"]
    test = wilcoxon(gain, alternative="greater", method="exact")
    print(f"{protocol}: p = {test.pvalue:.4f} (simulated)")

# %%
# Where this departs from the paper
# ---------------------------------
# - The data are simulated, and the dipoles are fitted in the very head model that
#   made them. The distances to the truth are a best case.
# - We keep 40 components and not all. The rest of this simulation is white sensor
#   noise, which has no preferred rotation and only costs sweeps.
# - A rule picks the components and sensors, so that no one has to look.
# - The network learns by Adam, and not by gradient descent with momentum.
#
# Published and simulated
# -----------------------
# The paper has 83.3 ± 5.6 % for components, and 64.1 ± 2.3 % for sensors.
table = by_person.mean(axis=1).unstack("protocol")[list(protocols)]
table.insert(0, "published", [83.3, 64.1])
print("Accuracy in percent, published and obtained here (simulated)")
print(table.round(1).to_string())
figure = mt.viz.plot_published(table, mt.data_origin(raw), chance=100 / 3)
plt.show()
