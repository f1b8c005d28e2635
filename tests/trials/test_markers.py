import mne
import numpy as np
import pytest

import mne_mentaltask as mt
from mne_mentaltask.trials import count_markers, mark_gaps, non_eeg_channels


def marked(texts, duration=0.0):
    data = 1e-5 * np.random.default_rng(0).standard_normal((2, 4000))
    raw = mne.io.RawArray(data, mne.create_info(["C3", "C4"], 100, "eeg"))
    onsets = 2 + 5 * np.arange(len(texts))
    return raw.set_annotations(mne.Annotations(onsets, duration, texts))


def spans(raw):
    return [
        (m["description"], m["onset"], m["onset"] + m["duration"])
        for m in raw.annotations
    ]


def test_trials_lie_after_their_markers_and_the_input_stays():
    raw = marked(["Stimulus/S  1", "2", "3", "4", "BAD_cough"]).crop(1)
    trials = mt.mark_trials(raw, {"left": 1, "right": [2, "3"]}, 1, 4)
    expected = [("left", 3, 6), ("right", 8, 11), ("right", 13, 16)]
    assert spans(trials) == [*expected, ("BAD_cough", 22, 22)]
    assert len(raw.annotations) == 5
    assert mt.make_windows(trials, 3).get_data()[0, 0, 0] == raw.get_data()[0, 200]


def test_with_no_end_a_trial_lasts_until_the_next_marker():
    assert spans(mt.mark_trials(marked(["a", "b", "stop"]), ["a", "b"])) == [
        ("a", 2, 7),
        ("b", 7, 12),
    ]


def test_no_trial_reaches_into_the_next_file():
    raw = mne.concatenate_raws([marked(["a"]).crop(0, 3.99), marked(["b"])])
    assert spans(mt.mark_trials(raw, ["a", "b"], 0, 5))[0] == ("a", 2, 4)


@pytest.mark.parametrize(
    "texts",
    [
        ["768", "769", "786", "770", "800"],
        ["OVTK_GDF_Start_Of_Trial", "OVTK_GDF_Left", "32769", "OVTK_GDF_Right"],
    ],
)
def test_standard_cues_need_no_arguments(texts):
    expected = [("left_hand", 7.5, 11), ("right_hand", 17.5, 21)]
    assert spans(mt.mark_trials(marked(texts, 1.25))) == expected


@pytest.mark.parametrize("tmax", [None, 5])
def test_a_trial_that_ends_where_a_crop_starts_is_gone(tmax):
    raw = marked(["a", "b", "a"], 5).crop(7)
    assert spans(mt.mark_trials(raw, tmax=tmax)) == [("b", 7, 12), ("a", 12, 17)]


def test_framing_is_never_a_task():
    raw = marked(["TrialStart", "fixation", "rest", "sums", "run_end"], 4)
    assert list(count_markers(mt.mark_trials(raw))) == ["rest", "sums"]


def test_epochs():
    epochs = mne.Epochs(marked(list("1231")), tmin=-1, tmax=4, baseline=None)
    trials = mt.mark_trials(epochs, {"one": 1, "more": [2, 3]}, 1, 3)
    assert list(trials.metadata["task"]) == ["one", "more", "more", "one"]
    assert (trials.tmin, len(trials.times)) == (1, 200)
    with pytest.raises(ValueError, match="Keep within the epochs"):
        mt.mark_trials(epochs, ["1", "2"], 1, 9)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (({"a": 7},), "no marker '7'. Its markers are '1', '2'"),
        (({"a": 1, "b": 1},), "two tasks"),
        (({"bad": 1},), "reserved"),
        ((["1"], 3, 2), "tmax"),
        ((), "no trials"),
    ],
)
def test_errors(arguments, words):
    with pytest.raises(ValueError, match=words):
        mt.mark_trials(marked(["1", "2"]), *arguments)


def test_channels_that_are_no_eeg():
    eeg = ["EEG C3-A2", "T1", "Fp1-F7", "A1", "E12", "EXG Channel 0", "Ch 3"]
    others = ["ECG II", "vEOG", "EEG A2-A1", "COUNTER", "GYROX", "AccZ", "CQ_AF3"]
    others += ["Battery", "Alpha_TP9", "Right AUX", "Trigger", "Timestamp"]
    data = np.random.default_rng(0).standard_normal((len(eeg + others), 900))
    raw = mne.io.RawArray(1e-5 * data, mne.create_info(eeg + others, 100, "eeg"))
    assert list(non_eeg_channels(raw)) == others


def test_a_trial_goes_on_after_lost_samples_whose_time_counts():
    raw = marked(["a", "b", "a", "b"])
    mark_gaps(raw.annotations, np.array([3, 8, 13, 18.0]), np.array([0, 1, 9, np.inf]))
    trials = mt.mark_trials(raw, ["a", "b"], 0, 4)
    expected = [("a", 2, 6), ("b", 7, 10), ("a", 12, 13), ("b", 17, 18)]
    assert [span for span in spans(trials) if span[0] in "ab"] == expected
    table = mt.trials.trial_table(mt.make_windows(trials, 1))
    assert list(table["run"]) == [1] * 9
    assert list(table["trial"]) == [0] * 4 + [1] * 3 + [2, 3]


def test_a_marker_that_lasts_across_any_join_keeps_both_sides():
    raw = marked(["a", "b"], 4)
    raw.annotations.append(3, 0, "EDGE boundary")
    assert spans(mt.mark_trials(raw))[0] == ("a", 2, 6)


def test_a_source_tells_markers_apart(caplog):
    raw = marked(["screen/1", "keys/1", "2"])
    assert count_markers(mt.mark_trials(raw, {"a": "keys/1", "b": 2}))["a"] == 1
    assert count_markers(mt.mark_trials(raw, {"a": 1, "b": 2}))["a"] == 2
    assert "stands for all of 'keys/1', 'screen/1'" in caplog.text
