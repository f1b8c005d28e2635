"""A file that ``record`` wrote in a release still opens whole, and trains."""

from pathlib import Path

import pytest

import mne_mentaltask as mt

FILE = Path(__file__).with_name("recorded-1_raw.fif")


def test_a_recording_of_version_1(command):
    """Its stream was noise of 20 µV, with Cz flat and a channel of time stamps."""
    raw = mt.io.read_recording(FILE)
    assert (raw.n_times, raw.info["bads"]) == (3250, ["Cz"])
    assert raw.get_channel_types() == ["eeg"] * 4 + ["misc"]
    assert raw.get_data("C3").std() == pytest.approx(19.992e-6, rel=1e-4)
    assert "".join(task[0] for task in raw.annotations.description) == "rsrsrssrsr"
    assert raw.annotations.duration == pytest.approx(0.6, abs=1e-4)
    assert command("train", FILE, "--out", "me.npz")[0] == 0
    assert list(mt.decoding.read_decoder("me.npz").classes_) == ["rest", "sums"]
