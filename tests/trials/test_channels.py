import mne
import pytest

from mne_mentaltask.trials._channels import pick_names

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
