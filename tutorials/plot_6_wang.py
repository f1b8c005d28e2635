"""
Wang: single trials from SOBI
=============================

Wang, Sutherland, Sanfratello and Tang, "Single-Trial Classification of ERPs
Using Second-Order Blind Identification (SOBI)", tell left, right and bilateral
median nerve stimuli apart in single trials. Two SOBI components do better than
the two best sensors, and vary less between people. Their recordings are not
public, so only their claim can be tested, and on a recording of your own.
**Here a simulation stands in**, which shows the method and tests nothing.

The whole protocol downloads nothing, and takes 7 minutes of processor time,
most of which two cores can share, and 3.1 GB.
``MNE_MENTALTASK_QUICK=1`` gives each person 150 stimuli of each kind, and
averages five networks and not 100.
"""

# sphinx_gallery_thumbnail_number = 1
import os

import matplotlib.pyplot as plt
import mne
import numpy as np
import pandas as pd
from sklearn.model_selection import train_test_split
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt
from mne_mentaltask.classifiers import BackpropNet
from mne_mentaltask.preprocessing import SOBI
from mne_mentaltask.simulation import simulate_median_nerve

QUICK = os.environ.get("MNE_MENTALTASK_QUICK") == "1"
SIDES = ("left", "right")
mne.set_log_level("warning")
if QUICK:
    print("This is a short run, with five networks of 100.")

# %%
# Load the data
# -------------
# For your own recordings, list the ``PEOPLE``, and let ``load`` return a Raw
# and None. The Raw needs over 40 channels with positions, and annotations
# named left, right and bilateral.
#
# The simulator's usual response is too faint for any two sensors, even the
# truly best, and SOBI would then beat a straw man. So we double it, which puts
# the sensors about where the paper has them. That agreement is no finding.
PEOPLE = {1: 400, 2: 400, 3: 200, 4: 150}  # stimuli of each kind


def load(person):
    n_trials = 150 if QUICK else PEOPLE[person]
    return simulate_median_nerve(
        person, n_trials=n_trials, response_gain=2, return_truth=True
    )


# %%
# The pipeline
# ------------
# SOBI runs on the continuous, unfiltered recording, with the paper's 41 lags
# as its default. It sees the first half, and the second is for testing.
raw, truth = load(min(PEOPLE))
origin = mt.data_origin(raw)
y = np.array(raw.annotations.description.tolist())
half = len(y) // 2
sobi = SOBI(40).fit(raw, stop=float(raw.annotations.onset[half] - 0.05))

# %%
# Every component or sensor is a candidate, and gives ten means of 10 ms. A
# component lies in the hemisphere that holds most of its map.
sensor_x = np.array([channel["loc"][0] for channel in raw.info["chs"]])


def cut(raw):
    return mne.Epochs(raw, tmin=-0.05, tmax=0.15, baseline=None).load_data()


def describe(epochs, sobi=None):
    """Give the candidates' trials, their ten means, and which are left."""
    x = sensor_x if sobi is None else sensor_x @ sobi.get_components() ** 2
    data = (epochs if sobi is None else sobi.get_sources(epochs)).get_data()
    data -= data[..., epochs.times < 0].mean(axis=2, keepdims=True)
    sfreq = epochs.info["sfreq"]
    bins, _ = mt.features.binned_amplitude(data, sfreq, first_time=epochs.tmin)
    return data, bins, x < 0


# %%
# Each hand area answers the opposite hand. In each hemisphere we choose the
# candidate whose response stands out most in the training trials. A network is
# then trained on the two, until it gets 90 % of those trials right.
def choose(bins, is_left, y):
    chosen = []
    for side, hand in ((is_left, "right"), (~is_left, "left")):
        trials = bins[y == hand]
        clarity = np.abs(trials.mean(axis=0) / trials.std(axis=0)).max(axis=1)
        chosen.append(np.where(side, clarity, 0).argmax())
    return chosen


