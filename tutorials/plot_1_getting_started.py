"""
Getting started
===============

Which features tell mental tasks apart, and how well? We fetch a recording, remove
its blinks, cut it into windows and compare feature sets. Then we do the same with
files of our own.
"""

# %%
# Fetch
# -----
# The Purdue recordings hold five mental tasks in ten-second trials. The first call
# downloads 23 MB. Each trial is an annotation, named after its task.
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import mne
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.model_selection import GroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

import mne_mentaltask as mt

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
mne.set_log_level("warning")

raw = mt.simulation.simulate_keirn() if SIMULATE else mt.datasets.fetch_keirn()
origin = mt.data_origin(raw)
print(raw.info["description"])
print(raw.annotations)

# %%
# Clean
# -----
# :func:`~mne_mentaltask.preprocessing.remove_blinks` fits an ICA, finds the component
# that is largest at the eyes, and subtracts it from a copy. The ICA sees the whole
# recording, but no labels.
cleaned = mt.preprocessing.remove_blinks(raw, verbose=True)
figure = mt.viz.plot_blink_removal(raw, cleaned)

# %%
# Window
# ------
# Windows are ordinary Epochs. Their metadata say which trial each came from.
epochs = mt.make_windows(cleaned, duration=0.5)
print(f"{len(epochs)} windows ({origin})")
print(epochs.metadata.head())
figure = mt.viz.plot_task_spectra(epochs)

# %%
# Classify
# --------
# The features are scikit-learn transformers. Windows of one trial resemble each
# other whatever the task, so a trial must never be on both sides of a split: pass
# the trials as ``groups``.
model = make_pipeline(mt.features.AR(order=6), LinearDiscriminantAnalysis())
tasks, trials = epochs.metadata["task"], epochs.metadata["trial"]
scores = cross_val_score(model, epochs, tasks, groups=trials, cv=GroupKFold(5))
print(f"AR with LDA: {scores.mean():.1%} ({origin})")

# %%
# Compare
# -------
# :func:`~mne_mentaltask.evaluation.compare_features` does this for every feature set
# on the same folds. Pipelines of our own become further rows.
svm = make_pipeline(mt.features.AR(), StandardScaler(), mt.classifiers.DAGSVM())
table = mt.evaluation.compare_features(epochs, pipelines={"AR with DAGSVM": svm})
print(table.drop(columns="note").round(2))
figure = mt.viz.plot_comparison(table)

# %%
# One window is half a second. A decision that may take longer can average the
# classifier's outputs over several.
figure = mt.viz.plot_decision_time(table)

# %%
# Your own recording
# ------------------
# Any Raw will do once its annotations have durations. As a stand-in for your file,
# we save the recording as many amplifiers would: a marker at each task's start, with
# no length.
folder = TemporaryDirectory()
fname = Path(folder.name, "my_raw.fif")
marked = raw.copy()
marked.annotations.set_durations(0.0)
saved = marked.save(fname)

# %%
# Giving two of the tasks their length makes them trials.
mine = mne.io.read_raw(fname, preload=True)
mine.annotations.set_durations({"baseline": 10.0, "multiplication": 10.0})
windows = mt.make_windows(mt.preprocessing.remove_blinks(mine), duration=1.0, step=0.5)
folder.cleanup()

table = mt.evaluation.compare_features(windows, [mt.features.AR(), mt.features.TDP()])
print(table.drop(columns="note").round(2))
figure = mt.viz.plot_confusion(
    table.attrs["confusion"]["AR"], table.attrs["tasks"], f"AR ({origin})"
)
plt.show()

# %%
# The command line does all this in one call, also with one file for each task:
#
# .. code-block:: console
#
#     $ mne-mentaltask compare my_raw.fif --report report.html
#     $ mne-mentaltask compare rest=rest.edf arithmetic=sums.edf
#
# With one recording of each task, slow drift can pass for a task effect.
# :ref:`evaluation` explains why, and what to record instead.
