from dataclasses import replace
from functools import cache
from itertools import groupby

import mne
import numpy as np
import pytest

import mne_mentaltask as mt
from mne_mentaltask.decoding import (
    Decision,
    StreamDecoder,
    TaskDecoder,
    _tuning,
    decode_recording,
    no_rest_note,
    score_commands,
    tune_commands,
)
from mne_mentaltask.decoding._replay import decode_span
from mne_mentaltask.decoding._steering import Judge, find_cues
from mne_mentaltask.decoding._tuning import _try_settings


@cache
def trained():
    raw = mt.simulation.simulate_keirn(n_trials=2, blinks=False)
    windows = mt.make_windows(raw, 1)
    decoder = TaskDecoder().fit(windows, windows.metadata["task"])
    return decoder, raw.get_data("eeg", stop=2500)


@pytest.mark.parametrize("dwell", [0, 0.4, 1])
def test_one_command_for_each_task_that_holds(raw, dwell):
    stream = StreamDecoder(trained()[0], step=0.2, dwell=dwell, rest="baseline")
    decisions = stream.push(raw.get_data("eeg", stop=12500))
    expected = []
    for task, run in groupby(decisions, lambda each: each.task):
        times = [each.time for each in run]
        if task not in (None, "baseline") and times[-1] - times[0] > dwell - 1e-9:
            expected.append((pytest.approx(times[0] + dwell), task))
    assert [(d.time, d.command) for d in decisions if d.command] == expected
    assert len(expected) > 3
    assert "baseline" in {each.task for each in decisions}


def test_no_dwell_gives_no_commands():
    decoder, signal = trained()
    assert {each.command for each in StreamDecoder(decoder).push(signal)} == {None}


def test_a_gap_restarts_the_dwell_even_between_windows():
    decoder, signal = trained()
    step = np.tile(signal[:, :250], 2)
    stream = StreamDecoder(decoder, step=2, dwell=2)
    decisions = stream.push(step)
    stream.mark_gap()
    decisions += stream.push(np.tile(step, 2))
    assert [each.command for each in decisions] == [None, None, decisions[0].task]


def test_rest_must_be_a_task():
    assert StreamDecoder(trained()[0]).rest is None
    with pytest.raises(ValueError, match=r"one of the tasks.*baseline.*'idle'"):
        StreamDecoder(trained()[0], rest="idle")
    assert "no rest" in no_rest_note(["left", "right"])
    assert no_rest_note(["left", "Rest"]) is no_rest_note([0, 1], "0") is None


def test_an_interruption_abstains_and_lets_go():
    decoder, signal = trained()
    stream, second = StreamDecoder(decoder, step=1, dwell=0), signal[:, :250]
    given = [stream.push(second)[0].command for _ in range(2)]
    silence = stream.interrupt("no signal")
    assert (silence.time, silence.task, silence.reason) == (2, None, "no signal")
    assert given == [stream.push(second)[0].command, None] != [None, None]


def marked(*trials, seconds=60):
    raw = mne.io.RawArray(np.zeros((1, 250 * seconds)), mne.create_info(1, 250))
    return raw.set_annotations(mne.Annotations(*zip(*trials, strict=True)))


@pytest.mark.parametrize("tmin", [0, 0.5])
def test_the_first_command_of_each_trial_is_scored(tmin):
    tasks = ["counting", "rotation", "baseline", "counting", "rotation", "counting"]
    raw = marked(*((10 * i + tmin, 4 - tmin, task) for i, task in enumerate(tasks)))
    given = {2: "counting", 3: "rotation"}  # right, whatever follows
    given |= {10.25: "rotation", 15: "rotation"}  # too early, and then just in time
    given |= {22: "counting", 31: "rotation", 32: "counting"}  # at rest; wrong
    given |= {45.25: "rotation", 50.5: "counting"}  # too late; just in time
    decisions = [Decision(t, 0, {}, None, given.get(t)) for t in np.arange(1, 241) / 4]
    decisions[-4:] = [replace(each, reason="bad signal") for each in decisions[-4:]]
    stream = StreamDecoder(trained()[0], dwell=1, rest="baseline")
    stream.step, idle = 0.25, (240 - 5 * 19 - 4) / 240
    assert score_commands(stream, decisions, raw, tmin=tmin) == pytest.approx(
        {"n_trials": 5, "right": 0.6, "wrong": 0.2, "missing": 0.2, "delay": 2}
        | {"n_false": 3, "idle_minutes": idle, "false_per_minute": 3 / idle}
    )