def classify(bins, is_left, y, shuffle=False, seed=0):
    train, test = train_test_split(
        np.arange(len(y)), train_size=0.5, shuffle=shuffle, random_state=seed
    )
    X = bins[:, choose(bins[train], is_left, y[train])].reshape(len(y), -1)
    net = BackpropNet((20,), target_accuracy=0.9, random_state=seed)
    model = make_pipeline(StandardScaler(), net).fit(X[train], y[train])
    return 100 * model.score(X[test], y[test])


epochs, pairs, chosen = cut(raw), {}, {}
for kind, unmixing in {"component": sobi, "sensor": None}.items():
    data, bins, is_left = describe(epochs, unmixing)
    chosen[kind] = choose(bins[:half], is_left, y[:half])
    pairs[kind] = data[:, chosen[kind]]
    print(f"Two {kind}s: {classify(bins, is_left, y):.1f} % ({origin})")

# %%
# Chance is 33 %. The paper has 83 % for components and 64 % for sensors.
#
# What the components hold
# ------------------------
maps = (sobi.pre_whitener_ * sobi.get_components())[:, chosen["component"]]
figure, axes = plt.subplots(2, 3, figsize=(10, 5), layout="constrained")
for index, (side, (head, *panels)) in enumerate(zip(SIDES, axes, strict=True)):
    mne.viz.plot_topomap(maps[:, index], raw.info, axes=head, show=False)
    head.set_title(f"Map of the {side} component")
    for ax, (kind, pair) in zip(panels, pairs.items(), strict=True):
        trials = pair[:, index] / pair[:, index].std()
        for stimulus in np.unique(y):
            mean = trials[y == stimulus].mean(axis=0)
            ax.plot(1000 * epochs.times, mean, label=stimulus)
        ax.set(title=f"{side} {kind}", xlabel="Time (ms)", ylim=(-2, 2))
        ax.set_ylabel("Mean / spread of trials")
ax.legend(title="Stimulus", fontsize="small")
title = figure.suptitle(f"Averaged responses ({origin})")

# %%
# A hand area answers the opposite hand and both hands, and is quiet otherwise.
# Each curve is scaled by the spread of the trials, so taller means clearer.
order = np.argsort(y, kind="stable")
figure, axes = plt.subplots(1, 2, figsize=(8, 3.5), layout="constrained")
for ax, (kind, pair) in zip(axes, pairs.items(), strict=True):
    trials = pair[order, 0] / pair[:, 0].std()
    image = ax.imshow(trials, "RdBu_r", aspect="auto", extent=(-50, 150, 3, 0))
    image.set_clim(-3, 3)
    ax.set_yticks([0.5, 1.5, 2.5], np.unique(y))
    ax.set(title=f"left {kind}", xlabel="Time (ms)")
figure.colorbar(image, label="Amplitude / spread of trials")
title = figure.suptitle(f"Single trials, by stimulus ({origin})")

# %%
# Each row is a trial. A clear response shows in single rows.
#
# Does the tolerance move the dipoles?
# ------------------------------------
# The paper stops SOBI at 1e-3, after under 40 sweeps. Going on to 1e-9 moved
# its dipoles by at most 1 mm, and they explained 95 to 99 % of the maps.
fits, dipoles = {}, {}
sphere = mne.make_sphere_model("auto", "auto", raw.info)
for tolerance in (1e-3, 1e-9):
    fits[tolerance] = fit = SOBI(40, tol=tolerance).fit(raw)
    _, bins, is_left = describe(epochs, fit)
    maps = fit.pre_whitener_ * fit.get_components()
    evoked = mne.EvokedArray(maps[:, choose(bins, is_left, y)], raw.info)
    evoked.set_eeg_reference(projection=True)
    noise = mne.make_ad_hoc_cov(evoked.info)
    dipoles[tolerance], _ = mne.fit_dipole(evoked, noise, sphere)

