"""Who, when and which task, after whatever users do to their windows."""

import mne
import numpy as np
import pytest
from hypothesis import given, settings, strategies as st

import mne_mentaltask as mt
from mne_mentaltask.evaluation import compare_features, make_folds
from mne_mentaltask.features import AR
from mne_mentaltask.trials import trial_table

STEPS = ("crop", "resample", "decimate", "drop", "shuffle", "join", "save", "recut")


def stamped(seed):
    """Twelve trials of 6 s, with the true time of each sample in a channel."""
    rng, times = np.random.default_rng(seed), np.arange(72 * 200) / 200
    info = mne.create_info(["C3", "C4", "clock"], 200, ["eeg", "eeg", "misc"])
    data = np.vstack([1e-5 * rng.standard_normal((2, len(times))), 1000 * seed + times])
    raw = mne.io.RawArray(data, info).filter(None, 10)
    return raw.set_annotations(mne.Annotations(6 * np.arange(12), 6, list("ab" * 6)))


def change(epochs, step, rng, folder):
    n, sfreq = len(epochs), epochs.info["sfreq"]
    if step == "crop":
        return epochs.crop(epochs.tmin + 0.1, verbose="error")
    if step == "resample":
        return epochs.resample(
            sfreq / 2 if sfreq > 50 else 2 * sfreq, method="polyphase"
        )
    if step == "decimate":
        return epochs.decimate(2 if sfreq > 50 else 1)
    if step == "drop":
        return epochs.drop(rng.random(n) < 0.1)
    if step == "shuffle":
        return epochs[rng.permutation(n)]
    if step == "join":
        half = rng.random(n) < 0.5
        return mne.concatenate_epochs([epochs[half], epochs[~half]], verbose="error")
    if step == "recut":
        return mt.make_windows(epochs, len(epochs.times) // 2 * 2 / sfreq)
    file = folder / f"{rng.integers(2**30)}-epo.fif"
    epochs.save(file, fmt="double", verbose="error")
    return mne.read_epochs(file, verbose="error")


@pytest.mark.filterwarnings("ignore:The events passed")  # MNE, of shuffled epochs
@settings(max_examples=60)
@given(
    st.lists(st.sampled_from(STEPS), max_size=5),
    st.sampled_from(["whole", "cropped", "two crops", "two people"]),
    st.integers(0, 999),
)
def test_no_fold_shares_a_trial_or_a_sample(tmp_path_factory, steps, source, seed):
    rng, raw = np.random.default_rng(seed), stamped(0)
    raws = {
        "whole": [raw],
        "cropped": [raw.copy().crop(7.3)],
        "two crops": [raw.copy().crop(0, 33), raw.copy().crop(33)],
        "two people": [raw, stamped(1)],
    }[source]
    parts = [mt.make_windows(each, 2, 0.5) for each in raws]
    epochs = mne.concatenate_epochs(parts, verbose="error")
    for step in steps:
        epochs = change(epochs, step, rng, tmp_path_factory.mktemp("steps"))
    middles = np.median(epochs.get_data("clock")[:, 0], axis=1)
    trials = middles // 1000 * 1000 + middles % 1000 // 6
    length = len(epochs.times) / epochs.info["sfreq"]
    folds = make_folds(epochs)
    assert len(folds) == 5
    for train, test in folds:
        assert not set(trials[train]) & set(trials[test])
        assert np.abs(middles[train, None] - middles[test]).min() > length - 0.05
        assert len(train) > 0.6 * len(epochs)


@pytest.mark.parametrize("method", ["copy", "resample", "decimate"])
def test_plain_epochs_that_overlap_share_no_sample(method):
    raw = stamped(0).set_annotations(None)
    events = mne.make_fixed_length_events(raw, duration=2, overlap=1.5)
    events[:, 2] = 1 + np.arange(len(events)) // 20 % 2
    epochs = mne.Epochs(raw, events, tmin=0, tmax=1.995, baseline=None, preload=True)
    epochs = getattr(epochs, method)(
        *{"resample": [50], "decimate": [4]}.get(method, [])
    )
    assert np.diff(trial_table(epochs)["start"]) == pytest.approx(0.5)
    at = epochs.events[:, 0]
    assert min(np.abs(at[a, None] - at[b]).min() for a, b in make_folds(epochs)) == 400


def test_default_events_are_separate_trials():
    data = 1e-5 * np.random.default_rng(0).standard_normal((20, 2, 200))
    epochs = mne.EpochsArray(data, mne.create_info(["C3", "C4"], 200, "eeg"))
    epochs.events[::2, 2], epochs.event_id = 2, {"a": 1, "b": 2}
    assert [(len(a), len(b)) for a, b in make_folds(epochs)] == [(16, 4)] * 5


def test_two_people_with_the_same_numbers_have_separate_trials():
    raws = [mt.simulation.simulate_keirn(s, n_trials=1, blinks=False) for s in (1, 2)]
    pooled = mne.concatenate_epochs([mt.make_windows(raw, 1) for raw in raws])
    table = trial_table(pooled)
    assert table.groupby("subject")["trial"].nunique().tolist() == [5, 5]
    assert table["trial"].nunique() == 10
    assert not table.attrs["ordered"]
    for train, test in make_folds(pooled):
        assert not set(table["trial"][train]) & set(table["trial"][test])


def test_windows_made_file_by_file_can_be_joined():
    raws = [
        stamped(i).set_annotations(mne.Annotations(0, 72, t))
        for i, t in enumerate("aba")
    ]
    joined = mne.concatenate_epochs([mt.make_windows(raw, 2) for raw in raws])
    assert [len(joined[task]) for task in "ab"] == [72, 36]
    assert trial_table(joined)["trial"].nunique() == 3


def test_merged_events_are_the_tasks(windows):
    active = [task for task in windows.event_id if task != "baseline"]
    merged = mne.epochs.combine_event_ids(windows, active, {"active": 9})
    assert compare_features(merged, [AR()]).attrs["tasks"] == ["active", "baseline"]


@pytest.mark.parametrize("overlap", [0.005, 0.025])
def test_a_rounding_error_loses_no_window(overlap):
    marks = mne.Annotations(4 * np.arange(10), 4 + overlap, list("ab" * 5))
    assert len(mt.make_windows(stamped(0).set_annotations(marks), 4)) == 10


def test_eeglabs_boundary_is_a_join():
    names = ["a", "b", "boundary", "boundary"]
    raw = stamped(0).set_annotations(
        mne.Annotations([0, 20, 10.5, 32], [20, 20, 0, 5], names)
    )
    windows = mt.make_windows(raw, 1)
    assert list(windows.event_id) == ["a", "b"]
    assert set(range(40)) - set(windows.metadata["onset"]) == {10}


def test_a_pending_projector_is_applied(raw):
    windows = mt.make_windows(raw.set_eeg_reference(projection=True), 1)
    assert np.abs(windows.get_data("eeg").mean(axis=1)).max() < 1e-18


def test_no_window_precedes_the_cue_unless_asked():
    epochs = mt.simulation.simulate_bci2a(n_runs=1, return_epochs=True)
    assert mt.make_windows(epochs, 1).metadata["latency"].min() == 0
    assert mt.make_windows(epochs, 1, tmin=-2).metadata["latency"].min() == -2