def test_the_search_gives_the_commands_of_a_stream(raw):
    plain = StreamDecoder(trained()[0], rest="baseline")
    decisions = list(decode_recording(plain, raw.crop(0, 59)))
    judge = Judge(find_cues(plain, raw, 0), decisions, plain.step)
    outcomes = _try_settings(plain, decisions, judge)
    for dwell, least in ((0, 0), (0.75, 0.6), (2, 0.45)):
        stream = StreamDecoder(
            trained()[0], rest="baseline", dwell=dwell, min_confidence=least
        )
        score = score_commands(stream, decode_recording(stream, raw), raw)
        assert outcomes[dwell, least].as_dict() == score
        assert score["right"] > 0


def session(size, seed=0):
    """Cued trials of 4 s with pauses. Left and right each add a rhythm."""
    rng = np.random.default_rng(seed)
    data = rng.standard_normal((2, 128 * 6 * 30))
    tasks = rng.permutation(["left", "rest", "right"] * 10)
    for index, task in enumerate(tasks):
        if task != "rest":
            rhythm = size * np.sin(2 * np.pi * 10 * np.arange(512) / 128)
            data[int(task == "left"), 768 * index : 768 * index + 512] += rhythm
    raw = mne.io.RawArray(1e-5 * data, mne.create_info(["C3", "C4"], 128, "eeg"))
    return raw.set_annotations(mne.Annotations(6 * np.arange(30), 4, tasks))


def tuned(raw):
    windows = mt.make_windows(raw, 1)
    decoder = TaskDecoder().fit(windows, windows.metadata["task"])
    return decoder, tune_commands(decoder, raw, windows)


def test_the_suggestion_holds_on_a_new_recording():
    (decoder, found), later = tuned(session(0.8)), session(0.8, seed=1)
    settings = {key: found[key] for key in ("dwell", "min_confidence")}
    stream = StreamDecoder(decoder, **settings)
    score = score_commands(stream, decode_recording(stream, later), later)
    assert found["n_trials"] == score["n_trials"] == 20
    assert min(found["right"], score["right"]) > 0.8
    assert max(found["false_per_minute"], score["false_per_minute"]) < 2


def test_nothing_is_suggested_for_noise_or_a_few_trials():
    found = tuned(session(0))[1]
    assert (found["dwell"], found["min_confidence"]) == (None, None)
    assert found["right"] < 0.4
    assert tuned(session(1).crop(0, 47))[1] == {}


def test_no_block_is_decoded_by_a_decoder_that_saw_it(monkeypatch):
    raw, seen, replayed = session(0.8), [], []
    fit = TaskDecoder.fit

    def spy_on_fit(self, X, y):
        seen.append(X.metadata["trial"].unique())
        return fit(self, X, y)

    def spy_on_replay(stream, raw, first, last):
        replayed.append((first, last))
        return decode_span(stream, raw, first, last)

    monkeypatch.setattr(TaskDecoder, "fit", spy_on_fit)
    monkeypatch.setattr(_tuning, "decode_span", spy_on_replay)
    tuned(raw)
    assert len(replayed) == 5
    for trials, (first, last) in zip(seen[1:], replayed, strict=True):
        assert np.all((768 * trials + 512 <= first) | (last <= 768 * trials))


def test_neither_cropping_nor_threads_change_the_suggestion():
    cropped = session(0.5).crop(12, 150)
    fresh = mne.io.RawArray(cropped.get_data(), cropped.info)
    marks = cropped.annotations
    fresh.set_annotations(
        mne.Annotations(marks.onset - 12, marks.duration, marks.description)
    )
    decoder, expected = tuned(fresh)
    windows = mt.make_windows(cropped, 1)
    assert tune_commands(decoder, cropped, windows, n_jobs=2) == expected
    assert expected["dwell"] is not None


def test_many_channels_are_replayed_at_half_the_rate(monkeypatch):
    whole = tuned(session(0.8))[1]
    monkeypatch.setattr(_tuning, "_MANY_CHANNELS", 1)
    half = tuned(session(0.8))[1]
    assert half["dwell"] % 0.5 == 0
    assert half["right"] == pytest.approx(whole["right"], abs=0.11)
    assert half["idle_minutes"] == pytest.approx(whole["idle_minutes"], rel=0.1)