loose, tight = dipoles.values()
table = {
    "fit at 1e-3 (%)": loose.gof,
    "fit at 1e-9 (%)": tight.gof,
    "moved (mm)": 1e3 * np.linalg.norm(loose.pos - tight.pos, axis=1),
}
if truth:
    errors = loose.pos - truth["positions"]
    table["error (mm)"] = 1e3 * np.linalg.norm(errors, axis=1)
print(f"Sweeps: {[fit.n_iter_ for fit in fits.values()]} ({origin})")
print(pd.DataFrame(table, SIDES).round(1))

# %%
# If the dipoles hardly move, the further sweeps can be saved.
#
# Four people
# -----------
# The paper fits SOBI to the whole recording, and draws random halves: that is
# "ours". SOBI sees no labels, but it does see the test trials, so we also hold
# out the later half from everything. In a simulation we can also ask how well
# the true sources were found, and how well any spatial filter could find them.
scores, found = {}, {}
for person in PEOPLE:
    del raw  # one recording takes up to 600 MB
    raw, truth = load(person)
    epochs, y = cut(raw), np.array(raw.annotations.description.tolist())
    middle = float(raw.annotations.onset[len(y) // 2] - 0.05)
    jobs = {}
    for protocol, stop in {
        "later half held out": middle,
        "ours": None,
    }.items():
        sobi = SOBI(40).fit(raw, stop=stop)
        for kind, unmixing in {"components": sobi, "sensors": None}.items():
            _, bins, is_left = describe(epochs, unmixing)
            for seed in range(5 if QUICK else 100):
                job = bins, is_left, y, stop is None, seed
                jobs[protocol, kind, person, seed] = job
    results = mt.evaluation.run_jobs(
        classify, jobs.values(), n_jobs=-1, progress=f"Person {person}"
    )
    scores.update(zip(jobs, results, strict=True))
    if truth:
        sources = sobi.get_sources(raw).get_data()
        r = np.corrcoef(truth["sources"], sources)[:2, 2:]
        for side, each in zip(SIDES, np.abs(r), strict=True):
            found["best component", side, person] = each.max()
            found["best possible", side, person] = np.linalg.norm(each)

by_person = pd.Series(scores).groupby(level=[0, 1, 2]).mean().unstack()
print(f"Accuracy in percent, by person ({origin})")
print(by_person.round(1))

# %%
table = by_person.mean(axis=1).unstack(0)[["ours", "later half held out"]]
table.insert(0, "published", [83.3, 64.1])
figure = mt.viz.plot_published(table, origin, chance=100 / 3)
plt.show()

# %%
# The paper's second result is that components vary less between people.
ranges = by_person.loc["ours"].apply(np.ptp, axis=1).to_frame("ours")
ranges.insert(0, "published", [9.7, 28.0])
print(f"Range between people, in points ({origin})")
print(ranges.round(1))

# %%
# That depends on SOBI finding the hand areas in everybody. Where the best
# component falls well short of the best possible filter, SOBI has spread a
# source over several components with similar spectra.
if found:
    print(f"Correlation with the true source, by person ({origin})")
    print(pd.Series(found).unstack().round(2))

# %%
# Where this departs from the paper
# ---------------------------------
# - The dipoles are fitted in the very head model that made them, so their fit
#   and their error are a best case.
# - We keep 40 components. The rest of this simulation is white sensor noise.
# - A rule picks the components and sensors, so that no one has to look.
# - The network learns by Adam, and not by gradient descent with momentum.
# - We give no p. With four people, an exact one-tailed Wilcoxon test cannot go
#   below 1/16.
#
# Conclusion
# ----------
# The claim is that single trials become readable where SOBI isolates a source.
# It need not do so in everybody: look at the maps. :doc:`/papers` tries the
# method on twelve real people.
outcome = mt.evaluation.format_outcome(
    table,
    origin,
    rankings={"components against sensors": table, "their ranges": ranges},
    short=QUICK,
    other_data="the paper's recordings are not public",
)
print(outcome)
