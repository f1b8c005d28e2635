"""Finding, naming, scaling and recording streams, in virtual time."""

from contextlib import nullcontext
from itertools import pairwise

import mne
import numpy as np
import pytest

from mne_mentaltask._utils._messages import collect_notes
from mne_mentaltask.io import (
    LiveStream,
    describe_stream,
    describe_streams,
    read_recording,
    record_trials,
)
from mne_mentaltask.trials import count_markers, find_trials, good_spans

SITES = ["Fz", "C3", "Cz", "C4", "Pz", "PO7", "Oz", "PO8"]


@pytest.fixture
def record(lsl, tmp_path):
    """Record stream "it". Give the file as it is read, the cues' times and notes."""

    def run(channels=None, **options):
        cues = []
        options = {"n_trials": 2, "duration": 2, "pause": 1, "show": len} | options
        with collect_notes() as notes, LiveStream("it", channels=channels) as source:
            record_trials(
                source,
                ["a", "b"],
                tmp_path / "me_raw.fif",
                cue=lambda task, *_: task and cues.append(lsl.now),
                **options,
            )
        return read_recording(tmp_path / "me_raw.fif"), cues, " ".join(notes)

    return run


def unicorn(lsl):
    def signal(times):
        numbers = np.rint(250 * times)
        noise = stream.rng.normal([2e5] * 8 + [0] * 6, [20] * 8 + [0.5] * 6, (10, 14))
        return np.c_[noise, 93.3 - 6.6 * (numbers // 600 % 2), numbers, np.ones(10)]

    stream = lsl.add(17, stype="Data", signal=signal)
    return stream


def test_the_eeg_is_taken_among_siblings_and_a_source_id_tells_two_apart(lsl):
    lsl.add("XYZ", stype="ACC", sfreq=52)
    lsl.add(["Marker"], stype="Markers", sfreq=0)
    with pytest.raises(ValueError, match="'it' holds 'ACC', 'Markers'"):
        LiveStream("it")
    with pytest.raises(ValueError, match=r"no stream 'other'\. These are on: 'it'"):
        LiveStream("other")
    lsl.add(["TP9", "AF7"])
    assert LiveStream("it").ch_names == ["TP9", "AF7"]
    lsl.add(["C3", "C4"], source_id="two")
    with pytest.raises(ValueError, match=r"2 streams of EEG .* 'one', 'two'"):
        LiveStream("it")
    assert LiveStream("two").ch_names == ["C3", "C4"]
    rows = [line.split() for line in describe_streams().splitlines()]
    assert (len(rows), rows[1]) == (5, ["it", "ACC", "3", "52", "Hz", "one"])


def test_siblings_with_names_of_their_own(lsl):
    for name in ("Cap-EEG", "Cap-Contact-Quality"):
        lsl.add(name=name)
    with pytest.raises(ValueError, match="source id of 'Cap-Contact-Quality', 'Cap-E"):
        LiveStream("one")
    with collect_notes() as notes:
        LiveStream("Cap-EEG")
        LiveStream("Cap-Contact-Quality")
    assert len(notes) == 1
    assert "'Cap-Contact-Quality' holds a device's status" in notes[0]


def test_a_stream_with_no_electrode_is_not_recorded(lsl, record, tmp_path):
    lsl.add("XYZ")
    with pytest.raises(ValueError, match="has no EEG, only 'X', 'Y', 'Z'"):
        record()
    assert not list(tmp_path.iterdir())
    assert record(["C3", "C4", "-"], n_trials=1)[0].ch_names == ["C3", "C4"]


@pytest.mark.parametrize(
    ("settings", "given", "expected"),
    [
        ({"channels": 3}, None, {"EEG 1": "eeg", "EEG 2": "eeg", "EEG 3": "eeg"}),
        ({"channels": 4}, ["C3", "-", "EOG", "-"], {"C3": "eeg", "EOG": "eog"}),
        ({"channels": ["TP9", "Right AUX"]}, None, {"TP9": "eeg", "Right AUX": "misc"}),
        (
            {"channels": ["TP9", "Right AUX"]},
            ["TP9", "Oz"],
            {"TP9": "eeg", "Oz": "eeg"},
        ),
        (
            {"channels": ["C3", "Fp1", "Grip"], "types": ["EEG", "eog", "AUX"]},
            None,
            {"C3": "eeg", "Fp1": "eog", "Grip": "misc"},
        ),
        (
            {"channels": ["C3", "Fp1"], "types": ["eeg", "eog"]},
            ["C4", "Fp1"],
            {"C4": "eeg", "Fp1": "eog"},
        ),
        ({"channels": ["C3"], "n_channels": 2}, None, {"C3": "eeg", "Misc 2": "misc"}),
        (
            {"channels": ["Timestamp", "Counter", "Interpolate", "AF3", "Markers"]},
            ["C3"],
            dict.fromkeys(["Timestamp", "Counter", "Interpolate"], "misc")
            | {"C3": "eeg", "Markers": "stim"},
        ),
    ],
)
def test_names_and_types(lsl, settings, given, expected):
    lsl.add(**settings)
    source = LiveStream("it", channels=given)
    assert dict(zip(source.ch_names, source.ch_types, strict=True)) == expected


@pytest.mark.parametrize(
    ("given", "words"),
    [
        (None, "has 3 channels, and labels 4"),
        (["C3", "C4"], "has 3 channels, and 2 are named"),
        (["C3", "C3", "-"], "each once"),
        (["-", "-", "-"], "one channel or more"),
    ],
)
def test_names_that_do_not_fit_are_refused(lsl, given, words):
    lsl.add(n_channels=3)
    with pytest.raises(ValueError, match=words):
        LiveStream("it", channels=given)


@pytest.mark.parametrize("given", [None, SITES, [*SITES, *"-" * 9]])
def test_a_unicorn_s_counter_shows_a_short_loss_and_its_battery_is_no_task(
    lsl, record, given
):
    unicorn(lsl).arrival = lambda t: np.nan if 108 < t < 108.04 else t
    raw, _, notes = record(given)
    assert mne.pick_types(raw.info, eeg=True).tolist() == list(range(8))
    assert count_markers(raw) == {"a": 2, "b": 2}
    assert "lost at 1 place" in notes
    assert raw.get_data("eeg").std(axis=1) == pytest.approx(20e-6, rel=0.1)


def test_a_trigger_that_rests_on_a_level_is_no_task(lsl, record):
    stream = lsl.add(["C3", "Markers"])
    stream.signal = lambda t: np.c_[stream.rng.normal(0, 20, 10), -1.0 * (t % 3 > 0.1)]
    assert count_markers(record()[0]) == {"a": 2, "b": 2}


@pytest.mark.parametrize(
    ("volts", "declared"),
    [(1, None), (1e-6, None), (1e-3, None), (1e-9, "nV"), (1, "uV"), (1e-6, "0")],
)
@pytest.mark.parametrize("start", [0, -0.1875, np.nan])
def test_the_unit_is_judged_once_the_signal_lives(lsl, volts, declared, start):
    stream = lsl.add(["C3", "C4"], unit=declared)
    stream.signal = lambda t: (
        np.where(t[:, None] < 104, start, stream.rng.normal(0, 2e-5, (10, 2))) / volts
    )
    source, chunks = LiveStream("it"), []
    while lsl.now < 107:
        chunks += source.read()
    data = np.hstack([chunk.data for chunk in chunks])
    assert data[:, -500:].std() == pytest.approx(2e-5, rel=0.1)
    assert np.nanmax(np.abs(data)) < 0.19


@pytest.mark.parametrize(
    ("arrival", "n_parts"),
    [
        (lambda t: 113 if 106 < t < 113 else t, 1),
        (lambda t: np.nan if 106 < t < 107 else t, 2),
        (lambda t: np.nan if 107 < t < 114 else t, 2),
    ],
    ids=["stall", "loss", "long loss"],
)
def test_trials_lie_at_their_cues(lsl, record, arrival, n_parts):
    lsl.add(arrival=arrival)
    raw, cues, notes = record(random_state=0)
    if np.isnan([arrival(cues[1]), arrival(cues[1] + 2)]).all():
        assert "Left out 1 trial" in notes
        del cues[1]
    starts = [trial.start for trial in find_trials(raw)]
    times = raw.get_data("Time")[0]
    assert times[starts] == pytest.approx(cues, abs=0.02)
    assert len(good_spans(raw)) == n_parts == 1 + np.sum(np.diff(times) > 0.006)
    assert not any(109.5 < cue < 113 for cue in cues) or arrival(110) == 110


@pytest.mark.parametrize("seconds", [1, 2])
def test_long_chunks_that_waited_for_the_reader_shift_no_trial(lsl, tmp_path, seconds):
    lsl.add(arrival=lambda t: 100.96 + seconds * np.ceil((t - 100.9601) / seconds))
    cues, source = [], LiveStream("it")
    lsl.now += 4.2  # as while a decoder is loaded
    raw = record_trials(
        source,
        ["a", "b"],
        tmp_path / "me_raw.fif",
        n_trials=1,
        show=len,
        cue=lambda task, *_: task and cues.append(lsl.now),
    )
    times = raw.get_data("Time")[0, raw.time_as_index(raw.annotations.onset)]
    assert times == pytest.approx(cues, abs=0.03)


def test_a_backlog_that_drains_slowly_is_no_wrong_rate(lsl, record):
    lsl.add(arrival=lambda t: max(t, 108 + (t - 105) / 1.5) if t > 105 else t)
    raw, _, notes = record(n_trials=3)
    assert (count_markers(raw), "declares" in notes) == ({"a": 3, "b": 3}, False)


@pytest.mark.parametrize("fault", [KeyboardInterrupt, RuntimeError, "gone", "silent"])
def test_an_early_end_keeps_the_trials(lsl, tmp_path, fault):
    def show(text):
        if "(3 of" not in text:
            return
        if fault == "gone":
            stream.ends_at = lsl.now
        elif fault == "silent":
            stream.arrival = lambda t: np.nan
        else:
            raise fault

    stream, file = lsl.add(), tmp_path / "me_raw.fif"
    with pytest.raises(fault) if fault is RuntimeError else nullcontext():
        record_trials(LiveStream("it"), ["a", "b"], file, duration=1, show=show)
    assert len(find_trials(read_recording(file))) == 2


def test_a_wrong_rate_is_said_once_and_trials_do_not_overlap(lsl, record):
    lsl.add(rate=137.5)
    raw, cues, notes = record()
    assert notes.count("declares 250 Hz, and brings 13") == 1
    trials = find_trials(raw)
    times = raw.get_data("Time")[0]
    assert times[[trial.start for trial in trials]] == pytest.approx(cues, abs=0.05)
    assert all(one.stop < other.start for one, other in pairwise(trials))


@pytest.mark.parametrize(
    ("other", "is_taken"),
    [
        ({"created_at": 108}, True),
        ({"created_at": 108, "source_id": "two"}, True),
        ({"created_at": 104, "source_id": "two"}, False),
        ({"created_at": 108, "hostname": "next door"}, False),
    ],
)
def test_only_the_same_headset_stands_in_for_a_lost_one(lsl, record, other, is_taken):
    lsl.add(ends_at=107)
    lsl.add(**other)
    raw, _, notes = record(random_state=0)
    assert (raw.get_data("Time").max() > 108) == is_taken == ("early" not in notes)
    assert ("same headset" in notes) == (is_taken and "source_id" in other)


def test_other_channels_are_refused_and_the_trials_are_kept(lsl, record, tmp_path):
    lsl.add(ends_at=108)
    lsl.add(["C4", "C3", "Cz", "Time"], created_at=109)
    with pytest.raises(ValueError, match="came back with other channels"):
        record(random_state=0)
    assert len(find_trials(read_recording(tmp_path / "me_raw.fif"))) == 1


def test_no_rule_foretells_the_cues(lsl, record):
    lsl.add()
    order = record(n_trials=30, duration=0.1, pause=0, random_state=0)[0].annotations
    tasks = np.array(list(order.description))
    assert sorted(tasks) == ["a"] * 30 + ["b"] * 30
    for first in (0, 1):
        assert 0.25 < np.mean(tasks[first:-1:2] != tasks[first + 1 :: 2]) < 0.75


def test_the_description(lsl):
    stream = unicorn(lsl)
    sound, stream.rate = stream.signal, 240
    stream.signal = lambda t: sound(t * 240 / 250) * (np.arange(17) != 2)
    with collect_notes() as notes:
        text = " ".join(describe_stream(LiveStream("it"), 30).split())
    assert "17 channels at 250 Hz" in text
    assert "240.0 Hz, and none lost" in text
    assert "EEG 3 0.0 µV flat EEG 4 19." in text
    assert "'Gyroscope Z' (motion)" in text
    assert "'Counter' (a counter)" in text
    assert "--channels" in text
    assert "brings 240 samples" in notes[-1]


@pytest.mark.parametrize("holds", ["spectra", "offsets"])
def test_spectra_that_claim_to_be_eeg_are_doubted(lsl, record, holds):
    stream, sizes = lsl.add(8), np.geomspace(1, 100, 8)
    stream.signal = {
        "spectra": lambda _: stream.rng.exponential(sizes, (10, 8)),
        "offsets": lambda _: stream.rng.normal(500 * sizes, 20, (10, 8)),
    }[holds]
    assert ("looks like spectra" in record(n_trials=1)[2]) == (holds == "spectra")
