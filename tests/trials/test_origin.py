"""What a verdict relies on outlasts anonymizing, describing, joining and saving."""

import mne
import pytest

import mne_mentaltask as mt


def facts(inst):
    windows = mt.make_windows(inst, 2)
    return mt.data_origin(windows), mt.trials.trial_table(windows).attrs["ordered"]


def test_simulated_and_unordered_data_stay_so(raw, tmp_path):
    assert facts(raw) == ("simulated", False)
    assert facts(mt.make_windows(raw, 10).anonymize()) == ("simulated", False)
    raw.anonymize().info["description"] = "mine"
    for file in (files := [tmp_path / "one_raw.fif", tmp_path / "two_raw.fif"]):
        raw.apply_function(lambda x: 1.1 * x).save(file)
    for each in (raw, mt.io.read_recording(file), mt.io.read_recordings(files)):
        assert facts(each) == ("simulated", False)


@pytest.mark.parametrize("name", mt.simulation.__all__)
def test_a_simulator_says_so(name):
    assert mt.data_origin(getattr(mt.simulation, name)().anonymize()) == "simulated"


def test_a_recording_stays_real_and_ordered(raw):
    plain = mne.io.RawArray(raw.get_data(), mne.create_info(raw.ch_names, 250, "eeg"))
    plain.info["device_info"] = {"type": "amplifier"}
    plain.set_annotations(raw.annotations)
    assert facts(plain.anonymize()) == ("real data", True)
