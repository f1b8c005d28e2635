"""
Real motor imagery
==================

Can an imagined left fist be told from a right one? We take one person of
PhysioNet's recordings (Schalk et al. 2004) from the files to a verdict, look
at what the decoder relies on, and let other people shorten its training.
"""

# %%
# Load
# ----
# The first call for a person downloads three runs, 8 MB in all. With
# ``MNE_MENTALTASK_SIMULATE=1`` we use files that are already in the cache, or
# else the simulator.

# sphinx_gallery_thumbnail_number = 3
import os

import matplotlib.pyplot as plt
import mne
from sklearn.model_selection import StratifiedShuffleSplit, cross_val_score

import mne_mentaltask as mt

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
mne.set_log_level("warning")


def load(subject):
    try:
        return mt.datasets.fetch_eegbci(subject, download=not SIMULATE)
    except FileNotFoundError:
        return mt.simulation.simulate_bci2a(subject, n_runs=3).pick("eeg")


raw = load(7)
origin = mt.data_origin(raw)
print(origin, mt.trials.count_markers(raw))

# %%
# Trials and windows
# ------------------
# The first half second after a cue holds the response to seeing it, which is
# not imagery. We take one window from 0.5 to 3.5 s, within 1 to 40 Hz.
hands = ["left_hand", "right_hand"]
trials = mt.mark_trials(raw, hands, tmin=0.5, tmax=3.5)
prepared = mt.evaluation.prepare_windows(trials, duration=3)
epochs = prepared.epochs
print(f"{len(epochs)} windows of {len(epochs.ch_names)} channels")

# %%
# Scores and the verdict
# ----------------------
# Each run is left out in turn, and the others are trained on.
table = prepared.compare(split="run")
columns = ["features", "accuracy", "ci_low", "ci_high", "p_value", "data"]
print(table[columns].round(4))
print("Verdict:", table.attrs["verdict"])

# %%
figure = mt.viz.plot_comparison(table)

# %%
# The rows that look at how channels vary together, TaskDecoder and CSP+TDP,
# suit imagery. The controls get no brain signal, and the score is the brain's
# only if none accounts for it. In the real recording the eyes tell the sides
# apart, as :ref:`the cue stands on one side <eegbci-eyes>`. So the verdict
# scores again without them, and the score holds.
#
# What the decoder relies on
# --------------------------
# A good score could still come from the eyes or the jaw. So we fit the decoder
# to all windows, and look inside.
decoder = mt.decoding.TaskDecoder().fit(epochs, epochs.metadata["task"])

# %%
figure = mt.viz.plot_band_weights(decoder, epochs)

# %%
# Imagery shows in the mu and beta rhythms, from 8 to 30 Hz. Eyes would show
# below 4 Hz, and muscles above 30.
figure = mt.viz.plot_patterns(decoder, epochs)
plt.show()

# %%
# Blue is less power than usual. Imagining one hand weakens the rhythm over the
# opposite motor area, near C4 for the left hand and C3 for the right.
#
# Fewer trials, with a prior
# --------------------------
# A new user has few trials. A prior sums up how the tasks changed the EEG of
# other people, here four, and is one more voter in the decoder.
others = {
    n: mt.make_windows(load(n), 3, tasks=hands, tmin=0.5) for n in (1, 2, 3, 4)
}
prior = mt.decoding.fit_prior(others)
print(prior)

# %%
# We train on six trials and test on all the others, five times over.
few = StratifiedShuffleSplit(5, train_size=6, random_state=0)
for name, given in {"alone": None, "with the prior": prior}.items():
    model = mt.decoding.TaskDecoder(prior=given)
    scores = cross_val_score(model, epochs, epochs.metadata["task"], cv=few)
    print(f"{name}: {100 * scores.mean():.0f} %")

# %%
# One person's gain is a noisy figure. :ref:`priors` has the mean of twelve,
# for 4 to 30 trials.
#
# Conclusion
# ----------
# A verdict, a plausible band and a plausible map together make a result. This
# person is among the easiest, though: :ref:`decoder-scores` has the mean of
# twelve, and this command gives each one's verdict.
#
# .. code-block:: console
#
#     $ mne-mentaltask compare eegbci --subject 1-12 --window 3 \
#           --tasks left_hand right_hand --trial 0.5 3.5
