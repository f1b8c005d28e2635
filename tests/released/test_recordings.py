"""A file that ``record`` wrote in a release still opens whole, and trains.

Its stream was noise of 20 µV, and of 60 µV on C3 during "sums". Cz was flat, a fourth
channel counted the samples, and 35 of them were lost in a pause.
"""

from pathlib import Path

import numpy as np
import pytest

import mne_mentaltask as mt
from mne_mentaltask.trials import find_trials, good_spans

FILE = Path(__file__).with_name("recorded-1_raw.fif")


def test_a_recording_of_version_1_opens_whole():
    raw = mt.io.read_recording(FILE)
    assert (raw.n_times, raw.info["sfreq"], raw.info["bads"]) == (4105, 125, ["Cz"])
    assert raw.get_channel_types() == ["eeg"] * 3 + ["misc"]
    assert raw.get_data("C4").std() == pytest.approx(19.577e-6, rel=1e-4)
    trials = find_trials(raw)
    assert "".join(trial.task[0] for trial in trials) == "rsrsrssrsrrsrssr"
    for trial in trials:
        signal = raw.get_data("C3", trial.start, trial.stop)[0]
        assert (len(signal), signal.std() > 40e-6) == (125, trial.task == "sums")
    (gap,) = 1 + np.flatnonzero(np.diff(raw.get_data("Counter")[0]) > 1)
    assert np.array_equal(good_spans(raw), [(0, gap), (gap, 4105)])


def test_a_recording_of_version_1_trains(command):
    assert command("train", FILE, "--out", "me.npz")[0] == 0
    decoder = mt.decoding.read_decoder("me.npz")
    assert list(decoder.classes_) == ["rest", "sums"]
    assert decoder.score_["accuracy"] > 0.9
