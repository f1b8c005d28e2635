"""The channels of streams."""

import mne
import numpy as np
import pytest

from mne_mentaltask.io._channels import sort_channels
from mne_mentaltask.trials import non_eeg_channels

NOISE = np.random.default_rng(0).normal(0, 20, (17, 1000))
INDEX = np.arange(1000)


def test_declared_types_stand():
    labels = ["C3", "Fp1", "Forearm", "Grip", "Right AUX", None]
    channels = sort_channels(labels, ["EEG", "eog", "emg", "misc", "EEG"])
    assert channels.types == ["eeg", "eog", "emg", "misc", "misc", "eeg"]
    assert channels.names[-1] == "EEG 6"


@pytest.mark.parametrize("counter", [14, 15])
def test_the_unicorn_is_known_by_its_counter(counter):
    data = NOISE.copy()
    assert sort_channels([None] * 17, data=data).types == ["eeg"] * 17
    data[counter] = INDEX
    channels = sort_channels([None] * 17, data=data)
    assert (channels.types, channels.counter) == (["eeg"] * 8 + ["misc"] * 9, counter)


def test_spare_inputs_and_status_lines_are_known_by_name():
    eeg = ["EEG Fp1-Ref", "C3", "Cz", "C4", "Pz", "T7", "T8", "O1", "O2", "POL T1"]
    others = ["POL $A1", "POL DC01", "BIP1", "Q0", "QF3", "SYNC", "poorSignal"]
    data = np.random.default_rng(0).normal(0, 2e-5, (len(eeg + others), 500))
    raw = mne.io.RawArray(data, mne.create_info(eeg + others, 250, "eeg"))
    assert sorted(non_eeg_channels(raw)) == sorted(others)


def test_neither_a_rail_nor_a_battery_is_a_trigger():
    data = NOISE[:8].copy()
    data[0] = np.where(INDEX, -187500.02, -93750.01)
    data[1] = np.where(INDEX // 300 % 2, 187500.0, -187500.0)
    data[2] = np.where(INDEX // 300 % 2, 86.67, 93.33)
    data[3] = 3 * (INDEX % 200 == 50)
    types = sort_channels([None] * 8, data=data).types
    assert types[:4] == ["eeg", "eeg", "misc", "stim"]
