import mne
import numpy as np
import pytest
from numpy.testing import assert_array_equal

from mne_mentaltask import make_windows


def ramp(*annotations, first_samp=0, n_times=1000):
    """A Raw at 100 Hz whose values count its samples."""
    info = mne.create_info(["C3"], 100, "eeg")
    raw = mne.io.RawArray(np.arange(n_times, dtype=float)[None], info, first_samp)
    return raw.set_annotations(mne.Annotations(*zip(*annotations, strict=True)))


def starts(epochs):
    return epochs.get_data()[:, 0, 0].tolist()


@pytest.mark.parametrize("first_samp", [0, 777])
def test_windows_are_laid_from_each_trial_start(first_samp):
    raw = ramp((1, 2.4, "b"), (5.03, 1, "a"), first_samp=first_samp)
    epochs = make_windows(raw, 1, step=0.5)
    assert starts(epochs) == [100, 150, 200, 503]
    assert_array_equal(epochs.events[:, 0], np.add(starts(epochs), first_samp))
    assert epochs.metadata["task"].tolist() == ["b", "b", "b", "a"]
    assert epochs.metadata["trial"].tolist() == [0, 0, 0, 1]
    assert epochs.metadata["window"].tolist() == [0, 1, 2, 0]
    assert starts(epochs["a"]) == [503]


def test_no_window_touches_a_bad_span_or_a_join():
    raw = ramp(
        (0, 8, "a"),
        (1.5, 0.6, "bad_jump"),
        (4.5, 0, "EDGE boundary"),
        (6, 0, "BAD boundary"),
    )
    assert starts(make_windows(raw, 1)) == [0, 300, 500, 600, 700]


def test_overlapping_trials():
    raw = ramp((0, 4, "a"), (3, 3, "b"))
    with pytest.warns(RuntimeWarning, match="'a', 'b' overlap"):
        assert starts(make_windows(raw, 1)) == [0, 100, 200, 400, 500]
    assert starts(make_windows(raw, 1, tasks=["b"])) == [300, 400, 500]
    with pytest.raises(ValueError, match="Name the tasks"):
        make_windows(ramp((0, 4, "a"), (0, 4, "b")), 1)


def test_a_task_with_no_window_is_named():
    with pytest.warns(RuntimeWarning, match="left for 'b'"):
        make_windows(ramp((0, 4, "a"), (5, 0.5, "b")), 1)


def test_twenty_windows_survive_filter_crop_and_fif(raw, tmp_path):
    raw.filter(1, 40).crop(30).save(tmp_path / "a_raw.fif")
    for inst in (raw, mne.io.read_raw(tmp_path / "a_raw.fif")):
        metadata = make_windows(inst, 0.5).metadata
        assert metadata.groupby("trial").size().tolist() == [20] * 12
        assert metadata["trial_number"].iloc[::20].tolist() == [1, 2, 3] * 4


def test_epochs_give_the_same_windows_as_their_raw(raw):
    trials = make_windows(raw, 10)
    direct, nested = make_windows(raw, 1, 0.4), make_windows(trials, 1, 0.4)
    assert_array_equal(direct.get_data(), nested.get_data())
    assert_array_equal(direct.events, nested.events)
    assert direct.metadata.equals(nested.metadata)


def test_plain_overlapping_epochs_not_preloaded():
    events = np.array([[100, 0, 1], [200, 0, 2]])
    epochs = mne.Epochs(
        ramp((0, 1, "x")), events, {"a": 1, "b": 2}, 0, 1.99, baseline=None
    )
    windows = make_windows(epochs, 1)
    assert starts(windows) == [100, 200, 200, 300]
    assert windows.metadata["task"].tolist() == ["a", "a", "b", "b"]


@pytest.mark.parametrize(
    ("annotation", "arguments", "match"),
    [
        ((1, 0, "a"), {"duration": 1}, "set_durations"),
        ((1, 0.01, "a"), {"duration": 1}, "set_durations"),
        ((1, 2, "a"), {"duration": 3}, "at most 2 s"),
        ((1, 2, "a"), {"duration": -1}, "duration must be"),
        ((1, 2, "a"), {"duration": 1, "step": 1e-9}, "at least one sample"),
        ((1, 2, "a"), {"duration": 1, "tasks": ["z"]}, "'a'; got 'z'"),
    ],
)
def test_errors(annotation, arguments, match):
    with pytest.raises(ValueError, match=match):
        make_windows(ramp(annotation), **arguments)


def test_a_request_too_large_is_refused_with_its_size():
    raw = ramp((0, 30000, "a"), n_times=3_000_000)
    with pytest.raises(MemoryError, match=r"2000001 windows would take .* TiB"):
        make_windows(raw, 10000, step=0.01)
