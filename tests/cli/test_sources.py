"""The options that name data."""

import pytest

from mne_mentaltask.cli._parser import make_parser
from mne_mentaltask.cli._sources import load_trials
from mne_mentaltask.trials import count_markers


def test_runs_pool_executed_with_imagined_trials(real_data, monkeypatch):
    monkeypatch.setenv("MNE_DATASETS_EEGBCI_PATH", str(real_data))
    tasks = ["left=left_hand,left_hand_moved", "right=right_hand,right_hand_moved"]
    words = ["compare", "eegbci", "--runs", "3-4", "7", "--tasks", *tasks]
    raw = load_trials(make_parser().parse_args(words), 1)
    assert sum(count_markers(raw).values()) == 45
    assert {e["run"] for e in raw.annotations.extras if e} == {3, 4, 7}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["simulated", "--runs", "3"], "--runs applies to eegbci only"),
        (["eegbci", "--runs", "three"], "--runs must be like"),
        (["eegbci", "--runs", "15"], "from 1 to 14, got 15"),
    ],
)
def test_wrong_runs_are_named(command, words, message):
    status, _, errors = command("compare", *words)
    assert status == 1
    assert message in errors
