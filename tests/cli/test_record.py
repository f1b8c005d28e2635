"""The cues, the feedback and the notes of ``record``, in virtual time."""

import re
import sys
from pathlib import Path

import numpy as np
import pytest

from mne_mentaltask.cli import _cues
from mne_mentaltask.cli._lettering import large

RECORD = "record --stream it --trials 6 --duration 3 --pause 1 --seed 0"


@pytest.fixture
def person(lsl, monkeypatch):
    """Someone whose C3 is three times as large during "sums"."""
    stream, doing, show = lsl.add(3), [None], _cues.Lines.cue
    stream.signal = lambda _: stream.rng.normal(
        0, [60 if doing[-1] == "sums" else 20, 20, 20], (10, 3)
    )
    monkeypatch.setattr(_cues, "time", lsl)
    monkeypatch.setattr(
        _cues.Lines, "cue", lambda *args: (show(*args), doing.append(args[1]))
    )
    return doing


def test_record_train_and_practise(command, person):
    record = *RECORD.split(), "--channels", "C3", "C4", "-"
    status, out, err = command(*record, "--tasks", "rest", "sums", "--out", "a_raw.fif")
    assert (status, "no rest" in err, "\a" in out, "\x1b" in out) == (0, *[False] * 3)
    assert command(*out.splitlines()[-1].split()[1:])[0] == 0
    out = command(*record, "--decoder", "decoder.npz", "--out", "b_raw.fif")[1]
    assert "Score: 12 of 12 trials right" in out
    trials = re.findall(r"of 12\)\n\n(.*?)\n(?:\+|Score)", out, re.S)
    bars = [trial.splitlines() for trial in trials]
    assert [len(each) for each in bars] == pytest.approx([12] * 12, abs=1)
    assert min(each[-1].count("#") for each in bars) > 15
    assert command("train", "a_raw.fif", "b_raw.fif", "--out", "both.npz")[0] == 0

    for wrong, words in (
        ("--tasks rest song", "not 'song'"),
        ("--channels O1 O2 -", "needs the channels"),
    ):
        options = *wrong.split(), "--decoder", "decoder.npz", "--out", "c_raw.fif"
        status, out, err = command(*record, *options)
        assert (status, out, err.count("\n"), words in err) == (1, "", 1, True)
    assert not Path("c_raw.fif").exists()


@pytest.mark.parametrize(("rest", "is_said"), [("", True), ("--rest song", False)])
def test_beeps_tell_the_tasks_and_no_rest_is_said(command, person, rest, is_said):
    options = f"{RECORD} --tasks sums song --beep {rest} --out a_raw.fif"
    _, out, err = command(*options.split())
    assert ("knows no rest" in err) == is_said
    assert "1 beep for sums, 2 beeps for song" in " ".join(out.split())
    heard = re.findall(r"(\w+)   \(\d+ of 12\)\n\n(\a+)", out)
    assert {(task, len(beeps)) for task, beeps in heard[:-1]} == {
        ("sums", 1),
        ("song", 2),
    }
    assert out.count("\a") == 6 * 1 + 6 * 2 + 12


def test_ctrl_c_before_the_second_task_suggests_no_training(command, lsl, monkeypatch):
    def cue(_, task, number, total):
        if number == 2:
            raise KeyboardInterrupt

    lsl.add()
    monkeypatch.setattr(_cues.Lines, "cue", cue)
    status, out, _ = command(*RECORD.split(), "--tasks", "a", "b", "--out", "a_raw.fif")
    assert (status, "with 1 trial. Training needs two tasks" in out) == (0, True)


def test_cues_fill_a_terminal_and_leave_it_as_it_was(command, person, monkeypatch):
    monkeypatch.setattr(type(sys.stdout), "isatty", lambda _: True)
    for name, value in (("TERM", "xterm"), ("COLUMNS", "80"), ("LINES", "24")):
        monkeypatch.setenv(name, value)
    out = command(*RECORD.split(), "--tasks", "rest", "sums", "--out", "a_raw.fif")[1]
    before, shown, after = re.split(r"\x1b\[\?1049[hl]", out)
    assert ("3 of 3 channels" in before, "Wrote" in after) == (True, True)
    cue = shown.split("\x1b[1;1H")[2]
    rows = re.findall(r"(?:^|H)([^\x1b]*)\x1b\[K", cue)
    assert (len(rows), rows[-1].split()[0]) == (24, person[2])
    assert sum("█" in row for row in rows) > 12
    assert 70 < max(map(len, rows)) < 80


@pytest.mark.parametrize(
    "text", ["a", "left_hand", "Zählen", "計算", "x" * 70, "_", " "]
)
@pytest.mark.parametrize("size", [(79, 19), (200, 50), (20, 3)])
def test_any_name_is_drawn_within_the_terminal(text, size):
    lines = large(text, *size, "#")
    assert 0 < len(lines) <= size[1]
    assert max(map(len, lines)) <= size[0] or text in lines[0]


def test_letters_are_not_mirrored():
    ink = np.array([list(line) for line in large("L", 40, 20, "#")]) == "#"
    assert ink[-2].sum() > 2 * ink[1].sum()
    assert ink[1].argmax() == ink[-2].argmax()
