"""
Live decisions
==============

We train a decoder on two runs of motor imagery, save it, and feed it a third
run a few samples at a time, as a headset would.
"""

# %%
# Train
# -----
# The data are those of the last tutorial. A live signal is neither filtered
# nor free of blinks, so the decoder is trained on it as it comes.
import os
from pathlib import Path
from tempfile import TemporaryDirectory

import matplotlib.pyplot as plt
import mne
import numpy as np

import mne_mentaltask as mt

SIMULATE = os.environ.get("MNE_MENTALTASK_SIMULATE") == "1"
HANDS = ["left_hand", "right_hand"]
mne.set_log_level("warning")

try:
    earlier = mt.datasets.fetch_eegbci(7, runs=[4, 8], download=not SIMULATE)
    later = mt.datasets.fetch_eegbci(7, runs=12, download=not SIMULATE)
except FileNotFoundError:
    earlier = mt.simulation.simulate_bci2a(1, "train", n_runs=2)
    later = mt.simulation.simulate_bci2a(1, "test", n_runs=1).crop(0, 125)
origin = mt.data_origin(later)

trials = mt.mark_trials(earlier, HANDS, tmin=0.5, tmax=4)
decoder, table = mt.evaluation.train_decoder(trials, duration=2)
score = decoder.score_
print(f"Held out: {score['accuracy']:.0%}, {score['verdict']} ({origin})")

# %%
# Go on only if the verdict is ``decodable``. The decoder's file keeps that
# score, with its channels, rate and window.
with TemporaryDirectory() as folder:
    decoder.save(Path(folder, "me.npz"))
    decoder = mt.decoding.read_decoder(Path(folder, "me.npz"))

# %%
# Decode
# ------
# ``push`` takes any number of samples, and returns the decisions now due.
stream = mt.decoding.StreamDecoder(decoder, step=0.25, smooth=1)
signal = later.get_data(decoder.ch_names_)
decisions = []
for start in range(0, later.n_times, 16):
    decisions += stream.push(signal[:, start : start + 16])

score = mt.decoding.score_decisions(stream, decisions, later)
print(f"{score['n_right']} of {score['n_trials']} trials right ({origin})")

# %%
times = np.array([decision.time for decision in decisions])
right = [decision.probabilities["right_hand"] for decision in decisions]
figure, ax = plt.subplots(figsize=(9, 3.2), layout="constrained")
for task, colour in zip(HANDS, ["C0", "C1"], strict=True):
    marks = later.annotations[later.annotations.description == task]
    spans = list(zip(marks.onset, marks.duration, strict=True))
    ax.broken_barh(spans, (0, 1), color=colour, alpha=0.3, label=task)
ax.plot(times, right, "k")
ax.set(xlabel="Time (s)", ylabel="Probability of the right hand")
ax.set_title(f"A run that the decoder has not seen ({origin})")
figure.legend(loc="outside lower center", ncols=2)
plt.show()

# %%
# The curve follows the cues about two seconds late, since a window must fill.
# Between trials it still favours one hand: it knows no rest.
#
# Commands
# --------
# Four decisions a second cannot steer anything. So we train on rest too, which
# gives no command, and ask that a task hold for a second before it counts.
# The simulator has no trials of rest. There a third task stands in, poorly.
rest = "rest" if origin == "real data" else "tongue"
trials = mt.mark_trials(earlier, [*HANDS, rest], tmin=0.5, tmax=4)
decoder, table = mt.evaluation.train_decoder(trials, duration=2)
stream = mt.decoding.StreamDecoder(
    decoder, dwell=1, min_confidence=0.6, rest=rest
)
decisions = list(mt.decoding.decode_recording(stream, later))
score = mt.decoding.score_commands(stream, decisions, later)
print(
    f"First commands: {score['right']:.0%} right, {score['wrong']:.0%} wrong, "
    f"{score['missing']:.0%} missing; {score['n_false']} at rest ({origin})"
)

# %%
# Each command comes once, and no other until the task has let go.
# :ref:`commands` says how often they are right, for twelve people.
#
# With a headset
# --------------
# The command line does the same with any stream of the Lab Streaming Layer,
# and lets you practise with feedback. :ref:`live` has recipes for three
# headsets.
#
# .. code-block:: console
#
#     $ mne-mentaltask record --stream NAME --tasks rest sums --out me_raw.fif
#     $ mne-mentaltask train me_raw.fif --out me.npz
#     $ mne-mentaltask record --stream NAME --decoder me.npz --out more_raw.fif
#     $ mne-mentaltask decode me.npz --stream NAME --dwell 1
#
# Conclusion
# ----------
# Live decisions are those of the offline decoder on the same windows. So a
# held-out score is a fair forecast, until the electrodes or the day change.
