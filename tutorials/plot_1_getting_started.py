"""
Getting started
===============

Can these mental tasks be told apart, and by which features? We load a
recording, clean it, cut it into windows, and get scores with a verdict.
"""

# %%
# Load
# ----
# The Purdue recordings hold five mental tasks in ten-second trials. The first
# call downloads 23 MB.

# sphinx_gallery_thumbnail_number = 3
import os

import matplotlib.pyplot as plt
import mne
import numpy as np
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import cross_val_score
from sklearn.pipeline import make_pipeline

import mne_mentaltask as mt

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
mne.set_log_level("warning")

load = mt.simulation.simulate_keirn if SIMULATE else mt.datasets.fetch_keirn
raw = load(subject=1)
print(mt.io.describe_recording(raw))

# %%
# This is an ordinary Raw, and each trial is an annotation named after its
# task. For a file of your own, see :ref:`recordings`.
#
# Clean
# -----
# An ICA finds the blinks, and sees no labels. Then we keep 1 to 40 Hz, so
# that offsets, mains and the amplifier's noise cannot tell the tasks apart.
unblinking = mt.preprocessing.remove_blinks(raw)
cleaned = mt.preprocessing.limit_band(unblinking, 1, 40)

# %%
figure = mt.viz.plot_blink_removal(raw, unblinking)

# %%
# The blink is gone, and the signal around it is as it was.
#
# Cut windows
# -----------
# Windows are ordinary Epochs, whose metadata say which trial each came from.
epochs = mt.make_windows(cleaned, duration=0.5)
print(epochs.metadata[["task", "session", "trial", "window"]].head(3))

# %%
figure = mt.viz.plot_task_spectra(epochs, relative=True)

# %%
# Where a curve leaves zero, that task has more or less power than the others.
# Such differences are what the features will pick up.
#
# Score one pipeline
# ------------------
# The features are scikit-learn transformers. Windows of one trial resemble
# each other whatever the task, so the folds keep each trial on one side.
model = make_pipeline(mt.features.AR(order=6), LinearDiscriminantAnalysis())
folds = mt.evaluation.make_folds(epochs)
scores = cross_val_score(model, epochs, epochs.metadata["task"], cv=folds)
print(f"AR with LDA: {scores.mean():.1%} ({mt.data_origin(raw)})")

# %%
# Guessing would give 20 %. But one number cannot say whether the lead is luck,
# or whether it comes from the brain.
#
# Compare, and get a verdict
# --------------------------
# :func:`~mne_mentaltask.evaluation.compare_features` scores every feature set
# on the same folds. It adds controls: classifiers that are given only what is
# no brain signal, such as the eyes or the mains hum, which they take from the
# unfiltered windows. The table prints its verdict first.
unfiltered = mt.make_windows(raw, duration=0.5)
table = mt.evaluation.compare_features(epochs, unfiltered=unfiltered)
print(table[["features", "accuracy", "p_value", "data"]].round(4))

# %%
figure = mt.viz.plot_comparison(table)

# %%
# A score counts when its interval is clear of chance, and it still stands once
# the cause behind a high grey control is removed. The diamonds are the scores
# on a day left out of training, which a user of an interface would meet.
#
# A decision that may take longer than half a second can average over windows.
figure = mt.viz.plot_decision_time(table)

# %%
# Accuracy rises as long as the windows' errors are independent.
#
# When a control does as well
# ---------------------------
# We take two tasks, and give one of them a simulated poor contact at C3.
spoilt = mt.mark_trials(raw, ["baseline", "counting"]).load_data()
rng = np.random.default_rng(0)
for trial in spoilt.annotations:
    if trial["description"] == "counting":
        start, stop = spoilt.time_as_index(
            [trial["onset"], trial["onset"] + trial["duration"]]
        )
        noise = rng.normal(0, 20e-6, stop - start)
        spoilt["C3", start:stop] = spoilt.get_data("C3", start, stop) + noise

prepared = mt.evaluation.prepare_windows(spoilt, duration=1, keep_blinks=True)
suspect = prepared.compare([mt.features.TDP(demean=True)])
print(suspect[["features", "accuracy"]].round(2))

# %%
figure = mt.viz.plot_confounds(suspect, prepared.epochs)
plt.show()

# %%
# A control does as well as the row, and the figure finds the electrode. So the
# row was scored again without it. That second score, and not the first,
# decides the verdict.
#
# Conclusion
# ----------
# Four calls lead from a recording to a score with its verdict.
# :func:`~mne_mentaltask.evaluation.prepare_windows` and the command make them
# in one go, and :ref:`evaluation` explains the controls.
#
# .. code-block:: console
#
#     $ mne-mentaltask compare keirn --report report.html
