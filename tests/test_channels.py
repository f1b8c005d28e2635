import mne
import pytest

from mne_mentaltask._channels import mistyped_channels, pick_names

NAMES = ["EEG C3-REF", "C4..", "Cz", "VEOG", "STI", "ECG ECG"]


@pytest.fixture
def info():
    info = mne.create_info(NAMES, 100, ["eeg", "eeg", "eeg", "eog", "stim", "eeg"])
    info["bads"] = ["Cz"]
    return info


@pytest.mark.parametrize(
    ("picks", "rows"),
    [
        (None, [0, 1, 5]),
        (["eeg", "eog"], [0, 1, 3, 5]),
        (["c4", "C3"], [1, 0]),
        ("Cz", [2]),
        ([3, 0], [3, 0]),
        (slice(2), [0, 1]),
        (1, [1]),
    ],
)
def test_picks(info, picks, rows):
    assert pick_names(info, picks) == [NAMES[row] for row in rows]


@pytest.mark.parametrize("picks", ["Oz", "mag", [], [9], [0, 0], ["c3", "C3"], [0.5]])
def test_bad_picks(info, picks):
    with pytest.raises(ValueError, match="channel"):
        pick_names(info, picks)


def test_names_that_give_another_type(info):
    assert mistyped_channels(info) == {"ECG ECG": "ecg"}
    plain = mne.create_info(
        ["HEOG", "EKG1", "chin EMG", "Fp1", "Geography"], 100, "eeg"
    )
    assert list(mistyped_channels(plain).values()) == ["eog", "ecg", "emg"]
