import pickle

import mne
import pytest

import mne_mentaltask as mt
from mne_mentaltask.trials import _annotations


@pytest.mark.parametrize(
    ("options", "expected"),
    [
        ({}, 15),
        ({"event_id": ["baseline", "rotation"]}, 6),
        ({"event_id": "counting"}, 3),
    ],
)
def test_mne_epochs_takes_a_raw_with_extras_and_joins(raw, options, expected):
    raw = pickle.loads(pickle.dumps(raw.filter(1, 40).crop(0, 148)))
    raw.annotations.append(6, 1, "BAD_cough")
    epochs = mne.Epochs(raw, tmin=0, tmax=4, baseline=None, preload=True, **options)
    assert len(epochs) == expected
    assert raw.annotations.extras[0]["session"] == 1


def test_every_other_copy_keeps_the_extras(raw):
    events, _ = mne.events_from_annotations(raw)
    for annotations in (
        raw.annotations.copy(),
        raw.copy().crop(0, 30).annotations,
        mne.Epochs(raw, events, tmin=0, baseline=None).annotations,
    ):
        assert annotations.extras[0] == raw.annotations.extras[0] != {}


def test_naming_every_task_gives_the_extras_as_metadata(raw):
    names = sorted(mt.trials.count_markers(raw))
    epochs = mne.Epochs(raw, event_id=names, tmin=0, tmax=4, baseline=None)
    assert set(epochs.metadata["trial_number"]) == {1, 2, 3}
    assert raw.annotations == raw.annotations[:]


def test_the_workaround_goes_when_mne_needs_none(monkeypatch):
    monkeypatch.setattr(_annotations, "_mne_needs_help", lambda: False)
    assert type(mt.simulation.simulate_keirn(n_trials=1).annotations) is mne.Annotations
