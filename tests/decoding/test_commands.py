from functools import cache
from itertools import groupby

import numpy as np
import pytest

import mne_mentaltask as mt
from mne_mentaltask.decoding import StreamDecoder, TaskDecoder, no_rest_note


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
